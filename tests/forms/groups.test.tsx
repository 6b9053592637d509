import { allowed, Form, field, form, hooks, model, policy, route } from 'purlin'
import { expect, test } from 'vitest'
import { onEachDatabase, sharedApp } from '../support/databases.ts'
import { echo, errorsIn, outcome, started } from './support.tsx'

const Label = model('label', { name: field.text() })
const Order = model('order', {
  note: field.text(),
  labels: field.manyToMany(Label, { ordered: true }),
  get lines() {
    return field.many(Line)
  },
})
const Line = model(
  'line',
  {
    order: field.ref(Order),
    item: field.text(),
    quantity: field.integer({ min: 1 }).default(1),
    hidden: field.boolean().default(false),
  },
  { unique: [['order', 'item']] },
)
const OrderForm = form(Order, ['note', 'labels', { lines: ['item', 'quantity'] }], {
  controls: { lines: { min: 1, max: 3 } },
  validate: ({ lines }) => ({ 'lines.0.quantity': lines[0].quantity > 100 && 'Too many.' }),
})
const ofOrder = { order: allowed('read') }

onEachDatabase('child rows', ({ url }) => {
  const app = sharedApp({
    database: url,
    models: [Label, Order, Line],
    policies: [
      policy(Label, { public: { read: true } }),
      policy(Order, { public: { read: true, create: true, update: true } }),
      policy(Line, { public: { read: { ...ofOrder, hidden: false }, create: ofOrder, update: true, delete: true } }),
    ],
    hooks: [hooks(Line, { validate: ({ item }) => ({ item: item === 'Gone' && 'Sold out.' }) })],
    routes: [
      route('/orders', {
        get: () => <Form of={OrderForm.blank()} />,
        post: (ctx) =>
          OrderForm.submit(ctx, {
            valid: async (values) => ctx.redirect(`/orders/${(await ctx.db(Order).create(values)).id}`),
          }),
      }),
      route('/orders/:id', {
        get: async (ctx) => <Form of={OrderForm.edit(await ctx.db(Order).get(ctx.params.id))} />,
        post: (ctx) =>
          OrderForm.submit(ctx, {
            valid: async (values) => ctx.redirect(`/orders/${(await ctx.db(Order).update(ctx.params.id, values)).id}`),
          }),
      }),
    ],
  })
  const linesOf = async (where) =>
    (await app.db(Line).where({ order: where }).all()).map(({ item, quantity }) => `${quantity} ${item}`)

  async function stored(...items) {
    const order = await app
      .db(Order)
      .create({ note: 'Stored', lines: items.map((item) => ({ item, hidden: item === 'Fee' })) })
    const client = app.client()
    return { order, client, tab: () => client.get(`/orders/${order.id}`), lines: () => linesOf({ id: order.id }) }
  }

  test('are added and removed with buttons that check nothing, and are saved with their parent', async () => {
    const client = app.client()
    let page = await client.submit('/orders', { 'lines.0.item': 'Mistake' }, { button: 'Add a row' })
    expect([page.status, errorsIn(await page.text())]).toEqual([200, {}])
    page = await client.submit(page, { 'lines.1.item': 'Lamp', 'lines.1.quantity': 2 }, { button: 'Add a row' })
    expect(await page.text()).not.toContain('Add a row')
    page = await client.submit(page, {}, { button: 'Remove row 1' })
    expect((await client.submit(page, { note: 'Built' })).status).toBe(303)
    expect(await linesOf({ note: 'Built' })).toEqual(['2 Lamp'])
  })

  test('have their errors beside them, whoever finds those, and then nothing is stored', async () => {
    const errors = async (...items) => {
      const rows = items.flatMap(([item, quantity], at) => [
        [`lines.${at * 7}.item`, item],
        [`lines.${at * 7}.quantity`, quantity],
      ])
      return errorsIn(
        await (await app.client().post('/orders', { form: { note: 'Refused', ...Object.fromEntries(rows) } })).text(),
      )
    }
    expect(await errors(['Lamp', 1], ['', 0])).toEqual({
      'lines-1-item': 'This field is required.',
      'lines-1-quantity': 'The least allowed is 1.',
    })
    expect(await errors(['Lamp', 101])).toEqual({ 'lines-0-quantity': 'Too many.' })
    expect(await errors(['', 1], ['Lamp', 1], ['Gone', 1])).toEqual({ 'lines-1-item': 'Sold out.' })
    expect(await errors(['Lamp', 1], ['Lamp', 2])).toEqual({ 'lines-1-item': 'This is already taken.' })
    expect(await errors(['', 1])).toEqual({ lines: 'Fill in at least 1 row.' })
    expect(await errors(...'abcd'.split('').map((item) => [item, 1]))).toEqual({
      lines: 'There can be at most 3 rows.',
    })
    expect(await app.db(Order).where({ note: 'Refused' }).count()).toBe(0)
  })

  test('keep their keys when edited, and one that the visitor cannot see stays', async () => {
    const { order, client, tab, lines } = await stored('Lamp', 'Fee', 'Desk')
    const desk = await app.db(Line).get({ orderId: order.id, item: 'Desk' })
    const page = await client.submit(await tab(), { 'lines.1.quantity': 5 }, { button: 'Remove row 1' })
    await client.submit(await client.submit(page, {}, { button: 'Add a row' }), {
      'lines.1.item': 'Lamp',
      'lines.1.quantity': 3,
    })
    expect(await lines()).toEqual(['1 Fee', '5 Desk', '3 Lamp'])
    expect((await app.db(Line).get(desk.id)).quantity).toBe(5)
  })

  test("of another parent cannot be reached with that parent's form", async () => {
    const [own, other] = [await stored('Lamp'), await stored('Theirs')]
    const page = (await (await other.tab()).text()).replace(/action="[^"]*"/, `action="/orders/${own.order.id}"`)
    const response = await own.client.submit(
      Object.defineProperty(new Response(page), 'url', { value: 'http://localhost/' }),
      { 'lines.0.item': 'Taken' },
    )
    expect([response.status, await own.lines(), await other.lines()]).toEqual([403, ['1 Lamp'], ['1 Theirs']])
  })

  test('that others add, change or remove meanwhile are merged', async () => {
    const { order, client, tab, lines } = await stored('Lamp', 'Desk')
    const page = await tab()
    const [lamp] = await app.db(Line).where({ orderId: order.id }).all()
    await app.db(Order).update(order.id, { lines: [{ id: lamp.id, quantity: 9 }, { item: 'Chair' }] })
    expect((await client.submit(page, { 'lines.0.item': 'Big lamp' })).status).toBe(303)
    expect(await lines()).toEqual(['9 Big lamp', '1 Chair'])
  })

  test('that both change show a conflict, keep what was typed, and can be saved again', async () => {
    const { order, client, tab, lines } = await stored('Lamp', 'Desk')
    const page = await tab()
    const [lamp] = await app.db(Line).where({ orderId: order.id }).all()
    await app.db(Order).update(order.id, { lines: [{ id: lamp.id, quantity: 9 }] })
    const conflict = await client.submit(page, { 'lines.0.quantity': 2, 'lines.1.quantity': 4 })
    expect(errorsIn(await conflict.text())).toEqual({
      'lines-0-quantity': expect.stringContaining('changed this to “9”'),
      'lines-1': expect.stringContaining('removed this row'),
    })
    await client.submit(conflict)
    expect(await lines()).toEqual(['2 Lamp', '4 Desk'])
  })

  test('stand beside a many-to-many, which keeps its order and can be emptied', async () => {
    const [a, b, c] = await app.db(Label).createMany(['A', 'B', 'C'].map((name) => ({ name })))
    const { order, client, tab } = await stored('Lamp')
    await app.db(Order).update(order.id, { labels: [c.id, b.id] })
    const labels = async () =>
      (await app.db(Order).with('labels').get(order.id)).labels.map(({ name }) => name).join('')
    await client.submit(await tab(), { labels: [a.id, b.id, c.id] })
    expect(await labels()).toBe('CBA')
    await client.submit(await tab(), { labels: [] })
    expect(await labels()).toBe('')
  })
})

test('a repeating group of loose fields gives a list, and too many rows are refused at once', async () => {
  const Party = form({ guests: [{ name: field.text(), vegan: field.boolean() }] })
  const client = (
    await started({ routes: [echo('/', Party, { guests: [{ name: 'Ann', vegan: true }, {}] })] })
  ).client()
  expect(await outcome(await client.submit('/'))).toEqual({ guests: [{ name: 'Ann', vegan: true }] })
  const flood = Object.fromEntries(Array.from({ length: 1001 }, (_, at) => [`guests.${at}.name`, 'x']))
  expect((await client.post('/', { form: flood })).status).toBe(413)
})
