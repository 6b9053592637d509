import type { Access } from '../access.ts'
import { keyText, tupleOf } from '../query/keys.ts'
import { loadRows } from '../query/load.ts'
import type { Spec } from '../query/spec.ts'
import type { AnyRow } from '../row-types.ts'
import { insertRows } from '../write/insert.ts'
import { historyTable, type StoredChange } from './models.ts'
import { entryOf } from './record.ts'

/** One page reads a row several times, and people reload. */
const SAME_VIEW_MS = 10 * 60_000

/** Notes that a user has read the row that `spec` singled out. */
export async function recordView(access: Access, spec: Spec, row: AnyRow): Promise<void> {
  const { table } = spec
  const { actor, caller } = access
  if (!actor || access.isSudo) return
  const hasKey = table.key.every(({ name }) => name in row)
  const [keyed] = hasKey ? [row] : await loadRows(access.unlimited, { ...spec, selected: table.key, includes: [] })
  if (!keyed) return
  const rowKey = keyText(table.key, tupleOf(table.key, keyed))
  const { schema, clock, connections } = caller.database
  const history = historyTable(schema, table)
  const recent = caller.db
    .sudo()(history.model as typeof StoredChange)
    .where({
      model: table.name,
      rowKey,
      action: 'view',
      userId: actor.id,
      impersonatorId: actor.impersonator?.id ?? null,
    })
    .where({ at: { gt: new Date(clock.now().getTime() - SAME_VIEW_MS) } })
  await connections.transactions.afterCommit(async () => {
    if (!(await recent.exists())) await insertRows(history, [entryOf(access, table, rowKey, 'view', {})])
  })
}
