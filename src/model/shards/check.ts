import { Cluster } from '../../sql/cluster.ts'
import { invalidModel } from '../model.ts'
import type { Column } from '../schema/column.ts'
import type { Table } from '../schema/table.ts'

const KEY_TYPES = ['integer', 'bigint', 'text', 'uuid']

function needsItself(table: Table, path: readonly Table[] = []): boolean {
  if (path.includes(table)) return table === path[0]
  return table.refs.some(
    ({ to, columns }) => to.shardKey && !columns.some(({ nullable }) => nullable) && needsItself(to, [...path, table]),
  )
}

/** Refuses at the start what would hold on one database, and no longer on two. */
export function checkSharding(table: Table): void {
  const { shardKey, connection, refs, relations } = table
  const refuse = (problem: string, fix: string): never => {
    throw invalidModel(table.name, problem, fix)
  }
  if (table.isInternal || table.implicit) return
  const link = [...relations.values()].find(
    (one) => one.sort === 'manyToMany' && one.toLink.target.implicit && (shardKey || one.target.shardKey),
  )
  if (link) refuse(`has "${link.name}", whose links would have no shard key.`, 'Give it a through model with shardBy.')
  if (!shardKey) {
    if (connection instanceof Cluster) refuse(`is on "${connection.name}" without a shard key.`, 'Use shardBy instead.')
    const ref = refs.find(({ to }) => to.shardKey)
    if (ref)
      refuse(`has a ref "${ref.name}" to a sharded model, but no shard key to find it by.`, 'Give it shardBy too.')
    return
  }
  const { secret, restricted } = shardKey.field.settings
  if (shardKey.nullable || shardKey.spelling || secret || restricted?.read || !KEY_TYPES.includes(shardKey.type.type))
    refuse(
      `cannot be sharded by "${shardKey.declared}".`,
      'A shard key is required, readable, and a whole number, a text or a UUID.',
    )
  if (!table.managed) refuse('cannot be both sharded and unmanaged.', 'Remove one of the options.')
  const unique = table.indexes.flatMap((index) => (index.unique ? [index.columns] : []))
  const spanning = (table.generatedKey ? unique : [table.key, ...unique]).find((columns) => !isPerKey(table, columns))
  if (spanning) {
    const names = spanning.map(({ declared }) => `'${declared}'`).join(', ')
    refuse(
      `is sharded, so no database could keep [${names}] unique.`,
      `Make it unique for each key: ['${shardKey.declared}', ${names}].`,
    )
  }
  if (needsItself(table))
    refuse('has required refs that lead back to it, so its rows could not be moved.', 'Make one optional.')
}

/** Whether rows that are equal in these columns must have one shard key. A ref to a sharded row implies that row's. */
function isPerKey({ shardKey, refs }: Table, columns: readonly Column[]): boolean {
  return (
    columns.includes(shardKey as Column) ||
    refs.some((ref) => ref.to.shardKey && ref.columns.every((column) => columns.includes(column)))
  )
}
