import type { DeleteRule } from '../../fields/relation.ts'
import type { Column } from './column.ts'
import type { Table } from './table.ts'

/** Columns of one table that hold the key of another. */
export interface Ref {
  readonly name: string
  readonly from: Table
  readonly columns: readonly Column[]
  readonly to: Table
  readonly onDelete: DeleteRule
  /** False where there is no foreign key: across connections, and from a managed table to one that is not. */
  readonly enforced: boolean
}

/** One step from a table's rows to those of another, in either direction of a ref. */
export interface Step {
  readonly target: Table
  /** Columns here, and the columns of the target that hold the same values. */
  readonly near: readonly Column[]
  readonly far: readonly Column[]
}

export interface DirectRelation extends Step {
  readonly name: string
  /** `ref` holds the other row's key. `one` and `many` are held by the other rows. */
  readonly sort: 'ref' | 'one' | 'many'
  readonly ref: Ref
}

export interface ManyToMany {
  readonly name: string
  readonly sort: 'manyToMany'
  readonly target: Table
  /** From here to the link table, and from there on to the target. */
  readonly toLink: Step
  readonly fromLink: Step
  /** The link's column that keeps the order. */
  readonly position: Column | undefined
  /** The name of the target's relation, if that declares the links and this is only their other side. */
  readonly inverseOf?: string
}

export type Relation = DirectRelation | ManyToMany

export function forwards({ columns, to }: Ref): Step {
  return { target: to, near: columns, far: to.key }
}

export function backwards({ from, columns, to }: Ref): Step {
  return { target: from, near: to.key, far: columns }
}

export function stepsOf(relation: Relation): readonly [Step, ...Step[]] {
  return relation.sort === 'manyToMany' ? [relation.toLink, relation.fromLink] : [relation]
}

export function isToMany({ sort }: Relation): boolean {
  return sort === 'many' || sort === 'manyToMany'
}
