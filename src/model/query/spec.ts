import type { Column } from '../schema/column.ts'
import type { Relation } from '../schema/relation.ts'
import type { Table } from '../schema/table.ts'
import { allOf, type Condition } from './condition.ts'
import type { Ordering } from './order.ts'
import type { Term } from './term.ts'
import type { Trash } from './where.ts'

export interface Include {
  readonly relation: Relation
  readonly spec: Spec
}

/** All that the calls on a query have said. */
export interface Spec {
  readonly table: Table
  readonly where: Condition
  readonly order: readonly Ordering[]
  /** Undefined for all that are not secret. */
  readonly selected: readonly Column[] | undefined
  readonly includes: readonly Include[]
  readonly counts: readonly Term[]
  readonly limit: number | undefined
  readonly offset: number
  readonly trash: Trash
  readonly lock: 'wait' | 'skip' | undefined
  readonly everyRow: boolean
}

const NONE: readonly never[] = []

export function specOf(table: Table, changes?: Partial<Spec>): Spec {
  return {
    table,
    where: true,
    order: NONE,
    selected: undefined,
    includes: NONE,
    counts: NONE,
    limit: undefined,
    offset: 0,
    trash: 'hide',
    lock: undefined,
    everyRow: false,
    ...changes,
  }
}

export function narrowed(spec: Spec, condition: Condition): Spec {
  return { ...spec, where: spec.where === true ? condition : allOf([spec.where, condition]) }
}

export function isWindowed({ limit, offset }: Pick<Spec, 'limit' | 'offset'>): boolean {
  return limit !== undefined || offset > 0
}
