import { createHash } from 'node:crypto'
import { Refusal, refuse } from '../fields/kind.ts'
import {
  type FileKind,
  isFile,
  LONGEST_FILE_NAME,
  MOST_FILES,
  type StoredFile,
  tooManyFiles,
} from '../fields/kinds/file.ts'
import type { Context } from '../http/context.ts'
import type { FilePart } from '../http/multipart.ts'
import type { Entry } from './entry.ts'
import { type Layout, locate } from './layout.ts'
import { siteOf } from './site.ts'

/** A file this much over its limit still gets a message beside its control, rather than a 413 that loses the form. */
const GRACE_BYTES = 32_000_000

/** A file that a form holds on to. `isNew` says that no row has it yet. */
export interface KeptFile {
  readonly file: StoredFile
  readonly isNew: boolean
}

/** Stands for a file in a form. It is signed, so that nobody can name a file that they were not shown. */
export function fileToken(ctx: Context, file: StoredFile, isNew: boolean): string {
  return ctx.app.keyring.sign('form file', JSON.stringify({ file, isNew }))
}

export function keptFile(ctx: Context, token: string): KeptFile | undefined {
  const text = ctx.app.keyring.verify('form file', token)
  return text === undefined ? undefined : JSON.parse(text)
}

export function readFiles(ctx: Context, { field }: Entry, tokens: readonly string[]): unknown {
  const files = tokens.filter(Boolean).flatMap((token) => keptFile(ctx, token)?.file ?? [])
  if (files.length < tokens.filter(Boolean).length) return refuse('Upload a file.')
  if ((field.kind as FileKind).rules.count === undefined) return files.at(-1) ?? null
  return files.length > 0 || Array.isArray(field.settings.default) ? files : null
}

export function hasFiles(layout: Layout): boolean {
  return bytesAllowed(layout) > 0
}

function bytesAllowed(layout: Layout): number {
  const bytesOf = ({ field: { kind } }: Entry): number => (isFile(kind) ? kind.rules.max * (kind.rules.count ?? 1) : 0)
  const sum = (entries: readonly Entry[]): number => entries.reduce((total, entry) => total + bytesOf(entry), 0)
  return layout.groups.reduce((total, { entries, max }) => total + sum(entries) * max, sum(layout.entries))
}

/** Of several files that were chosen together, the visitor has to learn which ones are missing. */
export class RefusedFiles extends Refusal {
  readonly names: readonly string[]

  constructor({ message, rule }: Refusal, name: string, earlier: Refusal | undefined) {
    super(message, rule)
    const before = earlier instanceof RefusedFiles ? earlier.names : []
    this.names = [...before, name.slice(0, LONGEST_FILE_NAME)].slice(0, MOST_FILES)
  }
}

/** The files of one submission, stored as they arrive. */
export class Arrivals {
  readonly limit: number
  /** By the name of the control that sent them. */
  readonly files = new Map<string, StoredFile[]>()
  readonly refusals = new Map<string, Refusal>()
  /** The same for a repeat of the submission, although its files get other ids. */
  readonly #contents = createHash('sha256')
  readonly #rows = new Set<string>()
  readonly #ctx: Context
  readonly #layout: Layout

  constructor(ctx: Context, layout: Layout) {
    this.#ctx = ctx
    this.#layout = layout
    this.limit = bytesAllowed(layout) * 2 + GRACE_BYTES
  }

  async receive({ field: path, name, content }: FilePart): Promise<void> {
    const { entry, group, row } = locate(this.#layout, path)
    if (!entry || !isFile(entry.field.kind) || (group && path !== `${group.name}.${row}.${entry.name}`)) return
    if (
      group &&
      [...this.#rows.add(`${group.name}.${row}`)].filter((one) => one.startsWith(`${group.name}.`)).length > group.max
    )
      return
    const { rules } = entry.field.kind
    const earlier = this.files.get(path) ?? []
    const contents = this.#contents.update(`${path} ${name} `)
    async function* hashed(): AsyncGenerator<Uint8Array> {
      for await (const piece of content) {
        contents.update(piece)
        yield piece
      }
    }
    const { count = 1 } = rules
    const file =
      earlier.length < count ? await siteOf(this.#ctx).shelf.receive(hashed(), name, rules) : tooManyFiles(count)
    if (!(file instanceof Refusal)) this.files.set(path, [...earlier, file])
    else if (count === 1) this.refusals.set(path, file)
    else this.refusals.set(path, new RefusedFiles(file, name, this.refusals.get(path)))
  }

  get fingerprint(): string {
    return this.#contents.copy().digest('hex')
  }

  /** Removes them, unless a row has taken them. */
  discard(): Promise<void> {
    const discarding = siteOf(this.#ctx).shelf.discard([...this.files.values()].flat())
    return discarding.catch((err: unknown) => this.#ctx.log.warn({ err }, 'An upload is left for the sweep.'))
  }
}
