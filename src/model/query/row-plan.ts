import { inspect } from 'node:util'
import { Forbidden } from '../../core/errors.ts'
import { render } from '../../sql/render.ts'
import { type Sql, sql } from '../../sql/sql.ts'
import type { AnyRow } from '../row-types.ts'
import type { Column } from '../schema/column.ts'
import { stepsOf } from '../schema/relation.ts'
import type { Table } from '../schema/table.ts'
import type { Condition } from './condition.ts'
import type { Tuple } from './keys.ts'
import type { Scope } from './scope.ts'
import type { Spec } from './spec.ts'
import type { Term } from './term.ts'
import { flag, ruleSql } from './where.ts'

/** One row as the driver gave it. */
export type RawRow = readonly unknown[]

/** What follows `select`. Each addition is told where in the raw rows its value will be. */
export class SelectList {
  readonly #items: Sql[] = []
  /** The column at each position that has one. */
  readonly #columns: (Column | undefined)[] = []

  add(item: Sql, column?: Column): number {
    this.#columns.push(column)
    return this.#items.push(item) - 1
  }

  column(scope: Scope, column: Column): number {
    const position = this.#columns.indexOf(column)
    return position === -1 ? this.add(scope.column(column), column) : position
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

/** Where a column's value is in a raw row, and where the flag that lets the visitor see it. Each may be `NOWHERE`. */
interface Slot {
  readonly column: Column
  readonly at: number
  readonly gate: number
}

const NOWHERE = -1

function slotsOf(list: SelectList, scope: Scope, columns: readonly Column[]): Slot[] {
  const slots: Slot[] = []
  let [lastRule, lastGate]: [Condition, number | undefined] = [true, NOWHERE]
  for (const column of columns) {
    const rule = scope.access.fieldRule(scope.table, column, 'read')
    if (rule !== true && rule !== lastRule) {
      const readable = ruleSql(scope, column.name, rule)
      lastRule = rule
      lastGate = readable === false ? undefined : readable === true ? NOWHERE : list.add(flag(readable))
    }
    const gate = rule === true ? NOWHERE : lastGate
    if (gate !== undefined) slots.push({ column, at: column.inSql ? list.column(scope, column) : NOWHERE, gate })
  }
  return slots
}

function columnsToLoad({ shown, hooks }: Table, selected: Spec['selected']): readonly Column[] {
  if (!selected) return shown
  const needsAll = selected.some(({ inSql }) => !inSql) || hooks.some(({ afterLoad }) => afterLoad)
  return needsAll ? [...new Set([...shown, ...selected])] : selected
}

/** `withSecrets` is the table, if a secret field was selected. */
function rowReader(
  slots: readonly Slot[],
  counts: readonly (Pick<Term, 'name' | 'present'> & { readonly at: number })[],
  withSecrets: Table | undefined,
): RowPlan['read'] {
  return (raw) => {
    const row: AnyRow = {}
    for (const { column, at, gate } of slots) {
      if (gate === NOWHERE || Number(raw[gate]) === 1) row[column.name] = at === NOWHERE ? null : column.decode(raw[at])
    }
    for (const { name, at, present } of counts) row[name] = present ? present(Number(raw[at])) : Number(raw[at])
    return withSecrets ? guardSecrets(row, withSecrets) : row
  }
}

export function planRows(list: SelectList, scope: Scope, spec: Spec): RowPlan {
  const { table, access } = scope
  const { selected } = spec
  const secret = selected?.find(({ field }) => field.settings.secret)
  if (secret && !access.isSudo) throw new Forbidden(`"${secret.name}" is secret, and only sudo() can select it.`)

  const loaded = columnsToLoad(table, selected)
  const slots = slotsOf(list, scope, loaded)
  const counts = spec.counts.map((term) => ({ name: term.name, present: term.present, at: list.add(term.sql(scope)) }))
  const { identities } = access.caller
  // A row must have a value, even when every field that was asked for is hidden.
  const key = identities || slots.length === 0 ? list.tuple(scope, table.key) : undefined

  return {
    spec,
    scope,
    read: rowReader(slots, counts, secret && table),
    unwanted: selected ? loaded.filter((column) => !selected.includes(column)).map(({ name }) => name) : [],
    links: spec.includes.map(({ relation }) => list.tuple(scope, stepsOf(relation)[0].near)),
    identity: identities && key,
  }
}

/** For each table whose plain rows are the same for everyone, the list and the reader that all its queries share. */
const usualPlans = new WeakMap<Table, { readonly list: Sql; readonly read: RowPlan['read'] } | false>()
const NONE: readonly never[] = []

/** The plan for the outermost table of a statement, and what follows its `select` or `returning`. */
export function planList(scope: Scope, spec: Spec, named = false): { plan: RowPlan; list: Sql } {
  const isPlain = !named && !spec.selected && spec.counts.length + spec.includes.length === 0
  const usual = isPlain && !scope.access.caller.identities && (usualPlans.get(spec.table) ?? usualPlan(scope, spec))
  if (usual) {
    return {
      plan: { spec, scope, read: usual.read, unwanted: NONE, links: NONE, identity: undefined },
      list: usual.list,
    }
  }
  const list = new SelectList()
  return { plan: planRows(list, scope, spec), list: list.toSql(named) }
}

function usualPlan(scope: Scope, spec: Spec) {
  const { table } = spec
  usualPlans.set(table, false)
  if (table.shown.some(({ field: { settings } }) => settings.restricted?.read || settings.computed?.sql)) return false
  const list = new SelectList()
  const { read } = planRows(list, scope, spec)
  const { text, values } = render(list.toSql(), table.grammar)
  if (values.length === 0) usualPlans.set(table, { list: sql.raw(text), read })
  return usualPlans.get(table)
}
