import { refuseUnknownOptions } from '../core/options.ts'
import type { Kind } from './kind.ts'

/** As much of a model as a field needs to know. */
export interface Referable {
  readonly name: string
  /** The kind of the model's key, when that is a single column. */
  keyKind(): Kind
}

/** What happens to a row when the row that it refers to is deleted. */
export type DeleteRule = 'restrict' | 'cascade' | 'setNull'

export interface RefOptions {
  /** `restrict`, the default, refuses to delete a row that is still referred to. */
  readonly onDelete?: DeleteRule
  /** Fields of this model that hold the target's key, in its order. The ref then adds no column of its own. */
  readonly by?: readonly string[]
}

export interface Reference extends RefOptions {
  readonly target: Referable
}

export interface InverseOptions {
  /** The field of the other model that points here. Needed only when there are several. */
  readonly via?: string
}

export interface ManyToManyOptions<Through = Referable> extends InverseOptions {
  /** A model with a ref to each side, whose other fields are the link's own columns. */
  readonly through?: Through
  /** Keeps rows in the order they were given. With `through`, names the integer field that holds the position. */
  readonly ordered?: boolean | string
  /** Its former name, so that the next migration keeps its links. */
  readonly renamedFrom?: string
}

const MANY_TO_MANY_OPTIONS = ['via', 'through', 'ordered', 'renamedFrom'] satisfies (keyof ManyToManyOptions)[]

export type RelationSort = 'one' | 'many' | 'manyToMany'

/** A relation that is stored in another table, and so is no column of this one. */
export class RelationField<Sort extends RelationSort = RelationSort, Target = Referable, Through = Referable> {
  readonly sort: Sort
  readonly target: Target
  readonly options: ManyToManyOptions<Through>

  constructor(sort: Sort, target: Target, options: ManyToManyOptions<Through>) {
    refuseUnknownOptions(`field.${sort}()`, options, sort === 'manyToMany' ? MANY_TO_MANY_OPTIONS : ['via'])
    this.sort = sort
    this.target = target
    this.options = options
  }
}
