import { createApp, field, route } from 'purlin'
import { expect, test } from 'vitest'
import { sharedApp } from '../support/databases.ts'

const NOW = new Date('2027-03-01T23:30:00Z')
let use
const app = sharedApp({
  languages: ['en', 'de', 'fr-CA'],
  timeZone: 'Europe/Berlin',
  clock: { now: () => NOW },
  routes: [route('/', (ctx) => ctx.text(use(ctx.format, ctx)))],
})

function fetchWith(work, language = 'en', zone = undefined) {
  use = work
  return app.fetch('/', { headers: { 'accept-language': language, ...(zone && { cookie: `purlin_zone=${zone}` }) } })
}
const shown = async (...args) => (await (await fetchWith(...args)).text()).replace(/[\u00a0\u202f]/g, ' ')

test.each([
  ['en', '12345678901234567.89', '12,345,678,901,234,567.89'],
  ['de', '8.250', '8,250'],
  ['de', -9223372036854775807n, '-9.223.372.036.854.775.807'],
  ['de', '-0.1234567890123456789098765', '-0,1234567890123456789098765'],
  ['en-IN', 1234567.5, '12,34,567.5'],
  ['en', null, ''],
])('in %s the number %s keeps every digit', async (language, value, text) => {
  expect(await shown((format) => format.number(value), language)).toBe(text)
})

test('options round a number, or make it a percentage', async () => {
  expect(await shown((format) => format.number('2.675', { maximumFractionDigits: 2 }))).toBe('2.68')
  expect(await shown((format) => format.number('0.1925', { style: 'percent' }))).toBe('19.25%')
})

test.each([
  ['de', '1234.5', 'EUR', '1.234,50 €'],
  ['en', '12345678901234567.89', 'USD', '$12,345,678,901,234,567.89'],
  ['en', '1.0050', 'USD', '$1.005'],
  ['en', '1200.00', 'JPY', '¥1,200'],
])('in %s, %s %s', async (language, value, currency, text) => {
  expect(await shown((format) => format.money(value, currency), language)).toBe(text)
})

test.each(['Pacific%2FKiritimati', 'Pacific%2FPago_Pago'])(
  'a day and a time of day are not moved by %s',
  async (zone) => {
    const both = (format) => `${format.date('2025-03-01')} ${format.time('09:30:00')}`
    expect(await shown(both, 'de', zone)).toBe('01.03.2025 09:30')
  },
)

test.each([
  [undefined, 'Europe/Berlin 02.03.2027, 00:30'],
  ['Asia%2FKolkata', 'Asia/Kolkata 02.03.2027, 05:00'],
  ['america/new_york', 'America/New_York 01.03.2027, 18:30'],
  ['Mars%2FOlympus', 'Europe/Berlin 02.03.2027, 00:30'],
  ['%E0%A4%A', 'Europe/Berlin 02.03.2027, 00:30'],
])('with the zone cookie %s', async (zone, text) => {
  expect(await shown((format, ctx) => `${ctx.timeZone} ${format.dateTime(NOW)}`, 'de', zone)).toBe(text)
})

test.each([
  ['en-GB,en;q=0.9', 'en-GB 31/01/2027'],
  ['en,en-AU;q=0.5', 'en-AU 31/1/27'],
  ['es-MX', 'en 1/31/27'],
  ['de-AT', 'de-AT 31.01.27'],
  ['fr-FR', 'fr-CA 2027-01-31'],
  ['en-u-ca-buddhist, en-!!', 'en 1/31/27'],
])('the browser %j gets its own region of the language', async (language, text) => {
  expect(await shown((format) => `${format.locale} ${format.date('2027-01-31', 'short')}`, language)).toBe(text)
})

test.each([
  [NOW, 'now'],
  [new Date('2027-03-01T23:26:30Z'), '3 minutes ago'],
  [new Date('2027-03-02T01:30:00Z'), 'in 2 hours'],
  // It is 2 March in Berlin already.
  ['2027-03-01', 'yesterday'],
  [new Date('2027-02-28T22:00:00Z'), '2 days ago'],
  ['2027-01-30', '2 months ago'],
  ['2025-12-31', '2 years ago'],
])('%s is %s', async (value, text) => expect(await shown((format) => format.relative(value))).toBe(text))

test('a reply varies by what shaped it, and stays fit for shared caches', async () => {
  const { headers } = await fetchWith((_format, ctx) => ctx.timeZone, 'en', 'UTC')
  expect([headers.get('vary').split(', ').sort(), headers.get('cache-control')]).toEqual([
    ['accept-language', 'cookie'],
    null,
  ])
})

test.each([
  [(format) => format.number('1,5'), '"1,5" cannot be shown as a number.'],
  [(format) => format.money('1', '€'), '"€" is not a currency.'],
  [(format) => format.date('2027-02-30'), '"2027-02-30" cannot be shown as a date or time.'],
  [(format) => format.time('25:00'), '"25:00" cannot be shown as a date or time.'],
])('a value that is not of its kind is an error (%#)', async (work, problem) => {
  await fetchWith((format) => {
    expect(() => work(format)).toThrow(problem)
    return 'checked'
  }).then(async (response) => expect(await response.text()).toBe('checked'))
})

test("a wrong zone in the app's options stops the start", async () => {
  await expect(createApp({ pages: false, timeZone: 'Berlin' }).routes()).rejects.toThrow('"Berlin" is not known')
})

test.each([
  ['yes', 'Ja'],
  [['in_review', 'yes'], 'In review, Ja'],
  ['no longer offered', 'no longer offered'],
  [null, ''],
])('the choice %j is shown as %j', async (value, text) => {
  expect(await shown((format) => format.choice(field.choice(['in_review', 'yes']), value), 'de')).toBe(text)
})
