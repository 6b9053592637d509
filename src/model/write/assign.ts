import { type Sql, sql } from '../../sql/sql.ts'
import type { Access } from '../access.ts'
import { hasKey, type Tuple } from '../query/keys.ts'
import { Scope } from '../query/scope.ts'
import { compile, whereClause } from '../query/where.ts'
import type { AnyRow } from '../row-types.ts'
import type { Column } from '../schema/column.ts'
import type { Table } from '../schema/table.ts'
import { refuseOtherKey } from '../shards/keys.ts'

const NO_INCREMENTS: ReadonlyMap<Column, unknown> = new Map()

/** `update … set …` for checked values, with the stamps and the version that every change brings. */
export function updateSql(access: Access, table: Table, values: AnyRow, increments = NO_INCREMENTS): Sql {
  if (table.shardKey) refuseOtherKey(table, increments.has(table.shardKey) ? { [table.shardKey.name]: null } : values)
  const stamps = table.model.options.stamps && {
    updatedAt: access.caller.database.clock.now(),
    updatedById: access.actor?.id ?? null,
  }
  const assignments = Object.entries({ ...stamps, ...values }).map(([name, value]) => {
    const column = table.column(name)
    return sql`${sql.raw(column.quoted)} = ${column.store(value)}`
  })
  for (const [column, amount] of table.version ? [...increments, [table.version, 1] as const] : increments) {
    const name = sql.raw(column.quoted)
    assignments.push(sql`${name} = ${column.add(name, amount)}`)
  }
  return sql`update ${table.quoted} set ${sql.join(assignments)}`
}

export function byKeys(access: Access, table: Table, keys: readonly Tuple[]): Sql {
  return whereClause(compile(hasKey(table.key, keys), new Scope(access, table)))
}
