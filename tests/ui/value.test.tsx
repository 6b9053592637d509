import { field, route } from 'purlin'
import { Value } from 'purlin/ui'
import { expect, test } from 'vitest'
import { sharedApp } from '../support/databases.ts'

const app = sharedApp({
  languages: ['en', 'de'],
  routes: [
    route('/lists', (ctx) => {
      const days = <Value field={field.weekdays()} value={['monday', 'sunday']} />
      const dates = <Value field={field.list(field.date())} value={['2027-01-31']} />
      return ctx.html([days, ' | ', dates], { fragment: true })
    }),
    route('/:number', (ctx) => {
      const props = { field: field.float(), value: Number(ctx.params.number) }
      return ctx.html([<Value brief {...props} />, ' | ', <Value {...props} />], { fragment: true })
    }),
  ],
})

test.each([
  [4 / 3, '1.333 | 1.33333333333333'],
  [12_345.678_91, '12,345.679 | 12,345.67891'],
  [0.000_012_34, '0.0000123 | 0.00001234'],
])('the float %d is rounded where it is brief, and never to nothing', async (number, shown) => {
  expect((await (await app.fetch(`/${number}`)).text()).replace(/<[^>]*>/g, '')).toBe(shown)
})

test("weekdays, and the items of a list, are written in the visitor's language", async () => {
  const html = await (await app.fetch('/lists', { headers: { 'accept-language': 'de' } })).text()
  expect(html.replace(/<[^>]*>/g, '')).toMatch(/^Montag Sonntag +\| 31.01.2027$/)
})
