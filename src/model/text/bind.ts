import { refuseUnknownOptions } from '../../core/options.ts'
import { within } from '../paging/listing.ts'
import { type Ordering, totalOrder } from '../query/order.ts'
import { narrowed, type Spec } from '../query/spec.ts'
import { sortable, type Term, termNames } from '../query/term.ts'
import { distinctlyNamed } from '../summary/groups.ts'
import { type Output, plainOutput } from '../summary/outputs.ts'
import { outputTerm, type ProjectionSpec } from '../summary/projection.ts'
import { offsetReader } from '../summary/time-zones.ts'
import { Binder, spelling } from './binder.ts'
import { parseQuery } from './parser.ts'
import type { Syntax, Value } from './syntax.ts'

export interface TextQueryOptions {
  /** The zone of days, periods and times that name none. Default: `UTC`. */
  readonly timeZone?: string | undefined
}

function read(text: string, options: TextQueryOptions = {}): { syntax: Syntax; binder: Binder } {
  refuseUnknownOptions('A text query', options, ['timeZone'])
  const { timeZone = 'UTC' } = options
  if (timeZone !== 'UTC') offsetReader(timeZone)
  return { syntax: parseQuery(text), binder: new Binder(text, timeZone) }
}

/** A query in text that keeps the rows' shape. */
export function bindSearch(spec: Spec, text: string, options?: TextQueryOptions): Spec {
  const { syntax, binder } = read(text, options)
  if (syntax.reshapesAt !== undefined)
    binder.fail(syntax.reshapesAt, 'This search can filter and sort, but not select or group.')
  return bindRows(spec, syntax, binder)
}

export function bindQuery(spec: Spec, text: string, options?: TextQueryOptions): Spec | ProjectionSpec {
  const { syntax, binder } = read(text, options)
  return syntax.reshapesAt === undefined ? bindRows(spec, syntax, binder) : bindProjection(spec, syntax, binder)
}

function filtered(spec: Spec, { where }: Syntax, binder: Binder): Spec {
  return where ? narrowed(spec, binder.where(spec.table, where)) : spec
}

function bindRows(spec: Spec, syntax: Syntax, binder: Binder): Spec {
  const { orderBy, limit, offset = 0 } = syntax
  const order = orderBy?.map(({ value, descending }) => {
    const term = spec.counts.find(({ name }) => name === spelling(value)) ?? binder.term(spec.table, value)
    return { term: binder.at(value.at, () => sortable(term)), descending }
  })
  // The text can narrow the caller's own limit, but never widen it.
  return { ...filtered(spec, syntax, binder), order: order ?? spec.order, ...within(spec, offset, limit) }
}

function bindProjection(spec: Spec, syntax: Syntax, binder: Binder): ProjectionSpec {
  const { table } = spec
  const { groupBy = [], orderBy = [], having, limit, offset = 0, reshapesAt = 0 } = syntax
  const selected = syntax.select ?? groupBy.map((value) => ({ value, alias: undefined }))
  const outputs: Output[] = selected.map(({ value, alias }) => binder.output(table, value, alias ?? spelling(value)))
  const values = selected.map(({ value }) => value)
  binder.at(reshapesAt, () => distinctlyNamed(outputs))

  function refuseMisspeltAlias({ path, call, at }: Value): void {
    const name = !call && path.length === 1 ? path[0]?.value : undefined
    if (name === undefined || termNames(table).includes(name) || table.relations.has(name)) return
    const aliases = selected.flatMap(({ alias }) => alias ?? [])
    binder.fail(at, table.unknownField(name, [...aliases, ...termNames(table)]).message)
  }

  /** The position of a value among the outputs. One that was not selected is added, unseen. */
  function positionOf(value: Value): number {
    const byAlias = selected.findIndex(({ alias }) => alias === spelling(value))
    const known = byAlias === -1 ? values.findIndex((other) => spelling(other) === spelling(value)) : byAlias
    if (known !== -1) return known
    refuseMisspeltAlias(value)
    values.push(value)
    return outputs.push({ ...binder.output(table, value, spelling(value)), hidden: true }) - 1
  }
  const termOf = (value: Value): Term => outputTerm(outputs, positionOf(value))
  const sortTermOf = (value: Value): Term => binder.at(value.at, () => sortable(termOf(value)))

  const groups = groupBy.map((value) => {
    sortTermOf(value)
    if (outputs[positionOf(value)]?.reduce)
      binder.fail(value.at, `Rows cannot be grouped by ${spelling(value)}, which is a figure about a group.`)
    return positionOf(value)
  })
  const condition = having ? binder.having(having, termOf) : true
  const order: Ordering[] = orderBy.map(({ value, descending }) => ({ term: sortTermOf(value), descending }))

  const grouped = groups.length > 0 || outputs.some(({ reduce }) => reduce)
  if (having && !grouped)
    binder.fail(reshapesAt, '"having" tests groups, but this query has none.', 'Use "where", or add "group by".')
  for (const [at, value] of values.entries()) {
    if (!grouped || outputs[at]?.reduce || groups.includes(at)) continue
    binder.fail(
      value.at,
      `"${spelling(value)}" can differ within a group.`,
      'Add it to "group by", or use it in a function such as max().',
    )
  }
  for (const { term, descending } of grouped ? [] : totalOrder(order.length > 0 ? [] : spec.order, table.key)) {
    outputs.push({ ...plainOutput(term.name, term), hidden: true })
    order.push({ term: outputTerm(outputs, outputs.length - 1), descending })
  }
  return { rows: filtered(spec, syntax, binder), outputs, grouped, having: condition, order, limit, offset }
}
