import fc from 'fast-check'
import { beforeAll, expect, test } from 'vitest'
import { actor, onEachDatabase, sharedApp } from '../support/databases.ts'
import { compare, matches, sorted, unitsOf, valueAt } from './random/evaluate.ts'
import { filters, orders, paths, queries } from './random/queries.ts'
import { MODELS, options, RELATIONS, ROWS, RUNS, SEED, store } from './random/world.ts'

const idsOf = (rows) => rows.map(({ id }) => id)
const evaluate = (rows, { filter, order }) =>
  sorted(
    rows.filter((row) => matches(row, filter)),
    order,
  )
const check = (arbitrary, share, holds) =>
  fc.assert(fc.asyncProperty(arbitrary, holds), { seed: SEED, numRuns: RUNS * share })

test('the random filters are neither mostly empty nor mostly all', () => {
  const partial = fc.sample(queries(), { seed: SEED, numRuns: RUNS }).filter((query) => {
    const { length } = evaluate(ROWS[query.model], query)
    return length > 0 && length < ROWS[query.model].length
  })
  expect(partial.length).toBeGreaterThan(RUNS / 2)
})

onEachDatabase('random queries, under a policy,', ({ url }) => {
  const app = sharedApp({ database: url, ...options })
  const rowsOf = (model) => app.dbAs(actor(1))(MODELS[model])
  const build = ({ model, filter, order }) =>
    rowsOf(model)
      .select('id')
      .where(filter)
      .orderBy(...order)
  const expected = (query) => evaluate(ROWS[query.model], query)
  beforeAll(() => store(app.db))

  test('give the rows and numbered pages that plain evaluation gives', () => {
    const paged = queries(() => ({ number: fc.integer({ min: 1, max: 3 }), size: fc.integer({ min: 1, max: 6 }) }))
    return check(paged, 1, async ({ number, size, ...query }) => {
      const ids = idsOf(expected(query))
      expect(idsOf(await build(query).all())).toEqual(ids)
      const { items, ...figures } = await build(query).page({ number, size })
      expect(idsOf(items)).toEqual(ids.slice((number - 1) * size, number * size))
      expect(figures).toEqual({ total: ids.length, pages: Math.ceil(ids.length / size) })
    })
  })

  test('are walked by cursor, forwards and back', () => {
    const paged = queries((model) => ({ filter: filters(model, 1), size: fc.integer({ min: 2, max: 7 }) }))
    return check(paged, 0.5, async ({ size, ...query }) => {
      const pageAt = (cursor) => build(query).cursorPage({ size, cursor })
      const pages = [await pageAt()]
      while (pages.at(-1).next && pages.length < 30) pages.push(await pageAt(pages.at(-1).next))
      expect(pages.flatMap(({ items }) => idsOf(items))).toEqual(idsOf(expected(query)))
      for (const [at, { previous }] of pages.slice(1).entries()) expect(await pageAt(previous)).toEqual(pages[at])
    })
  })

  test("load each parent's own window of related rows", () => {
    const included = (model) => {
      const many = Object.entries(RELATIONS[model]).filter(([, relation]) => relation.many)
      const window = { offset: fc.nat(1), limit: fc.nat(3) }
      const choices = many.map(([name, { to }]) =>
        fc.record({ name: fc.constant(name), filter: filters(to, 1), order: orders(to), ...window }),
      )
      return { filter: filters(model, 0), inner: fc.oneof(...choices) }
    }
    return check(queries(included), 0.25, async ({ inner, ...query }) => {
      const { name, filter, order, offset, limit } = inner
      const refine = (rows) =>
        rows
          .where(filter)
          .orderBy(...order)
          .offset(offset)
          .limit(limit)
      const loaded = await build(query).with(name, refine).all()
      expect(loaded.map((row) => idsOf(row[name]))).toEqual(
        expected(query).map((row) => idsOf(evaluate(row[name], inner).slice(offset, offset + limit))),
      )
    })
  })

  test('group and sum as plain evaluation does', () => {
    const grouped = queries((model) => ({ filter: filters(model, 1), path: fc.constantFrom(...paths(model, 1)) }))
    return check(grouped, 0.25, async ({ path, ...query }) => {
      const figures = { n: { count: '*' }, total: { sum: 'wide' }, latest: { max: 'at' } }
      const groups = await rowsOf(query.model).where(query.filter).groupBy({ by: path }).aggregate(figures).all()
      const rows = expected(query)
      const sameAs = (value) => (row) => {
        const own = valueAt(row, path)
        return own === null || value === null ? own === value : compare(path, own, value) === 0
      }
      expect(groups.reduce((sum, { n }) => sum + n, 0)).toBe(rows.length)
      for (const { by, n, total, latest } of groups) {
        const members = rows.filter(sameAs(by))
        expect([n, unitsOf(total), latest]).toEqual([
          members.length,
          members.reduce((sum, { wide }) => sum + unitsOf(wide ?? '0'), 0n),
          sorted(members, ['-at'])[0].at,
        ])
      }
    })
  })
})
