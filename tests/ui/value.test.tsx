import { field, route } from 'purlin'
import { Value } from 'purlin/ui'
import { expect, test } from 'vitest'
import { sharedApp } from '../support/databases.ts'

const app = sharedApp({
  routes: [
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
