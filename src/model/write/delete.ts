import { chunks } from '../../core/objects.ts'
import { hasCode } from '../../sql/database-error.ts'
import { type Sql, sql } from '../../sql/sql.ts'
import type { Access } from '../access.ts'
import { forgetAnnotations, hasAnnotations } from '../annotations/clean-up.ts'
import { recorded, recordedRemoval, touchesHistory } from '../history/record.ts'
import { KEYS_PER_STATEMENT, type Tuple } from '../query/keys.ts'
import { isWindowed, type Spec } from '../query/spec.ts'
import { whereClause } from '../query/where.ts'
import type { Table } from '../schema/table.ts'
import { byKeys, updateSql } from './assign.ts'
import { cascadeTables, deleteLooseLinks, doomedRows, obstacle } from './cascade.ts'
import { invalidWrite, validateRow } from './input.ts'
import { wholeRows } from './read-back.ts'
import { lockTargets, openTargets, type Single } from './targets.ts'
import { deleteTangled, isTangled } from './untangle.ts'
import { afterSave } from './update.ts'

export type Removal = 'delete' | 'purge'

function needTrash(table: Table, action: string): void {
  if (!table.deletedAt)
    throw invalidWrite(
      `"${table.name}" keeps no deleted rows, so there is nothing to ${action}.`,
      'Give the model softDelete: true, or use delete().',
    )
}

export async function deleteRows(access: Access, given: Spec, action: Removal, single?: Single): Promise<number> {
  const { table } = given
  const { connection } = table
  if (action === 'purge') needTrash(table, action)
  const soft = action === 'delete' && table.deletedAt !== undefined
  if (soft && given.trash === 'only')
    throw invalidWrite('These rows are in the trash already.', 'To delete them for good, use purge().')
  const spec: Spec = soft ? { ...given, trash: 'hide' } : given
  const annotated = !soft && (await hasAnnotations(access, cascadeTables(table)))
  const hasHooks = table.hooks.some((set) => set.beforeDelete || set.afterDelete)

  // Where no other row can stand in the way, there is nothing to look at first.
  const isObserved = annotated || hasHooks || table.history
  if (!single && !isObserved && !isWindowed(spec) && !spec.lock && (soft || table.referrers.length === 0)) {
    const statement = sql`${removalSql(access, table, soft)}${whereClause(openTargets(access, spec, { action, single }).where)}`
    const run = async (): Promise<number> => (await connection.write(statement)).affected
    return connection.inTransaction ? connection.atomically(run) : run()
  }

  let keys: readonly Tuple[] = []
  try {
    return await connection.atomically(async () => {
      keys = await lockTargets(access, spec, { action, single })
      const rows = hasHooks ? await wholeRows(access, table, keys) : []
      const event = { db: access.caller.db, user: access.actor, soft }
      for (const row of rows) for (const set of table.hooks) await set.beforeDelete?.(row, event)
      await (soft ? writeRemoval(access, table, keys, soft) : removeForGood(access, table, keys, annotated))
      for (const row of rows) for (const set of table.hooks) await set.afterDelete?.(row, event)
      return keys.length
    })
  } catch (error) {
    if (!hasCode(error, 'foreign_key_violation') || error.fields.length > 0) throw error
    throw (await obstacle(access, await doomedRows(access, table, keys))) ?? error
  }
}

function removalSql(access: Access, table: Table, soft: boolean): Sql {
  return soft
    ? updateSql(access, table, { deletedAt: access.caller.database.clock.now() })
    : sql`delete from ${table.quoted}`
}

async function writeRemoval(access: Access, table: Table, keys: readonly Tuple[], soft: boolean): Promise<void> {
  for (const some of chunks(keys, KEYS_PER_STATEMENT)) {
    const write = () => table.connection.write(sql`${removalSql(access, table, soft)}${byKeys(access, table, some)}`)
    await (soft ? recorded(access, table, { action: 'delete', keys: some }, write) : write())
  }
}

/** Also does what the database's own foreign keys cannot. */
async function removeForGood(access: Access, table: Table, keys: readonly Tuple[], annotated: boolean): Promise<void> {
  const tangled = isTangled(table)
  const isReferredFromAfar = [...cascadeTables(table)].some(({ referrers }) =>
    referrers.some(({ enforced }) => !enforced),
  )
  const remove = () => writeRemoval(access, table, keys, false)
  if (!tangled && !annotated && !isReferredFromAfar && !touchesHistory(cascadeTables(table))) return remove()
  const doomed = await doomedRows(access, table, keys)
  const error = isReferredFromAfar && (await obstacle(access, doomed))
  if (error) throw error
  await deleteLooseLinks(access, doomed)
  if (annotated) await forgetAnnotations(access, doomed)
  await recordedRemoval(access, doomed, tangled ? () => deleteTangled(access, doomed) : remove)
}

export async function restoreRows(access: Access, spec: Spec, single?: Single): Promise<Tuple[]> {
  const { table } = spec
  needTrash(table, 'restore')
  return table.connection.atomically(async () => {
    const keys = await lockTargets(access, { ...spec, trash: 'only' }, { action: 'restore', single })
    const isValidated = table.hooks.some((set) => set.validate)
    for (const some of chunks(keys, isValidated ? 1 : KEYS_PER_STATEMENT)) {
      const before = table.hasSaveHooks ? await wholeRows(access, table, some) : []
      if (isValidated) await validateRow(access, table, { deletedAt: null }, { previous: before[0] })
      await recorded(access, table, { action: 'restore', keys: some }, () =>
        table.connection.write(sql`${updateSql(access, table, { deletedAt: null })}${byKeys(access, table, some)}`),
      )
      await afterSave(access, table, some, before)
    }
    return keys
  })
}
