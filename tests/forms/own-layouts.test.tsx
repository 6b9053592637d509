import { Control, Form, field, form, model, route } from 'purlin'
import { expect, test } from 'vitest'
import { QUIET, started } from './support.tsx'

const Order = model('order', {
  title: field.text(),
  note: field.text().optional(),
  get lines() {
    return field.many(Line)
  },
})
const Line = model('line', { order: field.ref(Order), item: field.text(), gift: field.boolean() })
const OrderForm = form(Order, ['title', 'note', { lines: ['item', 'gift'] }])

test.each([
  [['title', 'lines'], ['item', 'gift'], 'note'],
  [['title', 'note'], [], 'lines'],
  [['title', 'note', 'lines'], ['item'], 'lines.0.gift'],
  [['title', 'note', 'lines'], ['item', 'gift'], undefined],
])('an edit laid out with %j and %j cannot leave out %s, which saving would empty', async (names, inRow, missing) => {
  const state = OrderForm.edit({ id: 1, title: 'Lamps', note: 'Ring', lines: [{ id: 1, item: 'Lamp', gift: true }] })
  const row = (at) => inRow.map((name) => <Control of={state} name={`lines.${at}.${name}`} />)
  const view = (
    <Form of={state}>
      {names.map((name) => (
        <Control of={state} name={name} row={row} />
      ))}
    </Form>
  )
  const app = await started({ models: [Order, Line], logger: QUIET, routes: [route('/', () => view)] })
  const response = await app.client().get('/')
  expect(response.status).toBe(missing ? 500 : 200)
  if (missing) expect(await response.text()).toContain(`has no control for &quot;${missing}&quot;`)
})

test('copies of one form have ids of their own, and only the one that was sent comes back', async () => {
  const Reply = form({ text: field.text({ min: 5 }) })
  const state = Reply.blank()
  const app = await started({
    routes: [
      route('/', {
        get: () => [1, 2].map((post) => <Form of={state} id={`reply-${post}`} action={`/?post=${post}`} />),
        post: (ctx) => Reply.submit(ctx, { valid: (values) => ctx.json(values) }),
      }),
    ],
  })
  const client = app.client()
  const second = (await (await client.get('/')).text()).split('<form')[2]
  const hidden = [...second.matchAll(/type="hidden" name="(\w+)" value="([^"]*)"/g)].map((found) => found.slice(1))
  const html = await (await client.post('/?post=2', { form: { ...Object.fromEntries(hidden), text: 'Hm' } })).text()
  const [, untouched, sent] = html.split('<form')
  expect(untouched).toContain('for="reply-1-text"')
  expect(untouched).not.toMatch(/"Hm"|class="error"/)
  expect(sent).toMatch(/value="Hm".*id="reply-2-text-error"/)
})
