import { Forbidden } from '../../core/errors.ts'
import { because } from '../../core/explanation.ts'
import type { Grammar } from '../../sql/grammar.ts'
import { type Sql, sql } from '../../sql/sql.ts'
import type { Access } from '../access.ts'
import { describeRestriction } from '../explain.ts'
import type { Column } from '../schema/column.ts'
import type { Table } from '../schema/table.ts'
import { invalidQuery } from './condition.ts'

const NO_RULES: readonly string[] = []

/** One table's place in a statement, and on whose behalf it is being looked at. */
export class Scope {
  readonly access: Access
  readonly table: Table
  readonly grammar: Grammar
  /** The rules that are being written into the statement, outermost first. */
  readonly rules: readonly string[]
  readonly #depth: number
  /** The outermost table goes by its own name, because not every database lets a write give it another. */
  readonly #alias: string

  constructor(access: Access, table: Table, depth = 0, rules = NO_RULES) {
    this.access = access
    this.table = table
    this.grammar = table.grammar
    this.rules = rules
    this.#depth = depth
    this.#alias = depth === 0 ? (table.quoted.texts[0] as string) : `_${depth}`
  }

  /** Whether policies and restrictions stand aside: under `sudo()`, and within a rule's own filter. */
  get seesAll(): boolean {
    return this.access.isSudo || this.rules.length > 0
  }

  /** The table as it stands after `from` or `join`. */
  get source(): Sql {
    return this.#depth === 0 ? this.table.quoted : sql`${this.table.quoted} as ${sql.raw(this.#alias)}`
  }

  enter(table: Table): Scope {
    if (table.connection !== this.table.connection) {
      const problem = `"${this.table.name}" and "${table.name}" are on different connections, so one query cannot use both.`
      throw invalidQuery(problem, 'Query one first, and filter the other by the keys that it gave.')
    }
    return new Scope(this.access, table, this.#depth + 1, this.rules)
  }

  withinRule(rule: string): Scope {
    return new Scope(this.access, this.table, this.#depth, [...this.rules, rule])
  }

  /** A column's SQL, with no question asked. */
  column(column: Column): Sql {
    const computed = column.field.settings.computed?.sql
    if (!computed) return column.readFrom(this.#alias)
    return this.grammar.cast(
      computed((name) => this.column(this.table.column(name))),
      column.type,
    )
  }

  /** Whether the visitor may read a column on every row. Anything less would let a filter probe the others. */
  mayUse(column: Column): boolean {
    return this.seesAll || (!column.field.settings.secret && this.access.fieldRule(this.table, column, 'read') === true)
  }

  readable(column: Column): Sql {
    if (this.mayUse(column)) return this.column(column)
    throw because(new Forbidden(`You are not allowed to read "${column.name}", so a query cannot use it.`), () => [
      describeRestriction(this.access.actor, column),
    ])
  }
}
