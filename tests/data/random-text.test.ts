import fc from 'fast-check'
import { TextQueryError } from 'purlin'
import { beforeAll, expect, test } from 'vitest'
import { actor, onEachDatabase, sharedApp } from '../support/databases.ts'
import { matches, sorted } from './random/evaluate.ts'
import { queryText } from './random/print.ts'
import { paths, queries } from './random/queries.ts'
import { MODELS, options, ROWS, RUNS, SEED, store } from './random/world.ts'
import { each } from './support.ts'

const WORDS =
  `select where group by having order limit offset and or not in is null between like contains has some every
  no as desc distinct count( sum( avg( min( day( week( ( ) , . * = != < >= 0 -1 1.5 1e999 99999999999999999999 true "a"
  "" "2027-01-01" "Europe/Berlin" " ' \` \\ ; \0 \ud83d 😀 id name price at done team watchers watchersCount __proto__
  constructor`.split(/[ \n]+/)
const word = fc.constantFrom(...WORDS)

const path = fc.constantFrom(...paths('task', 1))
const call = (...names) => fc.tuple(fc.constantFrom(...names), path).map(([name, inner]) => `${name}(${inner})`)
const summaries = fc
  .tuple(fc.oneof(path, path, call('day', 'week', 'year')), call('count', 'sum', 'avg', 'min', 'max'), fc.nat(3))
  .map(
    ([group, figure, n]) =>
      `select ${group} as g, ${figure} as f group by g having f > ${n} or f is null order by f desc`,
  )

/** A query with a few of its words dropped, replaced or added to, which gets further than pure noise does. */
const damaged = fc
  .tuple(
    fc.oneof(
      summaries,
      queries()
        .filter(({ model }) => model === 'task')
        .map(queryText),
    ),
    fc.array(fc.tuple(fc.nat(), fc.nat(1), fc.array(word, { maxLength: 1 })), { maxLength: 2 }),
  )
  .map(([text, edits]) => {
    const words = text.split(' ')
    for (const [at, dropped, added] of edits) words.splice(at % words.length, dropped, ...added)
    return words.join(' ')
  })

const noise = fc.oneof(
  fc.string({ unit: 'binary' }),
  fc.array(word).map((words) => words.join(' ')),
)

onEachDatabase('random text queries', ({ url }) => {
  const app = sharedApp({ database: url, ...options })
  const rowsOf = (model) => app.dbAs(actor(1))(MODELS[model])
  beforeAll(() => store(app.db))

  test('mean what the filter that they were printed from means', () => {
    const holds = async (query) => {
      const rows = sorted(
        ROWS[query.model].filter((row) => matches(row, query.filter)),
        query.order,
      )
      expect(await each('id', rowsOf(query.model).matching(queryText(query)))).toEqual(await each('id', rows))
    }
    return fc.assert(fc.asyncProperty(queries(), holds), { seed: SEED + 1, numRuns: RUNS })
  })

  test('either run, or are refused with a place in the text', async () => {
    const outcomes = { ran: 0, refused: 0 }
    async function holds(text) {
      let query
      try {
        query = rowsOf('task').query(text)
      } catch (error) {
        expect(error).toBeInstanceOf(TextQueryError)
        expect(error.column).toBeLessThanOrEqual([...text.split('\n')[error.line - 1]].length + 1)
        outcomes.refused++
        return
      }
      expect(await query.all()).toHaveLength(await query.count())
      outcomes.ran++
    }
    await fc.assert(fc.asyncProperty(fc.oneof(noise, damaged, damaged), holds), { seed: SEED, numRuns: RUNS * 4 })
    expect(Math.min(outcomes.ran, outcomes.refused)).toBeGreaterThan(RUNS / 4)
  })
})
