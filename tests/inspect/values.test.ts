import { createApp, field, model } from 'purlin'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { onEachDatabase } from '../support/databases.ts'
import { legacyDatabase } from './legacy.ts'

// Each column holds the same three instants, or days, in another spelling. Texts and ids are not in their order.
const EVENTS = `
create table events (
  id SERIAL, plain varchar(30), mixed varchar(40), german varchar(20), created_at bigint, updated_ms bigint,
  julian_date REAL, stamp STAMP, us_day varchar(10), day_number int, iso_day varchar(10), unsure varchar(10),
  start_time varchar(5), price REAL, fee varchar(10), weight REAL, active char(1) default 'Y', is_paid smallint, word varchar(5)
);
create index by_creation on events (created_at);
insert into events values
  (1, '2024-01-02 08:00:00', '2024-01-02T08:00:00Z', '02.01.2024 08:00', 1704182400, 1704182400000, 2460311.8333333335,
    '2024-01-02 08:00:00.000400', '01/02/2024', 20240102, '2024-01-02', '01/02/2024', '08:00', 0.1, '10.00', 0.125, 'Y', 1, 'true'),
  (2, '2023-12-31 23:30:00', '2024-01-01T01:00:00.000+01:30', '31.12.2023 23:30', 1704065400, 1704065400000, 2460310.4791666665,
    '2023-12-31 23:30:00', '12/31/2023', 20231231, '2023-12-31', '03/04/2024', '23:30', 0.2, '9.50', 2, 'N', 0, 'false'),
  (3, '2024-02-13 00:00:00', '2024-02-12T19:00:00-05:00', '13.02.2024 00:00', 1707782400, 1707782400000, 2460353.5,
    '2024-02-13 00:00:00.000000', '02/13/2024', 20240213, '2024-02-13', null, '00:00', 0.30000000000000004, '100.25', 3, 'y', 1, 'true');
insert into events (id, plain, iso_day, active) values (4, '', '', null);
postgres: select setval('events_id_seq', 4);
postgres: do $$ begin execute format('alter database %I set timezone = ''Asia/Tokyo''', current_database()); end $$;
`
const TIMES = ['2024-01-02T08:00Z', '2023-12-31T23:30Z', '2024-02-13T00:00Z'].map((text) => new Date(text))
const DAYS = TIMES.map((time) => time.toISOString().slice(0, 10))

onEachDatabase('values in the spelling of another program', ({ name, url }) => {
  let legacy
  let events
  beforeAll(async () => {
    legacy = await legacyDatabase(url, EVENTS)
    events = (await legacy.inspect()).rows.event
    await legacy.app.migrations.up()
  })
  afterAll(() => legacy.drop())
  const ids = async (query) => (await query.all()).map(({ id }) => id)
  const valuesOf = async (property) => (await events.all()).map((row) => row[property])
  const counts = async (bucket) =>
    (
      await events
        .groupBy({ at: bucket })
        .aggregate({ n: { count: '*' } })
        .all()
    ).map(({ at, n }) => `${at} ${n}`)

  test.each([
    ...['plain', 'mixed', 'german', 'createdAt', 'updatedMs', 'julianDate', 'stamp'].map((property) => [
      property,
      TIMES,
    ]),
    ...['usDay', 'dayNumber', 'isoDay'].map((property) => [property, DAYS]),
  ])('%s is read, filtered, sorted and grouped as the time that it means', async (property, times) => {
    const [middle, first, last] = times
    expect(await valuesOf(property)).toEqual([...times, null])
    expect(await ids(events.orderBy(property))).toEqual([2, 1, 3, 4])
    for (const [condition, expected] of [
      [middle, [1]],
      [null, [4]],
      [{ gt: middle }, [3]],
      [{ gte: middle }, [1, 3]],
      [{ lt: middle }, [2]],
      [{ lte: middle }, [1, 2]],
      [{ in: [first, last] }, [2, 3]],
    ])
      expect(await ids(events.where({ [property]: condition }))).toEqual(expected)
    expect(await ids(events.where({ NOT: { [property]: middle } }))).toEqual([2, 3, 4])
    expect(await events.max(property)).toEqual(last)
    expect(await counts({ year: property })).toEqual(['2023-01-01 1', '2024-01-01 2', 'null 1'])
    if (times === TIMES)
      expect(await counts({ month: property, timeZone: 'Europe/Berlin' })).toEqual([
        '2024-01-01 2',
        '2024-02-01 1',
        'null 1',
      ])
    expect(await events.where({ [property]: { lt: middle } }).updateMany({ weight: 2 })).toBe(1)
  })

  test('a cursor passes a timestamp that is finer than a millisecond once', async () => {
    const seen = []
    for (let page = { next: undefined }; seen.length < 4; seen.push(page.items[0].id))
      page = await events.orderBy('stamp').cursorPage({ size: 1, cursor: page.next })
    expect(seen).toEqual([2, 1, 3, 4])
  })

  test('money in floats and texts is exact, and other floats stay floats', async () => {
    expect(await valuesOf('price')).toEqual(['0.10', '0.20', '0.30', null])
    expect([await events.sum('price'), await events.sum('fee')]).toEqual(['0.60', '119.75'])
    expect(await ids(events.where({ price: '0.30' }))).toEqual([3])
    expect(await ids(events.orderBy('fee'))).toEqual([2, 1, 3, 4])
    expect(await valuesOf('weight')).toEqual([0.125, 2, 3, null])
  })

  test.each(['active', 'isPaid', 'word'])('%s is a boolean', async (property) => {
    expect(await valuesOf(property)).toEqual([true, false, true, null])
    expect(await ids(events.where({ [property]: true }))).toEqual([1, 3])
    expect(
      await events
        .groupBy(property)
        .aggregate({ n: { count: '*' } })
        .all(),
    ).toEqual([
      { [property]: false, n: 1 },
      { [property]: true, n: 2 },
      { [property]: null, n: 1 },
    ])
  })

  test('dates whose day and month could be swapped stay text, with a note', async () => {
    expect(await valuesOf('unsure')).toEqual(['01/02/2024', '03/04/2024', null, null])
    expect(legacy.notes).toEqual([expect.stringMatching(/^events.unsure .*'DD\/MM\/YYYY'.* or .*'MM\/DD\/YYYY'/)])
  })

  test('values are written as their neighbours are', async () => {
    const [at, day] = [new Date('2025-03-04T05:06:07.890Z'), '2025-03-04']
    const times = {
      plain: at,
      german: at,
      createdAt: at,
      updatedMs: at,
      usDay: day,
      dayNumber: day,
      startTime: '07:30',
    }
    const row = await events.create({ ...times, julianDate: at, price: '19.99', fee: '3', isPaid: false })
    expect(row).toMatchObject({
      plain: new Date('2025-03-04T05:06:07Z'),
      julianDate: at,
      active: true,
      startTime: '07:30:00',
    })
    await events.update(row.id, { word: false, price: { increment: '0.02' }, fee: { increment: '0.5' } })
    const columns =
      'plain, german, created_at, updated_ms, us_day, day_number, start_time, price, fee, active, is_paid, word'
    const [stored] = await legacy.run(`select ${columns} from events where id = ${row.id}`)
    expect(stored.join('|')).toBe(
      '2025-03-04 05:06:07|04.03.2025 05:06|1741064767|1741064767890|03/04/2025|20250304|07:30|20.01|3.50|Y|0|false',
    )
    await events.delete(row.id)
  })

  if (name === 'SQLite')
    test('a range of Unix times uses the index of their column', async () => {
      const { text, values } = await events.where({ createdAt: { gte: TIMES[0], lt: TIMES[2] } }).toSql()
      const { rows } = await legacy.app.database.connections
        .get()
        .run({ text: `explain query plan ${text}`, values }, false)
      expect(String(rows)).toContain('by_creation')
    })

  test('the checks find nothing amiss', async () => {
    expect(await legacy.app.check()).toEqual([])
  })
})

test.each([
  [field.integer().storedAs('unixSeconds'), 'Remove storedAs()'],
  [field.date().storedAs('YYYY-MM'), "a pattern like 'DD.MM.YYYY'"],
  [field.instant().storedAs('unix'), 'unixSeconds'],
  [field.boolean().storedAs({ true: "o'k", false: 'no' }), 'two words'],
])('a spelling that does not suit its field is refused (%#)', (value, fix) => {
  expect(() => createApp({ models: [model('thing', { value })], env: {} }).database).toThrow(fix)
})
