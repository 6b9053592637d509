import { isDeepStrictEqual } from 'node:util'
import { Forbidden, NOT_ALLOWED, NOTHING_FOUND, NotFound, PurlinError } from '../../core/errors.ts'
import { isPlainObject } from '../../core/objects.ts'
import { listOption, refuseUnknownOptions } from '../../core/options.ts'
import { Refusal } from '../../fields/kind.ts'
import { isFile } from '../../fields/kinds/file.ts'
import { Access, type Caller } from '../access.ts'
import type { AnyModel } from '../model.ts'
import { wholeNumberOf } from '../paging/listing.ts'
import { type Condition, invalidQuery } from '../query/condition.ts'
import { acceptKeyPart, keyText, parseLookup } from '../query/keys.ts'
import { specOf } from '../query/spec.ts'
import { missingRow, refusal } from '../refusals.ts'
import type { AnyRow, RelationName, Row } from '../row-types.ts'
import type { Table } from '../schema/table.ts'
import { lockTargets } from '../write/targets.ts'
import { updateRow } from '../write/update.ts'
import type { AnyEntry, Differences, HistoryEntry, TrackedName } from './entry.ts'
import { CHANGE_ACTIONS } from './models.ts'
import { keptSince } from './options.ts'
import {
  keptEntries,
  type ReadEntry,
  readEntries,
  type SeenRow,
  type StoredEntry,
  seenRows,
  seesRemoved,
} from './read.ts'
import { trackedColumns } from './snapshot.ts'

/** A moment, or the version that an entry left behind: the entry, or its id. */
export type Version = Date | number | `${number}` | { readonly id: number }

/** One time that a user read a row. */
export interface RowView {
  readonly at: Date
  readonly userId: number
  readonly impersonatorId: number | null
}

interface Found {
  readonly access: Access
  readonly rowKey: string
  /** Undefined for a row that has been deleted for good. */
  readonly row: SeenRow | undefined
}

interface Past extends Found {
  /** The latest first. */
  readonly entries: readonly ReadEntry[]
}

/** What has happened to one row. Made by `db.history()`. */
export class History<M extends AnyModel> {
  readonly #caller: Caller
  readonly #table: Table
  readonly #lookup: unknown

  /** @internal */
  constructor(caller: Caller, table: Table, lookup: unknown) {
    if (!table.history) throw invalidQuery(`"${table.name}" keeps no history.`, 'Give the model history: true.')
    this.#caller = { ...caller, cacheFor: 0 }
    this.#table = table
    this.#lookup = lookup
  }

  /** Its changes, the latest first. */
  async list(): Promise<HistoryEntry<M>[]> {
    return (await this.#past()).entries.flatMap(({ entry, isShown }) => (isShown ? (entry as HistoryEntry<M>) : []))
  }

  /**
   * The changes among the `size` stored entries that precede the id `before`, and the id to go on from if there are more.
   *
   * @internal
   */
  async stretch(size: number, before?: number): Promise<{ entries: AnyEntry[]; next: number | undefined }> {
    const found = await this.#find()
    const stored = await this.#changes(found)
      .where(before === undefined ? {} : { id: { lt: before } })
      .limit(size + 1)
      .all()
    const read = await this.#read(found, stored.slice(0, size))
    return {
      entries: read.flatMap(({ entry, isShown }) => (isShown ? entry : [])),
      next: stored.length > size ? stored[size - 1]?.id : undefined,
    }
  }

  /** The row as it was, or undefined if there was none. A field whose value was not kept is missing. */
  async asOf(version: Version): Promise<Partial<Row<M>> | undefined> {
    return this.#rewind(await this.#past(), checked(version)) as Partial<Row<M>> | undefined
  }

  /** What differs between two versions, or between one and the row as it is. */
  async compare(from: Version, to?: Version): Promise<Differences<M>> {
    const past = await this.#past()
    return this.#differences(
      this.#rewind(past, checked(from)),
      this.#rewind(past, to === undefined ? to : checked(to)),
    ) as Differences<M>
  }

  /**
   * Updates the row to an earlier version's values and links: all that the visitor can read, or those named.
   *
   * @example await ctx.db.history(Ticket, 7).revert(entry, { fields: ['title'] })
   */
  async revert(
    given: Version,
    options: { readonly fields?: readonly (TrackedName<M> | RelationName<M, 'manyToMany'>)[] } = {},
  ): Promise<Row<M>> {
    refuseUnknownOptions('revert()', options, ['fields'])
    const table = this.#table
    const version = checked(given)
    if (table.history?.values === false)
      throw invalidQuery(`The history of "${table.name}" keeps no values, so there is nothing to go back to.`)
    const spec = specOf(table, { where: this.#where })
    const access = await this.#access()
    const wanted = options.fields && listOption('fields', options.fields).map((name) => revertible(table, name))
    return table.connection.atomically(async () => {
      await lockTargets(access, spec, { action: 'update', single: {} })
      const past = await this.#past()
      const then = this.#rewind(past, version)
      if (!then) throw invalidQuery(`This ${table.label.toLowerCase()} did not exist at that time.`)
      for (const name of wanted ?? []) {
        if (!table.relations.has(name) && !(name in (past.row?.values ?? {})))
          throw new Forbidden(`You are not allowed to read "${name}", so you cannot revert it.`, NOT_ALLOWED)
      }
      // A replaced file has been given up, and cannot be brought back.
      const values = Object.entries(this.#differences(this.#rewind(past, undefined), then))
        .filter(([name]) => !isFile(table.column(name).kind))
        .map(([name, { to }]) => [name, to] as const)
      const changes = [...values, ...undoneLinks(this.#since(past, version))].filter(
        ([name]) => wanted?.includes(name) ?? true,
      )
      return (await updateRow(access, spec, Object.fromEntries(changes), undefined)) as Row<M>
    })
  }

  /** Who has read it, the latest first. `limit` is 100 unless given. */
  async views(options: { readonly limit?: number } = {}): Promise<RowView[]> {
    refuseUnknownOptions('views()', options, ['limit'])
    const { limit = 100 } = options
    if (!this.#table.history?.views)
      throw invalidQuery(`"${this.#table.name}" keeps no views.`, 'Give the model history: { views: true }.')
    const { access, rowKey } = await this.#find()
    const entries = keptEntries(access, this.#table).where({ rowKey }).orderBy('-id')
    const created = await entries.where({ action: 'create' }).select('id').first()
    const views = entries.where({ action: 'view', id: { gt: created?.id ?? 0 } })
    return (await views
      .select('at', 'userId', 'impersonatorId')
      .limit(wholeNumberOf('A limit', limit, 0))
      .all()) as RowView[]
  }

  get #where(): Condition {
    return parseLookup(this.#table, this.#lookup)
  }

  async #access(): Promise<Access> {
    return new Access(this.#caller, await this.#caller.actor(), this.#caller.isSudo)
  }

  async #find(): Promise<Found> {
    const table = this.#table
    const access = await this.#access()
    const [[rowKey, row] = []] = await seenRows(access, table, this.#where)
    if (row && !row.showsHistory) throw refusal(access, table, 'history', this.#where)
    if (rowKey !== undefined) return { access, rowKey, row }

    const given = isPlainObject(this.#lookup) ? this.#lookup : { [table.key[0]?.name ?? '']: this.#lookup }
    const key = table.key.map((column) => acceptKeyPart(column, given[column.name]))
    const gone = seesRemoved(access, table) && !key.some((part) => part instanceof Refusal) && keyText(table.key, key)
    if (gone && (await keptEntries(access, table).where({ rowKey: gone }).exists()))
      return { access, rowKey: gone, row }
    throw missingRow(this.#caller, { table, where: this.#where })
  }

  #changes({ access, rowKey }: Found): ReturnType<typeof keptEntries> {
    return keptEntries(access, this.#table)
      .where({ rowKey, action: { in: CHANGE_ACTIONS } })
      .orderBy('-id')
  }

  #read({ access, rowKey, row }: Found, stored: readonly StoredEntry[]): Promise<ReadEntry[]> {
    return readEntries(access, this.#table, stored, new Map(row ? [[rowKey, row]] : []))
  }

  async #past(): Promise<Past> {
    const found = await this.#find()
    return { ...found, entries: await this.#read(found, await this.#changes(found).all()) }
  }

  /** The entries that came after a version, the latest first. */
  #since({ entries }: Past, version: Date | number | undefined): readonly ReadEntry[] {
    if (version === undefined) return []
    if (version instanceof Date) {
      const table = this.#table
      if (version >= (keptSince(table.history ?? {}, this.#caller.database.clock.now()) ?? version))
        return entries.filter(({ entry }) => entry.at > version)
      throw new PurlinError(
        'history_expired',
        `The history of "${table.name}" goes back only ${table.history?.keepDays} days.`,
        { status: 400 },
      )
    }
    const at = entries.findIndex(({ entry, isShown }) => isShown && entry.id === version)
    if (at === -1) throw new NotFound('The history of this row has no such entry.', NOTHING_FOUND)
    return entries.slice(0, at)
  }

  /** Goes backwards from the present, so that neither expired entries nor a late start of the history matter. */
  #rewind(past: Past, version: Date | number | undefined): AnyRow | undefined {
    const { access } = past
    const table = this.#table
    const readable = trackedColumns(table).filter((column) => access.fieldRule(table, column, 'read') === true)
    const empty = Object.fromEntries(readable.map(({ name }) => [name, null]))
    let row = past.row?.values
    for (const { entry, before } of this.#since(past, version))
      row = entry.action === 'create' ? undefined : { ...(row ?? empty), ...before }
    return row && Object.fromEntries(Object.entries(row).filter(([, value]) => value !== undefined))
  }

  #differences(one: AnyRow | undefined, other: AnyRow | undefined): Record<string, { from: unknown; to: unknown }> {
    const pairs = trackedColumns(this.#table).flatMap(({ name, managed }) => {
      const [from, to] = [one, other].map((row) => (row ? row[name] : null))
      return managed || from === undefined || to === undefined || isDeepStrictEqual(from, to)
        ? []
        : [[name, { from, to }]]
    })
    return Object.fromEntries(pairs)
  }
}

/** A moment or an entry's id. An id may come as text, from a form or a URL. */
function checked(version: Version): Date | number {
  if (version instanceof Date) {
    if (Number.isNaN(version.getTime())) throw invalidQuery('A version cannot be an invalid date.')
    return version
  }
  const id = typeof version === 'object' ? version?.id : version
  if (typeof id === 'number' || (typeof id === 'string' && /^\d+$/.test(id))) return Number(id)
  throw invalidQuery('This is not a version.', "Give a Date, an entry of the history, or an entry's id.")
}

function revertible(table: Table, name: string): string {
  const relation = table.relations.get(name)
  if (relation?.sort === 'manyToMany' && !relation.inverseOf) return name
  const column = relation ? undefined : table.column(name)
  const isKept = column && trackedColumns(table).includes(column) && !column.managed
  if (isKept && !isFile(column.kind) && column.kind.name !== 'bytes') return name
  throw invalidQuery(
    `"${name}" cannot be reverted.`,
    'Name no secret, file, bytes, stamp or computed field. Name a ref as in the row, like authorId.',
  )
}

/** What to add to and remove from each many-to-many to undo these entries, which come the latest first. */
function undoneLinks(entries: readonly ReadEntry[]): [string, { add: unknown[]; remove: unknown[] }][] {
  const undone = new Map<string, { add: unknown[]; remove: unknown[] }>()
  const without = (keys: readonly unknown[], others: readonly unknown[]): unknown[] =>
    keys.filter((key) => !others.some((other) => isDeepStrictEqual(key, other)))
  for (const [name, { added, removed }] of entries.flatMap(({ entry }) => Object.entries(entry.links))) {
    const { add = [], remove = [] } = undone.get(name) ?? {}
    undone.set(name, { add: [...without(add, added), ...removed], remove: [...without(remove, removed), ...added] })
  }
  return [...undone]
}
