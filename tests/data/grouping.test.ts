import { field, model } from 'purlin'
import { beforeAll, expect, test } from 'vitest'
import { onEachDatabase, sharedApp } from '../support/databases.ts'
import { collect, each, inTimeZone } from './support.ts'

const Shop = model('shop', {
  city: field.text(),
  get sales() {
    return field.many(Sale)
  },
})
const Sale = model('sale', {
  shop: field.ref(Shop).optional(),
  paid: field.boolean(),
  amount: field.decimal({ precision: 8, scale: 2 }).optional(),
  items: field.integer(),
})
const Event = model('event', { at: field.instant().optional(), on: field.date().optional() })

const ZONES = ['UTC', 'Europe/Berlin', 'America/New_York', 'Asia/Kathmandu', 'Australia/Lord_Howe', 'Pacific/Apia']
/** Days on which a zone's clocks change, or a week, a month or a year ends. */
const EDGES = [
  '1969-12-31',
  '2011-12-30',
  '2024-02-29',
  '2026-12-31',
  '2027-03-14',
  '2027-03-28',
  '2027-10-03',
  '2027-10-31',
]
const MOMENTS = EDGES.flatMap((day) =>
  Array.from({ length: 192 }, (_, quarter) => Date.parse(day) + (quarter - 48) * 900_000).flatMap((ms) => [ms - 1, ms]),
).map((ms) => new Date(ms))

function startOf(period, date) {
  if (period === 'day') return date
  if (period !== 'week') return period === 'month' ? `${date.slice(0, 7)}-01` : `${date.slice(0, 4)}-01-01`
  const day = new Date(date)
  day.setUTCDate(day.getUTCDate() - ((day.getUTCDay() + 6) % 7))
  return day.toISOString().slice(0, 10)
}

function tally(dates) {
  return [...new Set(dates)].sort().map((start) => ({ start, n: dates.filter((date) => date === start).length }))
}

onEachDatabase('grouping', ({ url }) => {
  const app = sharedApp({ database: url, models: [Shop, Sale, Event] })
  const sales = () => app.db(Sale)
  const byShop = () =>
    sales()
      .groupBy('shopId')
      .aggregate({ n: { count: '*' }, total: { sum: 'amount' } })

  beforeAll(async () => {
    await app.db(Shop).createMany(['Oslo', 'oslo', 'Oslo', 'Empty'].map((city) => ({ city })))
    const rows = [
      [1, true, '9.00', 1],
      [1, false, '0.10', 2],
      [1, true, null, 2],
      [2, true, '100.00', 4],
      [3, false, '-20.00', 1],
      [null, false, null, 1],
    ]
    await sales().createMany(rows.map(([shopId, paid, amount, items]) => ({ shopId, paid, amount, items })))
    await app.db(Event).createMany([{}, ...MOMENTS.map((at) => ({ at, on: at.toISOString().slice(0, 10) }))])
  })

  test('figures keep the type of their field, and skip empty values', async () => {
    const figures = {
      rows: { count: '*' },
      priced: { count: 'amount' },
      sizes: { countDistinct: 'items' },
      total: { sum: 'amount' },
      mean: { avg: 'amount' },
      meanItems: { avg: 'items' },
      least: { min: 'amount' },
      most: { max: 'items' },
    }
    expect(await sales().where({ shopId: 1 }).aggregate(figures)).toEqual({
      ...{ rows: 3, priced: 2, sizes: 2, total: '9.10' },
      ...{ mean: '4.550000', meanItems: 5 / 3, least: '0.10', most: 2 },
    })
    expect(await sales().where({ shopId: 4 }).aggregate(figures)).toEqual({
      ...{ rows: 0, priced: 0, sizes: 0, total: '0.00' },
      ...{ mean: null, meanItems: null, least: null, most: null },
    })
    expect(await sales().orderBy('-items').limit(2).sum('items')).toBe(6)
    expect(await app.db(Shop).max('salesCount')).toBe(3)
  })

  test('groups come in the order of their values, the empty one last', async () => {
    const groups = sales()
      .groupBy({ city: 'shop.city' }, 'paid')
      .aggregate({ items: { sum: 'items' } })
    expect(await groups.all()).toEqual([
      { city: 'Oslo', paid: false, items: 3 },
      { city: 'Oslo', paid: true, items: 3 },
      { city: 'oslo', paid: true, items: 4 },
      { city: null, paid: false, items: 1 },
    ])
  })

  test('having and orderBy compare figures as numbers', async () => {
    expect(await each('total', byShop().orderBy('-total'))).toEqual(['100.00', '9.10', '0.00', '-20.00'])
    expect(await each('shopId', byShop().having({ total: { gt: '9.09' } }))).toEqual([1, 2])
    expect(await each('shopId', byShop().having({ total: { in: ['0', '100'] } }))).toEqual([2, null])
    expect(await each('shopId', byShop().having({ OR: [{ n: { gt: 1 } }, { total: '-20' }] }))).toEqual([1, 3])
    const means = byShop().aggregate({ mean: { avg: 'amount' }, each: { avg: 'items' } })
    expect(await each('shopId', means.having({ mean: { lt: '4.56' }, each: { gt: 1.5 } }))).toEqual([1])
  })

  test('groups are counted, paged and streamed', async () => {
    const groups = byShop().orderBy('-n', 'total')
    const all = await groups.all()
    expect(await groups.page({ number: 2, size: 3 })).toEqual({ items: all.slice(3), total: 4, pages: 2 })
    expect(await groups.offset(1).limit(2).all()).toEqual(all.slice(1, 3))
    const { next } = await groups.cursorPage({ size: 2 })
    expect(await groups.cursorPage({ cursor: next })).toMatchObject({ items: all.slice(2), next: null })
    expect(await app.db.transaction(() => collect(groups.stream()))).toEqual(all)
  })

  test.each(ZONES)('instants fall into the days, weeks, months and years of %s', async (timeZone) => {
    const format = new Intl.DateTimeFormat('sv', { timeZone, dateStyle: 'short' })
    const dates = MOMENTS.map((moment) => format.format(moment))
    for (const period of ['day', 'week', 'month', 'year']) {
      const groups = app.db(Event).groupBy({ start: { [period]: 'at', timeZone } })
      const found = await inTimeZone('Asia/Tokyo', () => groups.aggregate({ n: { count: '*' } }).all())
      expect(found).toEqual([...tally(dates.map((date) => startOf(period, date))), { start: null, n: 1 }])
    }
  })

  test('a date is in no zone', async () => {
    const weeks = app.db(Event).groupBy({ start: { week: 'on', timeZone: 'America/New_York' } })
    const expected = tally(MOMENTS.map((moment) => startOf('week', moment.toISOString().slice(0, 10))))
    const since = weeks.aggregate({ n: { count: '*' } }).having({ start: { gte: '1970-01-01' } })
    expect(await since.all()).toEqual(expected.slice(1))
  })

  test('what cannot be worked out is refused by name', async () => {
    await expect(sales().sum('paid')).rejects.toThrow('There is no sum of "paid".')
    await expect(sales().aggregate({ n: { countDistinct: '*' } })).rejects.toThrow('There is no countDistinct of "*".')
    expect(() => sales().groupBy({ month: { month: 'items' } })).toThrow('neither a date nor an instant')
    expect(() => app.db(Event).groupBy({ day: { day: 'at', timeZone: 'Mars/Base' } })).toThrow('not a time zone')
    expect(() => byShop().having({ totl: '1' })).toThrow('Did you mean "total"?')
    expect(() => byShop().aggregate({ n: { count: 'id' } })).toThrow('The name "n" is taken.')
  })
})
