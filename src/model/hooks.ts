import type { Awaitable } from '../core/awaitable.ts'
import type { Message } from '../core/message.ts'
import { refuseUnknownOptions } from '../core/options.ts'
import type { Actor } from './actor.ts'
import type { Db } from './db.ts'
import type { AnyModel } from './model.ts'
import type { AnyRow, FieldName, NameWith, Row, Values, WritableName } from './row-types.ts'

export interface WriteEvent {
  /** Acts as whoever is writing, inside the write's transaction. */
  readonly db: Db
  readonly user: Actor | null
}

/** What a hook is told about a row that is being created or updated. */
export interface SaveEvent<R> extends WriteEvent {
  /** The row as it was. Undefined for a new one. */
  readonly previous: R | undefined
}

/** What a hook is told about a row that is being deleted. */
export interface DeleteEvent extends WriteEvent {
  /** Whether the row only goes to the trash. */
  readonly soft: boolean
}

type Complaints<Name extends string> = Partial<Record<Name, string | Message | false | undefined>>

interface HooksOf<Whole, Seen, Written, Checked, Computed, Name extends string> {
  /** May change the values that are about to be written. They are checked afterwards. */
  beforeSave?(values: Written, event: SaveEvent<Whole>): unknown
  /** Checks the row as it is about to be. Gives a message for the whole row, messages by field, or nothing. */
  validate?(row: Checked, event: SaveEvent<Whole>): Awaitable<string | Complaints<Name> | undefined>
  afterSave?(row: Whole, event: SaveEvent<Whole>): unknown
  beforeDelete?(row: Whole, event: DeleteEvent): unknown
  afterDelete?(row: Whole, event: DeleteEvent): unknown
  /** Sees each row that a query gives, and may change it. */
  afterLoad?(row: Seen): unknown
  /** The functions behind fields that are `computed()` without SQL. */
  readonly compute?: { readonly [Field in keyof Computed]?: (row: Seen) => Computed[Field] }
}

/** A new row has no generated or computed values yet, and a secret is there only when it is being written. */
type CheckedRow<M extends AnyModel> = Partial<Values<M, FieldName<M>>> &
  Values<M, Exclude<WritableName<M>, NameWith<M, 'secret'> | 'id'>>

export type Hooks<M extends AnyModel> = HooksOf<
  Row<M, 'sudo'>,
  Row<M>,
  Partial<Values<M, WritableName<M>>>,
  CheckedRow<M>,
  Values<M, NameWith<M, 'unqueryable'>>,
  FieldName<M>
>

export type AnyHooks = HooksOf<AnyRow, AnyRow, AnyRow, AnyRow, AnyRow, string>

/** Code that runs around a model's reads and writes. Made by `hooks()`. */
export interface ModelHooks {
  readonly model: AnyModel
  readonly callbacks: AnyHooks
}

const NAMES = ['beforeSave', 'validate', 'afterSave', 'beforeDelete', 'afterDelete', 'afterLoad', 'compute']

/**
 * Declares code to run around a model's reads and writes, bulk ones too. A hook that throws undoes the write.
 *
 * @example hooks(Tag, { beforeSave(values) { if (values.name) values.name = values.name.toLowerCase() } })
 */
export function hooks<M extends AnyModel>(model: M, callbacks: NoInfer<Hooks<M>>): ModelHooks {
  refuseUnknownOptions(`The hooks of "${model.name}"`, callbacks, NAMES)
  return { model, callbacks: callbacks as AnyHooks }
}
