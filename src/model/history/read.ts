import { fromJson } from '../../fields/record.ts'
import { sql } from '../../sql/sql.ts'
import type { Access } from '../access.ts'
import type { Condition } from '../query/condition.ts'
import { keyText, lookupFromText, mayHaveKey, tupleFromText } from '../query/keys.ts'
import type { Query } from '../query/query.ts'
import { planRows, SelectList } from '../query/row-plan.ts'
import { Scope } from '../query/scope.ts'
import { specOf } from '../query/spec.ts'
import { actionSql, and, compile, flag, visible, whereClause } from '../query/where.ts'
import type { AnyRow, Row } from '../row-types.ts'
import type { Table } from '../schema/table.ts'
import type { AnyEntry } from './entry.ts'
import { type ChangeAction, historyTable, LINK_MARK, type StoredChange, type StoredChanges } from './models.ts'
import { keptSince } from './options.ts'
import { trackedColumns } from './snapshot.ts'

export type StoredEntry = Row<typeof StoredChange, 'sudo'>

/** A row that the visitor can see, as it is stored, less the fields that they may not read. */
export interface SeenRow {
  readonly values: AnyRow
  readonly showsHistory: boolean
}

/** An entry, and what it takes to undo it: the old values by field, undefined where they were not kept. */
export interface ReadEntry {
  readonly entry: AnyEntry
  readonly before: AnyRow
  /** False if all that changed is hidden from the visitor. */
  readonly isShown: boolean
}

function storedEntries({ caller }: Access, table: Table): Query<typeof StoredChange, StoredEntry, 'sudo'> {
  const stored = historyTable(caller.database.schema, table).model as typeof StoredChange
  return caller.db.sudo()(stored).where({ model: table.name })
}

/** Leaves out what has expired, whether or not it has been removed yet. */
export function keptEntries(access: Access, table: Table): ReturnType<typeof storedEntries> {
  const since = keptSince(table.history ?? {}, access.caller.database.clock.now())
  return storedEntries(access, table).where(since ? { at: { gte: since } } : {})
}

export async function seenRows(access: Access, table: Table, where: Condition): Promise<Map<string, SeenRow>> {
  const scope = new Scope(access.untracked, table)
  const list = new SelectList()
  const selected = trackedColumns(table)
  const { read } = planRows(list, scope, specOf(table, { selected }))
  const [keyOf, allowedAt] = [list.tuple(scope, table.key), list.add(flag(actionSql(scope, 'history')))]
  const condition = whereClause(and(compile(where, scope), visible(scope, 'with')))
  const { rows } = await table.connection.read(sql`select ${list.toSql()} from ${scope.source}${condition}`)
  return new Map(
    rows.map((raw) => {
      const values = Object.entries(read(raw)).filter(([name]) => table.column(name).stored)
      return [
        keyText(table.key, keyOf(raw)),
        { values: Object.fromEntries(values), showsHistory: Number(raw[allowedAt]) === 1 },
      ]
    }),
  )
}

export function seenByKey(access: Access, table: Table, keys: Iterable<string>): Promise<Map<string, SeenRow>> {
  const tuples = [...new Set(keys)].map((text) => tupleFromText(table.key, text))
  return seenRows(access, table, tuples.length > 0 && mayHaveKey(table.key, tuples))
}

/** No rule's filter can be tried on a row that is gone, so its history is for those whose rules have none. */
export function seesRemoved(access: Access, table: Table): boolean {
  const holds = (action: 'read' | 'history' | 'restore' | 'purge'): boolean => access.rule(table, action) === true
  return holds('read') && holds('history') && (!table.deletedAt || holds('restore') || holds('purge'))
}

/** A key can be used again, and the earlier row was not this one. Gives the id of the first entry of each present row. */
async function beginnings(access: Access, table: Table, keys: readonly string[]): Promise<Map<string, number>> {
  const edges = await storedEntries(access, table)
    .where({ rowKey: { in: keys }, action: { in: ['create', 'purge'] } })
    .select('id', 'rowKey', 'action')
    .all()
  return new Map(edges.map(({ id, rowKey, action }) => [rowKey, action === 'create' ? id : id + 1]))
}

/** Makes stored entries of one model into what the visitor may know of them. `rows` are those that they can see. */
export async function readEntries(
  access: Access,
  table: Table,
  stored: readonly StoredEntry[],
  rows: ReadonlyMap<string, SeenRow>,
): Promise<ReadEntry[]> {
  if (stored.length === 0) return []
  const noted = await storedEntries(access, table).where({ rowKey: '', action: 'rename' }).all()
  // A link table also gets a new name when it becomes a model of its own, while its relation stays.
  const renames = noted.filter(({ changes }) =>
    [...table.relations.keys()].every((name) => !(LINK_MARK + name in JSON.parse(changes))),
  )
  const firstIds = await beginnings(access, table, [...rows.keys()])
  const seesGone = seesRemoved(access, table)
  const always = trackedColumns(table).filter((column) => access.fieldRule(table, column, 'read') === true)

  const read = stored.flatMap((entry) => {
    const row = entry.id >= (firstIds.get(entry.rowKey) ?? 0) ? rows.get(entry.rowKey) : undefined
    if (!(row ? row.showsHistory : seesGone)) return []
    const readable = row ? Object.keys(row.values) : always.map(({ name }) => name)
    return { entry, readable, changes: withPresentNames(entry, renames) }
  })
  const targets = await linkTargets(access, table, read)
  return read.map(({ entry, readable, changes }) => present(table, entry, changes, readable, targets))
}

export function withPresentNames(
  { id, changes }: StoredEntry,
  renames: readonly StoredEntry[],
): [string | null, readonly unknown[]][] {
  const later = renames
    .filter((rename) => rename.id > id)
    .map((rename) => new Map<string | null, string | null>(Object.entries(JSON.parse(rename.changes))))
  return Object.entries(JSON.parse(changes) as StoredChanges).map(([stored, pair]) => [
    later.reduce<string | null>((name, rename) => (rename.has(name) ? (rename.get(name) ?? null) : name), stored),
    pair,
  ])
}

type NamedChanges = ReturnType<typeof withPresentNames>
type Targets = ReadonlyMap<string, { readonly table: Table; readonly seen: ReadonlyMap<string, SeenRow> }>

/** For each many-to-many that changed, the rows at its other end that the visitor can see. */
async function linkTargets(
  access: Access,
  table: Table,
  entries: readonly { changes: NamedChanges }[],
): Promise<Targets> {
  const targets = new Map<string, { table: Table; seen: Map<string, SeenRow> }>()
  for (const { name, sort, target } of table.relations.values()) {
    const pairs = entries.flatMap(({ changes }) => changes.filter(([stored]) => stored === LINK_MARK + name))
    if (sort !== 'manyToMany' || pairs.length === 0 || access.rule(target, 'read') === false) continue
    const keys = pairs.flatMap(([, pair]) => pair.flat() as string[])
    targets.set(LINK_MARK + name, { table: target, seen: await seenByKey(access, target, keys) })
  }
  return targets
}

export function keyFromText({ key }: Table, text: string): unknown {
  return key.length === 1 ? tupleFromText(key, text)[0] : lookupFromText(key, text)
}

function present(
  table: Table,
  stored: StoredEntry,
  named: NamedChanges,
  readable: readonly string[],
  targets: Targets,
): ReadEntry {
  const before: AnyRow = {}
  const fields: string[] = []
  const changes: Record<string, { from: unknown; to: unknown }> = {}
  const links: Record<string, { added: unknown[]; removed: unknown[] }> = {}
  let hidden = 0
  for (const [name, pair] of named) {
    const column = table.stored.find(({ sqlName }) => sqlName === name)
    const target = targets.get(name ?? '')
    if (column && readable.includes(column.name)) {
      const [from, to] = pair.map((value) => fromJson(column.field, value))
      before[column.name] = from
      if (column.managed) continue
      fields.push(column.name)
      if (pair.length > 0) changes[column.name] = { from, to }
    } else if (name && target) {
      const [removed = [], added = []] = (pair as string[][]).map((keys) =>
        keys.filter((key) => target.seen.has(key)).map((key) => keyFromText(target.table, key)),
      )
      if (pair.length > 0 && removed.length + added.length === 0) hidden++
      else fields.push(name.slice(LINK_MARK.length))
      if (removed.length + added.length > 0) links[name.slice(LINK_MARK.length)] = { added, removed }
    } else hidden++
  }
  const { id, userId, impersonatorId } = stored
  const action = (stored.action === 'purge' && !table.deletedAt ? 'delete' : stored.action) as ChangeAction
  return {
    entry: { id, action, at: stored.at as Date, userId, impersonatorId, fields, changes, links },
    before,
    isShown: action !== 'update' || fields.length > 0 || hidden === 0,
  }
}
