import type { Kind } from '../../fields/kind.ts'
import { integerKind } from '../../fields/kinds/number.ts'
import type { AnyField } from '../../fields/value-field.ts'
import { type Sql, sql } from '../../sql/sql.ts'
import type { Action } from '../policy.ts'
import type { Column } from '../schema/column.ts'
import { isToMany, type Relation, type Step, stepsOf } from '../schema/relation.ts'
import type { Table } from '../schema/table.ts'
import { type Condition, invalidQuery, related } from './condition.ts'
import type { Scope } from './scope.ts'
import { and, flag, permitted, relatedRows } from './where.ts'

/** A value of each row that SQL can filter, sort and group by. */
export interface Term {
  readonly name: string
  readonly kind: Kind
  readonly nullable: boolean
  readonly caseless?: boolean | undefined
  readonly secret?: boolean | undefined
  /** The field whose values these are, or whose unit they share. */
  readonly field?: AnyField | undefined
  /** Turns the decoded value into the promised one, where the two differ. */
  readonly present?: ((value: unknown) => unknown) | undefined
  /** Throws if the visitor may not read it. */
  sql(scope: Scope): Sql
}

export const COUNT_KIND: Kind = integerKind({})
export const MOST_RELATION_DEPTH = 8

export function columnTerm(column: Column): Term {
  const { name, kind, nullable } = column
  if (!column.inSql) {
    throw invalidQuery(
      `"${name}" is computed in TypeScript, so a query cannot use it.`,
      'Give its computed() a SQL form.',
    )
  }
  const { caseless, secret } = column.field.settings
  return { name, kind, field: column.field, nullable, caseless, secret, sql: (scope) => scope.readable(column) }
}

/** How many related rows match, of those that the visitor may read. */
export function countTerm(name: string, relation: Relation, matching: Condition = true): Term {
  const [first, ...rest] = stepsOf(relation)
  const part = related(rest, matching)
  return {
    name,
    kind: COUNT_KIND,
    nullable: false,
    sql: (scope) => sql`(select count(*) ${relatedRows(scope, first, part).sql})`,
  }
}

/** Whether the visitor may do this with the row. */
export function allowedTerm(action: Action): Term {
  return {
    name: `may${action.replace(/^./, (first) => first.toUpperCase())}`,
    kind: COUNT_KIND,
    present: (value) => value === 1,
    nullable: false,
    sql(scope) {
      const { deletedAt } = scope.table
      const [live, trashed] = deletedAt
        ? [sql`${scope.column(deletedAt)} is null`, sql`${scope.column(deletedAt)} is not null`]
        : [true, false]
      const applies =
        { restore: trashed, purge: Boolean(deletedAt), history: Boolean(scope.table.history), read: true }[
          action as string
        ] ?? live
      return flag(and(applies, permitted(scope, action)))
    },
  }
}

function termBeyond(name: string, step: Step, far: Term): Term {
  return {
    ...far,
    name,
    nullable: true,
    sql(scope) {
      const rows = relatedRows(scope, step, true)
      return sql`(select ${far.sql(rows.scope)} ${rows.sql})`
    },
  }
}

/** A field or a relation's count, if the table has one of that name. */
export function ownTerm(table: Table, name: string): Term | undefined {
  const column = table.find(name)
  if (column) return columnTerm(column)
  const counted = name.endsWith('Count') ? table.relations.get(name.slice(0, -'Count'.length)) : undefined
  return counted && isToMany(counted) ? countTerm(name, counted) : undefined
}

export function termNames(table: Table): string[] {
  const counts = [...table.relations.values()].filter(isToMany).map(({ name }) => `${name}Count`)
  return [...table.columns.map(({ name }) => name), ...counts]
}

/** The value that a path such as `due`, `repliesCount` or `author.name` stands for. */
export function termAt(table: Table, path: string): Term {
  const [name = '', ...rest] = String(path).split('.')
  if (rest.length > MOST_RELATION_DEPTH)
    throw invalidQuery(`A path may cross at most ${MOST_RELATION_DEPTH} relations.`)
  const own = rest.length === 0 ? ownTerm(table, name) : undefined
  if (own) return own
  if (rest.length === 0 && !table.relations.has(name)) throw table.unknownField(name, termNames(table))

  const relation = table.relation(name)
  if (relation.sort === 'many' || relation.sort === 'manyToMany') {
    throw invalidQuery(`"${name}" is many rows, not one value.`, `To use their number, write "${name}Count".`)
  }
  if (rest.length === 0) {
    throw invalidQuery(
      `"${name}" is a row, not a value.`,
      `Name one of its fields, like "${name}.${relation.target.display.name}".`,
    )
  }
  return termBeyond(path, relation, termAt(relation.target, rest.join('.')))
}

/** For sorting and grouping, which the databases do differently for JSON. */
export function sortable(term: Term): Term {
  if (term.kind.column.type !== 'json') return term
  throw invalidQuery(`Rows cannot be sorted or grouped by "${term.name}", which is stored as JSON.`)
}
