import fc from 'fast-check'
import { Form, field, form, model, policy, route } from 'purlin'
import { describe, expect, test } from 'vitest'
import { sharedApp } from '../support/databases.ts'
import { echo, errorsIn, outcome } from './support.tsx'

const Typed = form(
  {
    price: field.money({ currency: 'EUR', max: '99999999.50' }).optional(),
    weight: field.decimal({ precision: 20, scale: 3 }).optional(),
    count: field.integer().optional(),
    day: field.date({ min: '2000-01-31' }).optional(),
    time: field.time().optional(),
    start: field.instant().optional(),
  },
  { controls: { day: { control: 'text' } } },
)
const Event = model('event', {
  price: field.decimal({ precision: 20, scale: 3 }),
  day: field.date(),
  start: field.instant(),
})
const EventForm = form(Event, ['price', 'day', 'start'], { controls: { day: { control: 'text' } } })
const LANGUAGES = ['de', 'fr', 'ar', 'hi', 'ja', 'pl', 'es']

const app = sharedApp({
  models: [Event],
  policies: [policy(Event, { public: { read: true, update: true } })],
  translations: Object.fromEntries(LANGUAGES.map((tag) => [tag, {}])),
  routes: [
    echo('/typed', Typed),
    route('/events/:id', {
      get: async (ctx) => <Form of={EventForm.edit(await ctx.db(Event).get(ctx.params.id))} />,
      post: (ctx) =>
        EventForm.submit(ctx, { valid: async (values) => ctx.json(await ctx.db(Event).update(ctx.params.id, values)) }),
    }),
  ],
})

function visitor(language, zone = 'UTC') {
  const client = app.client()
  client.cookies.set('purlin_zone', zone)
  const options = { headers: { 'accept-language': language } }
  return {
    client,
    get: (path) => client.get(path, options),
    submit: (page, values) => client.submit(page, values, options),
  }
}

async function typed(language, name, text, zone) {
  return (await outcome(await visitor(language, zone).submit('/typed', { [name]: text })))[name]
}

describe('a number', () => {
  test.each([
    ['de', '1.234,50', '1234.50'],
    ['de', '1234.50', '1234.50'],
    ['de', ' 1 234,5 € ', '1234.50'],
    ['de', '1.234.567', '1234567.00'],
    ['de', '−,5', '-0.50'],
    ['de-CH', '1’234.50', '1234.50'],
    ['fr', '1\u202F234,50', '1234.50'],
    ['en', 'EUR 1,234.50', '1234.50'],
    ['en', '1,234', '1234.00'],
    ['hi', '12,34,567.5', '1234567.50'],
    ['ar-EG', '١٬٢٣٤٫٥', '1234.50'],
    ['ja', '１２３４．５', '1234.50'],
  ])('in %s, %j is %s', async (language, text, value) => {
    expect(await typed(language, 'price', text)).toBe(value)
  })

  test.each(['1,5', '1.234,50', '12,34', '$5', '1 2', '1_000', '--1', '5 apples'])(
    'in English, %j is not guessed at',
    async (text) => {
      expect(await typed('en', 'price', text)).toBe('Enter a number, like 1234.5.')
    },
  )

  test('that could be two is refused with both, and either can then be typed', async () => {
    expect(await typed('de', 'weight', '1.234')).toMatch(/1234 .* 1,234/)
    expect(await typed('de', 'count', '1.000')).toMatch(/1000 .* 1,000/)
    expect(await typed('de', 'weight', '1,234')).toBe('1.234')
    expect(await typed('de', 'weight', '0.234')).toBe('0.234')
  })

  test('past a bound names the bound as the visitor writes it', async () => {
    expect(await typed('de', 'price', '100000000')).toContain('99.999.999,50\u00A0€')
    expect(await typed('en-GB', 'day', '1999-01-01')).toBe('The least allowed is 31 Jan 2000.')
  })

  test('is shown in German as 8,25, is kept when untouched, and can be replaced', async () => {
    const event = await app.db(Event).create({ price: '8.25', day: '2027-02-01', start: new Date(0) })
    const { get, submit } = visitor('de')
    expect(await (await get(`/events/${event.id}`)).text()).toMatch(/value="8,250".*value="01.02.2027"/)
    expect((await (await submit(`/events/${event.id}`)).json()).price).toBe('8.250')
    expect((await (await submit(`/events/${event.id}`, { price: '1.234,50' })).json()).price).toBe('1234.500')
  })
})

describe('a date', () => {
  test.each([
    ['de', '1.2.2027'],
    ['de', '1. Februar 2027'],
    ['fr', '01/02/2027'],
    ['fr', '1er févr. 2027'],
    ['pl', '1 lutego 2027'],
    ['es', '1 de febrero de 2027'],
    ['en-GB', '01/02/2027'],
    ['en-US', '2/1/2027'],
    ['en', 'Feb 1st, 2027'],
    ['ja', '2027年2月1日'],
    ['ar-EG', '١/٢/٢٠٢٧'],
    ['de', '2027-02-01'],
  ])('in %s, %j is the first of February', async (language, text) => {
    expect(await typed(language, 'day', text)).toBe('2027-02-01')
  })

  test('whose order the locale does not settle is refused, unless only one order is a date', async () => {
    expect(await typed('en', 'day', '01/02/2027')).toMatch(/could be 2027-02-01 or 2027-01-02/)
    expect(await typed('de', 'day', '01/02/2027')).toMatch(/2027-02-01 .* 2027-01-02/)
    expect(await typed('en', 'day', '31/01/2027')).toBe('2027-01-31')
  })

  test.each(['1/2/27', '2027-02-30', 'Ju 1 2027', 'tomorrow'])('%j is not one', async (text) => {
    expect(await typed('en-US', 'day', text)).toBe('Enter a date, like 2027-01-31.')
  })
})

test.each([
  ['9.30', '09:30:00'],
  ['21h05', '21:05:00'],
  ['12 am', '00:00:00'],
  ['9:30:15 PM', '21:30:15'],
  ['0930', '09:30:00'],
  ['24:00', 'Enter a time, like 09:30.'],
])('the time %j gives %j', async (text, result) => {
  expect(await typed('en', 'time', text)).toBe(result)
})

describe('a date and time', () => {
  test("is read in the visitor's zone, unless it names its own", async () => {
    expect(await typed('en', 'start', '2025-07-01T00:30', 'Asia/Kolkata')).toBe('2025-06-30T19:00:00.000Z')
    expect(await typed('de', 'start', '1.7.2025, 00:30', 'Europe/Berlin')).toBe('2025-06-30T22:30:00.000Z')
    expect(await typed('en', 'start', '2025-07-01T00:30:00Z', 'Asia/Kolkata')).toBe('2025-07-01T00:30:00.000Z')
  })

  test('that the clocks skip is refused, and one that comes twice is asked about', async () => {
    expect(await typed('en', 'start', '2027-03-28T02:30', 'Europe/Berlin')).toMatch(/skip this time/)
    const { submit } = visitor('en', 'Europe/Berlin')
    const asked = await submit('/typed', { start: '2027-10-31T02:30' })
    expect(errorsIn(await asked.text()).start).toMatch(/show this time twice/)
    const meant = async (offset) => (await (await submit(asked, { start: ['2027-10-31T02:30', offset] })).json()).start
    expect([await meant(7200), await meant(3600)]).toEqual(['2027-10-31T00:30:00.000Z', '2027-10-31T01:30:00.000Z'])
  })

  test('is read as it was shown, although the language and the zone changed while the form was open', async () => {
    const page = await visitor('de', 'Europe/Berlin').get('/typed')
    const response = await visitor('en', 'Asia/Tokyo').submit(page, { start: '2027-01-31T09:30', weight: '1,234' })
    expect(await response.json()).toMatchObject({ start: '2027-01-31T08:30:00.000Z', weight: '1.234' })
  })
})

test('whatever a form shows, in any locale and zone, it reads back as the same value', async () => {
  const locales = fc.constantFrom('en', 'en-US', 'en-IN', 'de-CH', 'fr-CA', 'ar-EG', ...LANGUAGES)
  const zones = fc.constantFrom('Europe/Berlin', 'Australia/Lord_Howe', 'America/St_Johns', 'Asia/Kathmandu')
  const seconds = fc.oneof(fc.integer({ min: 0, max: 2e9 }), fc.constant(Date.parse('2027-10-31T01:30Z') / 1000))
  await fc.assert(
    fc.asyncProperty(locales, zones, fc.integer(), seconds, async (locale, zone, units, second) => {
      const start = new Date(second * 1000)
      const values = { price: (units / 1000).toFixed(3), day: start.toISOString().slice(0, 10), start }
      const [shown, other] = await app
        .db(Event)
        .createMany([values, { price: '1', day: '1999-01-01', start: new Date(1) }])
      const { client, get } = visitor(locale, zone)
      // Sent without its basis and to another row, so that nothing counts as untouched.
      const page = (await (await get(`/events/${shown.id}`)).text())
        .replace('"_basis"', '""')
        .replace(/action="[^"]*"/, `action="/events/${other.id}"`)
      await client.submit(Object.defineProperty(new Response(page), 'url', { value: 'http://localhost/' }))
      expect(await app.db(Event).get(other.id)).toEqual({ ...shown, id: other.id })
    }),
    { seed: 5, numRuns: 60 },
  )
})
