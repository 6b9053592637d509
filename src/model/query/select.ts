import { Forbidden, NOT_ALLOWED, PurlinError } from '../../core/errors.ts'
import { because } from '../../core/explanation.ts'
import { NOTHING, type Sql, sql } from '../../sql/sql.ts'
import type { Access } from '../access.ts'
import { describeRule } from '../explain.ts'
import { orderSql, type Sorting, sortingOf, totalOrder } from './order.ts'
import { planList, type RowPlan } from './row-plan.ts'
import { Scope } from './scope.ts'
import { isWindowed, type Spec } from './spec.ts'
import { and, compile, type Predicate, visible, whereClause } from './where.ts'

/** Where a query starts: its table as the visitor sees it. A model that is closed to them is a 403. */
export function openScope(access: Access, spec: Spec): { scope: Scope; where: Predicate } {
  const scope = new Scope(access, spec.table)
  const seen = visible(scope, spec.trash)
  if (seen === false) {
    const { table, trash } = spec
    const actions = trash === 'only' ? (['read', 'restore', 'purge'] as const) : (['read'] as const)
    const problem = `You are not allowed to see ${trash === 'only' ? 'the deleted rows of ' : ''}"${table.name}".`
    throw because(new Forbidden(problem, NOT_ALLOWED), () =>
      actions.flatMap((action) => describeRule(access.actor, table, action)),
    )
  }
  return { scope, where: and(compile(spec.where, scope), seen) }
}

export function sortingsOf(scope: Scope, spec: Spec): Sorting[] {
  return totalOrder(spec.order, spec.table.key).map((ordering) => sortingOf(ordering, scope))
}

function orderBySql(scope: Scope, spec: Spec): Sql {
  return sql` order by ${orderSql(sortingsOf(scope, spec), scope.grammar)}`
}

/** `order by` and `limit`. */
export function windowSql(scope: Scope, spec: Spec): Sql {
  const order = orderBySql(scope, spec)
  return isWindowed(spec) ? sql`${order} ${scope.grammar.limit(spec.limit, spec.offset)}` : order
}

/** For a statement that needs no order but for its locks: two that take them in different orders can deadlock. */
export function lockOrderSql(scope: Scope, spec: Spec): Sql {
  return spec.lock ? orderBySql(scope, spec) : NOTHING
}

export function lockSql({ table, lock }: Pick<Spec, 'table' | 'lock'>): Sql {
  if (!lock) return NOTHING
  if (table.connection.inTransaction) return sql` ${table.grammar.lock(table.quoted, lock === 'skip')}`
  throw new PurlinError(
    'lock_without_transaction',
    `Rows of "${table.name}" were to be locked outside a transaction.`,
    {
      fix: 'A lock lasts until its transaction ends, so make the query inside db.transaction().',
    },
  )
}

export interface SelectOptions {
  /** At most one row can match, so no order is needed. */
  readonly single?: boolean
  readonly named?: boolean
}

export function planSelect(
  access: Access,
  spec: Spec,
  { single, named }: SelectOptions = {},
): { plan: RowPlan; statement: Sql } {
  const { scope, where } = openScope(access, spec)
  const { plan, list } = planList(scope, spec, named)
  const window = single ? NOTHING : windowSql(scope, spec)
  return {
    plan,
    statement: sql`select ${list} from ${scope.source}${whereClause(where)}${window}${lockSql(spec)}`,
  }
}
