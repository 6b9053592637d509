import { Forbidden, NotFound } from '../../../core/errors.ts'
import type { StoredFile } from '../../../fields/kinds/file.ts'
import type { Context } from '../../../http/context.ts'
import type { ImportOptions } from '../../../importer/options.ts'
import { type Resource, resourceOf } from '../resource.ts'

/** Lower than those of `importFile`, because a preview reads the whole file while the visitor waits. */
const LIMITS = { bytes: 20_000_000, unpackedBytes: 200_000_000, rows: 200_000 }
const NO_BYTES = { start: 1, end: 0 }

/** An uploaded file, and the model that it is for. */
export interface Source {
  readonly resource: Resource
  readonly file: StoredFile
  /** What stands for the file in an address. */
  readonly token: string
}

export async function mayImport(resource: Resource): Promise<boolean> {
  return resource.options.import !== false && ((await resource.may('create')) || (await resource.may('update')))
}

export async function importingResource(ctx: Context): Promise<Resource> {
  const resource = resourceOf(ctx)
  if (await mayImport(resource)) return resource
  throw new Forbidden()
}

export function limitsOf({ options }: Resource): typeof LIMITS {
  const { limits = {} } = options.import || {}
  const { bytes, unpackedBytes, rows } = limits
  return {
    bytes: bytes ?? LIMITS.bytes,
    unpackedBytes: unpackedBytes ?? LIMITS.unpackedBytes,
    rows: rows ?? LIMITS.rows,
  }
}

/** What the visitor has no say in. A field that the admin's form leaves out is not written by a file either. */
export function fixedOptions(resource: Resource): ImportOptions {
  const { import: own, fields } = resource.options
  const ofForm = fields?.filter((item) => typeof item === 'string')
  return { fields: (own ? own.fields : undefined) ?? ofForm, limits: limitsOf(resource) }
}

/** A token opens its file only for the user who sent it, and for this model. */
const purposeOf = ({ ctx, info }: Resource): string => `import ${ctx.user.id} ${info.name}`

export function tokenFor(resource: Resource, file: StoredFile): string {
  return resource.ctx.app.keyring.encrypt(purposeOf(resource), JSON.stringify(file))
}

export async function sourceOf(ctx: Context): Promise<Source> {
  const resource = await importingResource(ctx)
  const token = ctx.searchParams.get('file') ?? ''
  const text = ctx.app.keyring.decrypt(purposeOf(resource), token)
  if (text === undefined) throw new NotFound()
  return { resource, token, file: JSON.parse(text) }
}

/** Nothing once the sweep has removed it. */
export function orSwept<T>(opening: Promise<T>): Promise<T | undefined> {
  return opening.catch((error) => (error instanceof NotFound ? undefined : Promise.reject(error)))
}

export async function isSwept({ resource, file }: Source): Promise<boolean> {
  return (await orSwept(resource.ctx.app.uploads.open(file, NO_BYTES))) === undefined
}

/** The file is opened at the first read, so an import that is refused before leaves nothing open. */
export async function* contentOf({ resource, file }: Source): AsyncGenerator<Uint8Array> {
  yield* await resource.ctx.app.uploads.open(file)
}
