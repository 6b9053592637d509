import { Invalid, type Problem } from '../../core/errors.ts'
import { message } from '../../core/message.ts'
import { isPlainObject } from '../../core/objects.ts'
import { type Kind, Refusal } from '../../fields/kind.ts'
import { bytesKind } from '../../fields/kinds/bytes.ts'
import { type FileKind, filesIn, isFile, type StoredFile, tooManyFiles } from '../../fields/kinds/file.ts'
import { isList } from '../../fields/kinds/list.ts'
import { fromJson, toJson } from '../../fields/record.ts'
import type { AnyField } from '../../fields/value-field.ts'
import type { Context } from '../../http/context.ts'
import { fileUrl } from '../../http/downloads.ts'

/** The digits that every JSON number keeps. */
const EXACT_DIGITS = 15
const MOST_PROBLEMS = 100
const BASE64 = bytesKind({})

/** A stored value as the API sends it. */
export function valueToJson(field: AnyField, value: unknown, basePath: string): unknown {
  if (value === null || !isFile(field.kind)) return toJson(field, value)
  const files = filesIn(value).map((file) => ({ ...file, url: basePath + fileUrl(file) }))
  return Array.isArray(value) ? files : files[0]
}

/** Whether a decimal came as a number so long that parsing may have changed it. */
function mayBeRounded(kind: Kind, json: unknown): boolean {
  if (isList(kind)) return Array.isArray(json) && json.some((item) => mayBeRounded(kind.item, item))
  if (kind.column.type !== 'decimal') return false
  const amount = isPlainObject(json) ? json.increment : json
  return typeof amount === 'number' && Math.abs(amount) >= 10 ** (EXACT_DIGITS - kind.column.scale)
}

/** Reads the values of one request, and gathers what is wrong with them. */
export class Reader {
  readonly #ctx: Context<unknown, unknown>
  readonly #problems: Problem[] = []
  readonly #uploads: (() => Promise<unknown>)[] = []

  constructor(ctx: Context<unknown, unknown>) {
    this.#ctx = ctx
  }

  refuse(path: string, problem: Problem['message']): undefined {
    if (this.#problems.length < MOST_PROBLEMS) this.#problems.push({ field: path, message: problem })
  }

  get hasProblems(): boolean {
    return this.#problems.length > 0
  }

  /** The value for a field, which is yet to be checked against it. A new file is filled in by `storeFiles`. */
  value(field: AnyField, json: unknown, path: string): unknown {
    const { kind } = field
    if (mayBeRounded(kind, json))
      return this.refuse(path, message('Send this number as a text, in quotes, so that no digit is lost.'))
    if (isFile(kind)) return this.#files(field, kind, json, path)
    const value = fromJson(field, json)
    return kind.name === 'bytes' && typeof value === 'string' ? this.#bytes(value, path) : value
  }

  /** Not inside a transaction, whose failure would leave their bytes without a record. */
  async storeFiles(): Promise<void> {
    for (const upload of this.#uploads.splice(0)) if (this.#problems.length === 0) await upload()
  }

  /** Stores the files, and throws all that was wrong. */
  async finish(): Promise<void> {
    await this.storeFiles()
    if (this.#problems.length > 0) throw new Invalid(this.#problems)
  }

  #bytes(text: unknown, path: string): Uint8Array | undefined {
    const bytes = BASE64.parse(typeof text === 'string' ? text : '?')
    return bytes instanceof Refusal ? this.refuse(path, bytes.message) : bytes
  }

  #files(field: AnyField, { rules }: FileKind, json: unknown, path: string): unknown {
    const one = (item: unknown): unknown => {
      if (!isPlainObject(item) || !('content' in item)) return item
      const { name } = item
      if (typeof name !== 'string') return this.refuse(path, message('Give the file a name.'))
      const bytes = this.#bytes(item.content, path)
      const file: Partial<StoredFile> = {}
      if (bytes) this.#uploads.push(async () => Object.assign(file, await this.#store(field, bytes, name, path)))
      return file
    }
    if (rules.count === undefined || !Array.isArray(json)) return one(json)
    return json.length > rules.count ? this.refuse(path, tooManyFiles(rules.count).message) : json.map(one)
  }

  async #store(field: AnyField, bytes: Uint8Array, name: string, path: string): Promise<StoredFile | undefined> {
    try {
      return await this.#ctx.app.uploads.save(bytes, { name, field })
    } catch (error) {
      if (!(error instanceof Invalid)) throw error
      for (const problem of error.problems) this.refuse(path, problem.message)
    }
  }
}
