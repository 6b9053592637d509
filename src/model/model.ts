import { PurlinError } from '../core/errors.ts'
import { positiveOption, refuseUnknownOptions } from '../core/options.ts'
import type { Kind } from '../fields/kind.ts'
import { Field } from '../fields/value-field.ts'
import { SHARDS } from '../sql/cluster-members.ts'
import type { HistoryOptions } from './history/options.ts'
import { GENERATED_KEYS, type GeneratedKey } from './schema/generated-keys.ts'

type Stamp = 'createdAt' | 'updatedAt' | 'createdById' | 'updatedById' | 'deletedAt'

/** Options name fields as they are declared: `author`, not `authorId`. */
export interface ModelOptions<Name extends string = string> {
  /** How rows get their `id`, or the fields that are the key instead. Default: `increment`. */
  readonly key?: GeneratedKey | readonly Name[]
  /** The name of its table. Default: its own name in snake case. */
  readonly table?: string
  /** With `false`, migrations leave its table alone. */
  readonly managed?: boolean
  /** Refuses every write, as for a view. Such a model may have no key: `key: []`. */
  readonly readOnly?: boolean
  /** Its former name, so that the next migration keeps its rows. It can go once that migration is made. */
  readonly renamedFrom?: string
  /** The name of its database connection. Default: `main`. */
  readonly connection?: string
  /** The field whose value says which shard a row is on. All sharded models share one directory of these keys. */
  readonly shardBy?: Name
  /** Adds `createdAt`, `updatedAt`, `createdById` and `updatedById`. */
  readonly stamps?: boolean
  /** Deleting sets `deletedAt` and hides the row, until it is restored or purged. */
  readonly softDelete?: boolean
  /** Adds `version`, which every update raises, so that a stale edit can be refused. */
  readonly version?: boolean
  /** Records who changed each row, when, and from what to what. */
  readonly history?: boolean | HistoryOptions
  /** Seconds for which what its queries read is cached. A write drops it sooner. */
  readonly cache?: number
  /** Groups of fields whose values no two rows may share. */
  readonly unique?: readonly (readonly Name[])[]
  /** Groups of fields to index together. */
  readonly indexes?: readonly (readonly (Name | Stamp)[])[]
  /** The field that stands for a row in a list of choices. Default: the first line of text. */
  readonly display?: Name
}

// biome-ignore format: grouped as in the interface
const OPTIONS = [
  'key', 'table', 'managed', 'readOnly', 'renamedFrom', 'connection', 'shardBy',
  'stamps', 'softDelete', 'version', 'history', 'cache', 'unique', 'indexes', 'display',
] satisfies (keyof ModelOptions)[]

/** A kind of row. It is only a description, so one model can serve any number of apps. Made by `model()`. */
export class Model<Name extends string = string, Fields = object, Options = ModelOptions> {
  readonly name: Name
  readonly fields: Fields
  readonly options: Options

  constructor(name: Name, fields: Fields, options: Options) {
    this.name = name
    this.fields = fields
    this.options = options
  }

  /** The kind of value that a `ref` to this model holds. */
  keyKind(): Kind {
    const { key = 'increment' } = this.options as ModelOptions
    const declared = (this.fields as Record<string, unknown>)[typeof key === 'string' ? 'id' : (key[0] ?? '')]
    if (typeof key === 'string') return (declared instanceof Field ? declared : GENERATED_KEYS[key].field).kind
    if (key.length === 1 && declared instanceof Field) return declared.kind
    throw invalidModel(
      this.name,
      'has a key of several fields, which one column cannot refer to.',
      "Name the fields that hold it: field.ref(Target, { by: ['first', 'second'] }).",
    )
  }
}

/** A model of any shape, for code that works on all of them. */
export type AnyModel = Model

/** Whether a model of this name is part of Purlin's own machinery, which nobody is shown. */
export function isInternalName(name: string): boolean {
  return /^purlin[A-Z]/.test(name)
}

export function invalidModel(name: string, problem: string, fix?: string): PurlinError {
  return new PurlinError('invalid_model', `The model "${name}" ${problem}`, { fix })
}

/**
 * Declares a model. A relation to a model that is declared later, or in a file that imports this one, goes in a getter.
 *
 * @example
 * const Ticket = model('ticket', {
 *   title: field.text({ max: 200 }),
 *   get replies() { return field.many(Reply) },
 * }, { stamps: true })
 */
export function model<
  const Name extends string,
  // Any narrower constraint would make the checker read the getters, and circular models would collapse to `any`.
  Fields extends object,
  const Options extends ModelOptions<keyof Fields & string> = Record<never, never>,
>(name: Name, fields: Fields, options?: Options): Model<Name, Fields, Options> {
  if (!/^[a-z]\w{0,59}$/i.test(name)) {
    throw invalidModel(name, 'needs another name.', 'Use a letter, then up to 59 letters, digits and underscores.')
  }
  refuseUnknownOptions(`The model "${name}"`, options ?? {}, OPTIONS)
  if (options?.cache !== undefined) positiveOption(`The cache of "${name}"`, options.cache)
  const key = options?.key ?? 'increment'
  if (
    Array.isArray(key)
      ? key.length === 0 && !(options?.readOnly && options.managed === false)
      : !Object.hasOwn(GENERATED_KEYS, key as string)
  ) {
    const fix = "Give 'increment', 'random', 'uuid', or a list of its fields such as ['code']."
    throw invalidModel(name, `cannot have the key ${JSON.stringify(key)}.`, fix)
  }
  if (options?.shardBy === undefined) return new Model(name, fields, options ?? ({} as Options))
  if (options.connection !== undefined) throw invalidModel(name, 'has both shardBy and a connection.', 'Remove one.')
  return new Model(name, fields, { ...options, connection: SHARDS })
}
