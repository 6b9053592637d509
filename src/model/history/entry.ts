import type { AnyModel } from '../model.ts'
import type { Key, NameWithout, Related, RelationName, ValueOf } from '../row-types.ts'
import type { ChangeAction } from './models.ts'

export type TrackedName<M extends AnyModel> = NameWithout<M, 'secret' | 'computed' | 'managed'>

/** The fields that differ, each with both values. Where there was no row, the value is `null`. */
export type Differences<M extends AnyModel> = {
  readonly [Name in TrackedName<M>]?: { readonly from: ValueOf<M, Name> | null; readonly to: ValueOf<M, Name> | null }
}

interface EntryOf<Changes, Links> {
  /** Later entries of a row have higher ids. */
  readonly id: number
  readonly action: ChangeAction
  readonly at: Date
  /** Null for a guest, and for code that acted for nobody. */
  readonly userId: number | null
  /** The administrator who was acting as that user, if any. */
  readonly impersonatorId: number | null
  /** The names of the fields and many-to-many relations that changed. */
  readonly fields: readonly string[]
  /** Their old and new values, where those are kept. */
  readonly changes: Changes
  /** The keys that each many-to-many gained and lost. */
  readonly links: Links
}

type LinkChange<K> = { readonly added: readonly K[]; readonly removed: readonly K[] }

/** One change to a row, as far as the visitor may know of it. */
export type HistoryEntry<M extends AnyModel> = EntryOf<
  Differences<M>,
  { readonly [Name in RelationName<M, 'manyToMany'>]?: LinkChange<Key<Related<M, Name>>> }
>

export type AnyEntry = EntryOf<
  Readonly<Record<string, { readonly from: unknown; readonly to: unknown }>>,
  Readonly<Record<string, LinkChange<unknown>>>
>
