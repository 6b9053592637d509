import { type Flat, isPlainObject } from '../../core/objects.ts'
import { suggest } from '../../core/suggest.ts'
import type { AnyModel } from '../model.ts'
import { wholeNumberOf } from '../paging/listing.ts'
import { allOf, invalidQuery } from '../query/condition.ts'
import { parseOrder } from '../query/order.ts'
import { parseCombined } from '../query/parse-filter.ts'
import { parseTests } from '../query/parse-test.ts'
import { sortable, type Term, termAt } from '../query/term.ts'
import type { Sort } from '../query-types.ts'
import type { Table } from '../schema/table.ts'
import { bucketOutput, PERIODS } from './buckets.ts'
import { AGGREGATES, aggregateOutput, type Output, plainOutput } from './outputs.ts'
import { outputTerm, Projection, type ProjectionSpec } from './projection.ts'
import type { Aggregates, Figures, Having } from './types.ts'

/** Reads an object such as `{ sum: 'cost' }`, which names exactly one of `words`. */
function choice<Word extends string>(
  name: string,
  given: unknown,
  words: readonly Word[],
  extra?: string,
): [Word, string] {
  const [entry, ...others] = isPlainObject(given) ? Object.entries(given).filter(([word]) => word !== extra) : []
  if (entry && others.length === 0 && words.includes(entry[0] as Word)) return entry as [Word, string]
  if (isPlainObject(given)) {
    const known: string[] = [...words, ...(extra ? [extra] : [])]
    const unknown = Object.keys(given).find((word) => !known.includes(word))
    if (unknown) throw invalidQuery(`"${name}" cannot be worked out with "${unknown}".`, suggest(unknown, known))
  }
  throw invalidQuery(
    `"${name}" does not say what to work out.`,
    `Give one of ${words.join(', ')} with a field, like { ${words[0]}: 'id' }.`,
  )
}

export function groupOutputs(table: Table, groupings: readonly unknown[]): Output[] {
  const entries = groupings.flatMap((given) =>
    isPlainObject(given) ? Object.entries(given) : [[String(given), given] as const],
  )
  if (entries.length === 0)
    throw invalidQuery('groupBy() needs something to group by.', 'For totals alone, use aggregate().')
  return distinctlyNamed(
    entries.map(([name, given]) => {
      if (!isPlainObject(given)) return plainOutput(name, sortable(termAt(table, given as string)))
      const [period, path] = choice(name, given, PERIODS, 'timeZone')
      return bucketOutput(name, period, termAt(table, path), given.timeZone as string | undefined)
    }),
  )
}

export function aggregateOutputs(table: Table, aggregates: object): Output[] {
  const entries = Object.entries(aggregates)
  if (entries.length === 0)
    throw invalidQuery('aggregate() needs something to work out.', "Give it { n: { count: '*' } }.")
  return entries.map(([name, given]) => {
    const [aggregate, path] = choice(name, given, AGGREGATES)
    return aggregateOutput(name, aggregate, path === '*' ? undefined : termAt(table, path))
  })
}

export function distinctlyNamed(outputs: Output[]): Output[] {
  const names = outputs.filter(({ hidden }) => !hidden).map(({ name }) => name)
  const taken = names.find((name, at) => names.indexOf(name) < at || name === '__proto__')
  if (taken) throw invalidQuery(`The name "${taken}" is taken.`, 'Give each column of the result a name of its own.')
  return outputs
}

/** A query's rows in groups. Made by `groupBy()`. Without an order, groups come in that of their own values. */
export class Groups<M extends AnyModel, R> extends Projection<R> {
  /**
   * Adds figures about each group.
   *
   * @example .aggregate({ n: { count: '*' }, total: { sum: 'cost' } })
   */
  aggregate<const A extends Aggregates<M>>(aggregates: A): Groups<M, Flat<R & Figures<M, A>>> {
    return this.#with({
      outputs: distinctlyNamed([...this.spec.outputs, ...aggregateOutputs(this.spec.rows.table, aggregates)]),
    })
  }

  /** Keeps the groups that match. */
  having(filter: Having<R>): Groups<M, R> {
    const condition = parseCombined(filter, (name, tests) => parseTests(this.#term(name), tests))
    return this.#with({ having: allOf([this.spec.having, condition]) })
  }

  orderBy(...sorts: Sort<keyof R & string>[]): Groups<M, R> {
    return this.#with({ order: parseOrder(sorts, (name) => this.#term(name)) })
  }

  limit(count: number): Groups<M, R> {
    return this.#with({ limit: wholeNumberOf('A limit', count, 0) })
  }

  offset(count: number): Groups<M, R> {
    return this.#with({ offset: wholeNumberOf('An offset', count, 0) })
  }

  #term(name: string): Term {
    const names = this.spec.outputs.map((output) => output.name)
    if (names.includes(name)) return outputTerm(this.spec.outputs, names.indexOf(name))
    throw invalidQuery(`The groups have no "${name}".`, suggest(name, names))
  }

  #with<Next>(changes: Partial<ProjectionSpec>): Groups<M, Next> {
    return new Groups(this.caller, { ...this.spec, ...changes })
  }
}
