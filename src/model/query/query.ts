import type { Flat } from '../../core/objects.ts'
import { positiveOption, refuseUnknownOptions } from '../../core/options.ts'
import { accessOf } from '../access.ts'
import type { AnyModel } from '../model.ts'
import { wholeNumberOf } from '../paging/listing.ts'
import { type Action, checkAction } from '../policy.ts'
import type { Filter, Path, PathValue, Sort } from '../query-types.ts'
import type {
  AnyRow,
  FieldName,
  Loaded,
  Mode,
  NameWith,
  Picked,
  Related,
  RelationName,
  Row,
  ToManyName,
} from '../row-types.ts'
import { isToMany } from '../schema/relation.ts'
import { AcrossShards } from '../shards/across.ts'
import { aggregateOutputs, Groups, groupOutputs } from '../summary/groups.ts'
import { Projection, projectionOf } from '../summary/projection.ts'
import type { Aggregates, Average, Figures, Grouping, GroupValues, Summable } from '../summary/types.ts'
import { bindQuery, bindSearch, type TextQueryOptions } from '../text/bind.ts'
import { WritableRows } from '../write/writable-rows.ts'
import { invalidQuery } from './condition.ts'
import { parseOrder } from './order.ts'
import { parseFilter } from './parse-filter.ts'
import { Rows } from './rows.ts'
import { Scope } from './scope.ts'
import { narrowed, type Spec, specOf } from './spec.ts'
import { allowedTerm, countTerm, termAt } from './term.ts'
import { permitted, type Trash } from './where.ts'

type Plus<R, Added> = Flat<Omit<R, keyof Added> & Added>
type RelatedQuery<M extends AnyModel, Name, As extends Mode, R = Row<Related<M, Name>, As>> = Query<
  Related<M, Name>,
  R,
  As
>
type CountedName<M extends AnyModel, R> = Exclude<
  keyof R & string,
  FieldName<M> | RelationName<M> | 'save' | 'delete' | `may${Capitalize<Action>}`
>

/** What a query in text gives. Its columns are known only once it has been read. */
export type TextResult = Pick<
  Projection<AnyRow>,
  'all' | 'first' | 'count' | 'page' | 'cursorPage' | 'stream' | 'toSql'
>

/** Some of a model's rows, as one visitor may see them. Each call gives a new query, so any can be kept and reused. */
export class Query<M extends AnyModel, R = Row<M>, As extends Mode = never> extends WritableRows<M, R, As> {
  /**
   * Keeps the rows that match. Several calls must all hold.
   *
   * @example tickets.where({ status: 'open', due: { lt: '2027-01-01' } })
   */
  where(filter: Filter<M>): Query<M, R, As> {
    return this.#with(narrowed(this.spec, parseFilter(this.spec.table, filter)))
  }

  /**
   * Sorts, in place of any earlier order. Empty values come last, and the key breaks ties.
   *
   * @example tickets.orderBy('-due', 'author.name')
   */
  orderBy(...sorts: Sort<Path<M> | CountedName<M, R>>[]): Query<M, R, As> {
    const { table, counts } = this.spec
    return this.#with({
      order: parseOrder(sorts, (path) => counts.find(({ name }) => name === path) ?? termAt(table, path)),
    })
  }

  /**
   * Loads relations, with one more query for each. A function refines one, and a limit there holds for each parent.
   *
   * @example tickets.with('author').with('replies', (replies) => replies.orderBy('-createdAt').with('author'))
   */
  with<Name extends RelationName<M>>(
    ...names: Name[]
  ): Query<M, Plus<R, { [N in Name]: Loaded<M, N, Row<Related<M, N>, As>, As> }>, As>
  with<Name extends RelationName<M>, Inner>(
    name: Name,
    refine: (rows: RelatedQuery<M, Name, As>) => { first(): Promise<Inner | undefined> },
  ): Query<M, Plus<R, { [N in Name]: Loaded<M, N, Inner, As> }>, As>
  with(...given: unknown[]): unknown {
    const refine = typeof given[1] === 'function' ? given.pop() : undefined
    const added = [...new Set(given)].map((name) => {
      const relation = this.spec.table.relation(name as string)
      const rows = new Query(this.caller, specOf(relation.target))
      const refined: unknown = typeof refine === 'function' ? refine(rows) : rows
      const subject = `The function given to with('${relation.name}')`
      if (!(refined instanceof Query) || refined.spec.table !== relation.target) {
        throw invalidQuery(`${subject} must return the query that it was given, refined.`)
      }
      if (refined.spec.lock) throw invalidQuery(`${subject} cannot lock.`, 'Lock those rows with a query of their own.')
      return { relation, spec: refined.spec }
    })
    const kept = this.spec.includes.filter(({ relation }) => !given.includes(relation.name))
    return this.#with({ includes: [...kept, ...added] })
  }

  /**
   * Adds the number of related rows, as `repliesCount`, or under another name for those that match a filter.
   *
   * @example users.withCount('tickets', { as: 'open', where: { status: 'open' } })
   */
  withCount<Name extends ToManyName<M>, const Alias extends string = `${Name}Count`>(
    name: Name,
    options?: { readonly as: Alias; readonly where?: Filter<Related<M, Name>> },
  ): Query<M, Plus<R, { [N in Alias]: number }>, As> {
    const { table, counts } = this.spec
    refuseUnknownOptions('withCount()', options ?? {}, ['as', 'where'])
    const relation = table.relation(name)
    const alias: string = options?.as ?? `${name}Count`
    if (!isToMany(relation)) throw invalidQuery(`"${name}" is at most one row, so it has no count.`)
    if (table.find(alias) || table.relations.has(alias))
      throw invalidQuery(`The name "${alias}" is taken.`, 'Give another with { as }.')
    const term = countTerm(
      alias,
      relation,
      options && 'where' in options ? parseFilter(relation.target, options.where) : true,
    )
    return this.#with({ counts: [...counts.filter((other) => other.name !== alias), term] })
  }

  /**
   * Adds to each row whether the visitor may do these with it, in the same query.
   *
   * @example (await tickets.withAllowed('update', 'delete').get(7)).mayUpdate
   */
  withAllowed<A extends Exclude<Action, 'create'>>(
    ...actions: [A, ...A[]]
  ): Query<M, Plus<R, { [N in `may${Capitalize<A>}`]: boolean }>, As> {
    const { table, counts } = this.spec
    const terms = [...new Set(actions)].map(checkAction).map(allowedTerm)
    const taken = terms.find(({ name }) => table.find(name) || table.relations.has(name))
    if (taken) throw invalidQuery(`The name "${taken.name}" is taken.`, 'Filter by allowed() instead.')
    return this.#with({ counts: [...counts.filter(({ name }) => !terms.some((term) => term.name === name)), ...terms] })
  }

  /** Whether the policy lets the visitor do this with any row at all. It needs no query. */
  async may(action: Action): Promise<boolean> {
    return permitted(new Scope(await accessOf(this.caller), this.spec.table), checkAction(action)) !== false
  }

  /** Loads only these fields. Under `sudo()`, it is also the way to a secret one. */
  select<Name extends Exclude<FieldName<M>, 'sudo' extends As ? never : NameWith<M, 'secret'>>>(
    ...names: [Name, ...Name[]]
  ): Query<M, Flat<Picked<M, Name, As> & Omit<R, FieldName<M>>>, As> {
    return this.#with({ selected: [...new Set(names)].map((name) => this.spec.table.column(name)) })
  }

  /** Keeps at most this many rows. */
  limit(count: number): Query<M, R, As> {
    return this.#with({ limit: wholeNumberOf('A limit', count, 0) })
  }

  /** Passes over this many rows first. */
  offset(count: number): Query<M, R, As> {
    return this.#with({ offset: wholeNumberOf('An offset', count, 0) })
  }

  /** Includes the soft-deleted rows that the visitor may restore or purge. */
  withDeleted(): Query<M, R, As> {
    return this.#trash('with')
  }

  /** Keeps only those soft-deleted rows. */
  onlyDeleted(): Query<M, R, As> {
    return this.#trash('only')
  }

  /** Holds the rows that it reads until the transaction ends. With `skipLocked`, it passes over those that others hold. */
  lock(options: { readonly skipLocked?: boolean } = {}): Query<M, R, As> {
    refuseUnknownOptions('lock()', options, ['skipLocked'])
    return this.#with({ lock: options.skipLocked ? 'skip' : 'wait' })
  }

  /** Caches what it reads for this many seconds, or until a write changes it. With 0, it passes the model's cache by. */
  cached(ttl: number): Query<M, R, As> {
    return new Query({ ...this.caller, cacheFor: ttl === 0 ? 0 : positiveOption('cached()', ttl) }, this.spec)
  }

  /** Throws a 400 if a relation, at any depth, has more rows than this to load. It is for when a visitor names them. */
  withAtMost(rows: number): Query<M, R, As> {
    return new Query({ ...this.caller, mostRelated: wholeNumberOf('withAtMost()', rows, 0) }, this.spec)
  }

  /**
   * Reads the rows of every shard key, in the query's order. It comes after the other refinements.
   *
   * @example await notes.where({ pinned: true }).orderBy('-id').acrossShards().page()
   */
  acrossShards(): AcrossShards<M, R> {
    const { table } = this.spec
    if (!table.shardKey) throw invalidQuery(`"${table.name}" is not sharded.`, 'Leave acrossShards() out.')
    return new AcrossShards(this.caller, this.spec)
  }

  /** Says that a bulk write without a filter is meant. */
  everyRow(): Query<M, R, As> {
    return this.#with({ everyRow: true })
  }

  /**
   * Filters and sorts by text, such as a visitor types.
   *
   * @example tickets.matching('author.name = "Ann" and due < "2027-01-01" order by due desc')
   */
  matching(text: string, options?: TextQueryOptions): Query<M, R, As> {
    return this.#with(bindSearch(this.spec, text, options))
  }

  /**
   * A whole query in text, which may also choose columns and group.
   *
   * @example await tickets.query('select authorId, count(id) as n group by authorId having n > 10').all()
   */
  query(text: string, options?: TextQueryOptions): TextResult {
    const bound = bindQuery(this.spec, text, options)
    return 'outputs' in bound ? new Projection<AnyRow>(this.caller, bound) : new Rows<M, AnyRow>(this.caller, bound)
  }

  /**
   * Puts rows with the same values together.
   *
   * @example tickets.groupBy('status', { month: { month: 'createdAt', timeZone } }).aggregate({ n: { count: '*' } })
   */
  groupBy<const G extends readonly Grouping<M>[]>(...groupings: G): Groups<M, Flat<GroupValues<M, G>>> {
    return new Groups(this.caller, projectionOf(this.spec, groupOutputs(this.spec.table, groupings), true))
  }

  /** Several figures about all the rows, in one query. */
  async aggregate<const A extends Aggregates<M>>(aggregates: A): Promise<Figures<M, A>> {
    const spec = projectionOf(this.spec, aggregateOutputs(this.spec.table, aggregates), true)
    return (await new Projection(this.caller, spec).all())[0] as Figures<M, A>
  }

  /** Exact for decimals and whole numbers. Zero when there are no values. */
  sum<P extends Summable<M>>(path: P): Promise<NonNullable<PathValue<M, P>>> {
    return this.#figure({ sum: path })
  }

  /** A string with four more places for decimals, and otherwise a number. Null when there are no values. */
  avg<P extends Summable<M>>(path: P): Promise<Average<PathValue<M, P>>> {
    return this.#figure({ avg: path })
  }

  /** The least value, or null when there is none. */
  min<P extends Path<M>>(path: P): Promise<PathValue<M, P> | null> {
    return this.#figure({ min: path })
  }

  /** The greatest value, or null when there is none. */
  max<P extends Path<M>>(path: P): Promise<PathValue<M, P> | null> {
    return this.#figure({ max: path })
  }

  async #figure<Value>(figure: Aggregates<M>[string]): Promise<Value> {
    return (await this.aggregate({ figure })).figure as Value
  }

  #trash(trash: Trash): Query<M, R, As> {
    const { table } = this.spec
    if (!table.deletedAt)
      throw invalidQuery(`"${table.name}" keeps no deleted rows.`, 'Give the model softDelete: true.')
    return this.#with({ trash })
  }

  #with<Next>(changes: Partial<Spec>): Query<M, Next, As> {
    return new Query(this.caller, { ...this.spec, ...changes })
  }
}
