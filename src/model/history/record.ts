import { isDeepStrictEqual } from 'node:util'
import { chunks } from '../../core/objects.ts'
import { toJson } from '../../fields/record.ts'
import type { Access } from '../access.ts'
import { refuseLongKey } from '../annotations/models.ts'
import { KEYS_PER_STATEMENT, keyText, type Tuple } from '../query/keys.ts'
import type { AnyRow } from '../row-types.ts'
import type { ManyToMany } from '../schema/relation.ts'
import type { Table } from '../schema/table.ts'
import type { RowSet } from '../write/cascade.ts'
import { referringKeys } from '../write/cascade.ts'
import { insertRows } from '../write/insert.ts'
import { type ChangeAction, historyTable, LINK_MARK, type StoredChanges } from './models.ts'
import { linkSnapshot, snapshot, trackedColumns } from './snapshot.ts'

export interface Recording {
  readonly action: ChangeAction
  /** At most `KEYS_PER_STATEMENT`. */
  readonly keys: readonly Tuple[]
  /** The relations that the write may change. */
  readonly links?: readonly ManyToMany[]
  /** Whether it counts as a change even if no tracked value differs, as for a secret field. */
  readonly isSure?: boolean
}

/** An entry by whoever is acting, as of now. */
export function entryOf(
  { actor, caller }: Access,
  table: Table,
  rowKey: string,
  action: string,
  changes: StoredChanges,
): AnyRow {
  return {
    model: table.name,
    rowKey: refuseLongKey(rowKey),
    action,
    at: caller.database.clock.now(),
    userId: actor?.id ?? null,
    impersonatorId: actor?.impersonator?.id ?? null,
    changes: JSON.stringify(changes),
  }
}

function differences(table: Table, before: Tuple | undefined, after: Tuple | undefined): StoredChanges {
  const changes: StoredChanges = {}
  for (const [at, { sqlName, field, kind }] of trackedColumns(table).entries()) {
    const pair = [before?.[at] ?? null, after?.[at] ?? null]
    if (isDeepStrictEqual(pair[0], pair[1])) continue
    const keepsValues = table.history?.values !== false && kind.name !== 'bytes'
    changes[sqlName] = keepsValues ? pair.map((value) => toJson(field, value)) : []
  }
  return changes
}

function linkDifference(table: Table, before = new Set<string>(), after = new Set<string>()): unknown[] | undefined {
  const pair = [[...before].filter((key) => !after.has(key)), [...after].filter((key) => !before.has(key))]
  if (pair.flat().length === 0) return undefined
  return table.history?.values === false ? [] : pair
}

/** Runs a write to locked rows and, if their model has a history, adds to that what became of each. */
export async function recorded(
  access: Access,
  table: Table,
  recording: Recording,
  write: () => Promise<unknown>,
): Promise<void> {
  if (!table.history) return void (await write())
  const { action, keys, links = [], isSure = action !== 'update' } = recording
  async function look(exists: boolean) {
    const linked = []
    for (const relation of exists ? links : []) linked.push(await linkSnapshot(access, relation, keys))
    return { rows: exists ? await snapshot(access, table, keys) : undefined, linked }
  }
  const before = await look(action !== 'create')
  await write()
  const after = await look(action !== 'purge')

  const automatic = table.stored.flatMap(({ managed, sqlName }) => (managed ? sqlName : []))
  const entries = keys.flatMap((key): AnyRow[] => {
    const text = keyText(table.key, key)
    const changes = differences(table, before.rows?.get(text), after.rows?.get(text))
    for (const [at, { name }] of links.entries()) {
      const difference = linkDifference(table, before.linked[at]?.get(text), after.linked[at]?.get(text))
      if (difference) changes[LINK_MARK + name] = difference
    }
    const isChange = isSure || Object.keys(changes).some((name) => !automatic.includes(name))
    return isChange ? [entryOf(access, table, text, action, changes)] : []
  })
  await insertRows(historyTable(access.caller.database.schema, table), entries)
}

/** Records a deletion, with the rows that it takes along and those whose refs it empties. */
export async function recordedRemoval(access: Access, doomed: RowSet, remove: () => Promise<unknown>): Promise<void> {
  const emptied: RowSet = new Map()
  for (const [table, keys] of doomed) {
    for (const ref of table.referrers.filter(({ from, onDelete }) => from.history && onDelete === 'setNull')) {
      const rows = emptied.get(ref.from) ?? new Map<string, Tuple>()
      for (const key of await referringKeys(access, ref, [...keys.values()])) rows.set(keyText(ref.from.key, key), key)
      for (const text of doomed.get(ref.from)?.keys() ?? []) rows.delete(text)
      emptied.set(ref.from, rows)
    }
  }
  const batches = (rows: RowSet) =>
    [...rows].flatMap(([table, keys]) =>
      table.history ? chunks([...keys.values()], KEYS_PER_STATEMENT).map((some) => ({ table, keys: some })) : [],
    )
  // All that there is to say of a row that goes is known beforehand.
  for (const { table, keys } of batches(doomed))
    await recorded(access, table, { action: 'purge', keys }, async () => {})
  await batches(emptied).reduce(
    (inner, { table, keys }) =>
      () =>
        recorded(access, table, { action: 'update', keys }, inner),
    remove,
  )()
}

/** Whether a deletion in one of these tables leaves a trace in any history. */
export function touchesHistory(tables: Iterable<Table>): boolean {
  return [...tables].some(
    ({ history, referrers }) =>
      history || referrers.some(({ from, onDelete }) => from.history && onDelete === 'setNull'),
  )
}
