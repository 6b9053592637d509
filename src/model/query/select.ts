import { inspect } from 'node:util'
import { Forbidden, NOT_ALLOWED, PurlinError } from '../../core/errors.ts'
import { because } from '../../core/explanation.ts'
import { NOTHING, type Sql, sql } from '../../sql/sql.ts'
import type { Access } from '../access.ts'
import { describeRule } from '../explain.ts'
import type { AnyRow } from '../row-types.ts'
import type { Column } from '../schema/column.ts'
import { stepsOf } from '../schema/relation.ts'
import type { Table } from '../schema/table.ts'
import type { Tuple } from './keys.ts'
import { orderSql, type Sorting, sortingOf, totalOrder } from './order.ts'
import { Scope } from './scope.ts'
import { isWindowed, type Spec } from './spec.ts'
import { and, compile, flag, type Predicate, ruleSql, visible, whereClause } from './where.ts'

/** One row as the driver gave it. */
export type RawRow = readonly unknown[]

/** What follows `select`. Each addition is told where in the raw rows its value will be. */
export class SelectList {
  readonly #items: Sql[] = []
  readonly #positions = new Map<Column, number>()

  add(item: Sql): number {
    return this.#items.push(item) - 1
  }

  column(scope: Scope, column: Column): number {
    const position = this.#positions.get(column) ?? this.add(scope.column(column))
    this.#positions.set(column, position)
    return position
  }

  tuple(scope: Scope, columns: readonly Column[]): (raw: RawRow) => Tuple {
    const positions = columns.map((column) => this.column(scope, column))
    return (raw) => columns.map((column, at) => column.decode(raw[positions[at] as number]))
  }

  /** A list inside another statement needs a different name for each item. */
  toSql(named = false): Sql {
    return sql.join(named ? this.#items.map((item, at) => sql`${item} as ${sql.raw(`c${at}`)}`) : this.#items)
  }
}

/** How to make one model's rows from raw ones. */
export interface RowPlan {
  readonly spec: Spec
  readonly scope: Scope
  read(raw: RawRow): AnyRow
  /** Properties that were loaded only for hooks to see. */
  readonly unwanted: readonly string[]
  /** For each relation to load, the values that lead to it. */
  readonly links: readonly ((raw: RawRow) => Tuple)[]
  /** Set within a unit of work. */
  readonly identity: ((raw: RawRow) => Tuple) | undefined
}

/** Code can read the secret fields of such a row, but JSON and logs leave them out. */
function guardSecrets(row: AnyRow, table: Table): AnyRow {
  const value = (): AnyRow =>
    Object.fromEntries(Object.entries(row).filter(([name]) => !table.find(name)?.field.settings.secret))
  return Object.defineProperties(row, { toJSON: { value }, [inspect.custom]: { value } })
}

export function planRows(list: SelectList, scope: Scope, spec: Spec): RowPlan {
  const { table, access } = scope
  const { selected } = spec
  const usual = table.columns.filter(({ field }) => !field.settings.secret)
  const secret = selected?.find(({ field }) => field.settings.secret)
  if (secret && !access.isSudo) throw new Forbidden(`"${secret.name}" is secret, and only sudo() can select it.`)

  const needsAll = !selected || selected.some(({ inSql }) => !inSql) || table.hooks.some(({ afterLoad }) => afterLoad)
  const loaded = needsAll ? [...new Set([...usual, ...(selected ?? [])])] : selected
  const slots = loaded.flatMap((column) => {
    const readable = ruleSql(scope, column.name, access.fieldRule(table, column, 'read'))
    if (readable === false) return []
    return {
      column,
      at: column.inSql ? list.column(scope, column) : -1,
      gate: readable === true ? -1 : list.add(flag(readable)),
    }
  })
  const counts = spec.counts.map((term) => ({ ...term, at: list.add(term.sql(scope)) }))
  const { identities } = access.caller
  // A row must have a value, even when every field that was asked for is hidden.
  const key = identities || slots.length === 0 ? list.tuple(scope, table.key) : undefined

  return {
    spec,
    scope,
    read(raw) {
      const row: AnyRow = {}
      for (const { column, at, gate } of slots) {
        if (gate === -1 || Number(raw[gate]) === 1) row[column.name] = at === -1 ? null : column.decode(raw[at])
      }
      for (const { name, at, present } of counts) row[name] = present ? present(Number(raw[at])) : Number(raw[at])
      return secret ? guardSecrets(row, table) : row
    },
    unwanted: selected ? loaded.filter((column) => !selected.includes(column)).map(({ name }) => name) : [],
    links: spec.includes.map(({ relation }) => list.tuple(scope, stepsOf(relation)[0].near)),
    identity: identities && key,
  }
}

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

/** `order by` and `limit`. */
export function windowSql(scope: Scope, spec: Spec): Sql {
  const { grammar } = scope
  const limit = isWindowed(spec) ? sql` ${grammar.limit(spec.limit, spec.offset)}` : NOTHING
  return sql` order by ${orderSql(sortingsOf(scope, spec), grammar)}${limit}`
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
  const list = new SelectList()
  const plan = planRows(list, scope, spec)
  const window = single ? NOTHING : windowSql(scope, spec)
  return {
    plan,
    statement: sql`select ${list.toSql(named)} from ${scope.source}${whereClause(where)}${window}${lockSql(spec)}`,
  }
}
