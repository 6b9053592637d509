import { refuseUnknownOptions } from '../../core/options.ts'
import { type Access, accessOf, type Caller } from '../access.ts'
import type { AnyModel } from '../model.ts'
import { wholeNumberOf } from '../paging/listing.ts'
import type { Table } from '../schema/table.ts'
import type { AnyEntry } from './entry.ts'
import { CHANGE_ACTIONS } from './models.ts'
import { keptEntries, keyFromText, readEntries, seenByKey } from './read.ts'

const BATCH = 200
/** Which entries a visitor may see is known only from their rows, so the search has to end somewhere. */
const MOST_BATCHES = 10

export interface RecentOptions {
  /** Default: all that have a history. */
  readonly models?: readonly AnyModel[]
  /** Default: 20. At most 200. */
  readonly limit?: number
}

/** An entry of some row's history. */
export interface RecentChange extends AnyEntry {
  readonly model: AnyModel
  readonly key: unknown
  /** The row's display value. Undefined if it has been deleted for good. */
  readonly display: unknown
}

async function recentOf(access: Access, table: Table, limit: number): Promise<RecentChange[]> {
  const found: RecentChange[] = []
  const latest = keptEntries(access, table)
    .where({ action: { in: CHANGE_ACTIONS } })
    .orderBy('-at', '-id')
    .limit(BATCH)
  for (let batch = 0; batch < MOST_BATCHES && found.length < limit; batch++) {
    const stored = await latest.offset(batch * BATCH).all()
    const keys = new Map(stored.map(({ id, rowKey }) => [id, rowKey]))
    const rows = await seenByKey(access, table, keys.values())
    for (const { entry, isShown } of await readEntries(access, table, stored, rows)) {
      const rowKey = keys.get(entry.id) as string
      const display = rows.get(rowKey)?.values[table.display.name]
      if (isShown) found.push({ ...entry, model: table.model, key: keyFromText(table, rowKey), display })
    }
    if (stored.length < BATCH) break
  }
  return found
}

export async function recentChanges(caller: Caller, options: RecentOptions = {}): Promise<RecentChange[]> {
  refuseUnknownOptions('recentChanges()', options, ['models', 'limit'])
  const limit = wholeNumberOf('A limit', options.limit ?? 20, 0, BATCH)
  const access = await accessOf(caller)
  const { schema, sharding } = caller.database
  const usual = schema.tables.filter(({ shardKey }) => !shardKey || sharding?.cluster.placement)
  const found: RecentChange[] = []
  for (const table of options.models?.map((model) => schema.table(model)) ?? usual) {
    if (table.history && access.rule(table, 'read') !== false && access.rule(table, 'history') !== false)
      found.push(...(await recentOf(access, table, limit)))
  }
  return found.sort((one, other) => other.at.getTime() - one.at.getTime() || other.id - one.id).slice(0, limit)
}
