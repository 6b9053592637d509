import { field, model, policy, StaleRow } from 'purlin'
import { expect, test } from 'vitest'
import { actor, onEachDatabase } from '../support/databases.ts'
import { each, failure, loggedApp } from './support.ts'

const Customer = model('customer', {
  name: field.text(),
  email: field.text().unique().optional(),
  get favourite() {
    return field.ref(Order).optional()
  },
  get orders() {
    return field.many(Order)
  },
})
const Label = model('label', { name: field.text() })
const Order = model(
  'order',
  {
    note: field.text().default('none'),
    extra: field.json().default({}),
    customer: field.ref(Customer).optional(),
    labels: field.manyToMany(Label, { ordered: true }),
    get lines() {
      return field.many(Line)
    },
  },
  { version: true },
)
const Line = model('line', { order: field.ref(Order), item: field.text() })

const policies = [
  policy(Order, { read: () => true, create: () => true }),
  policy(Label, { read: () => true, create: () => true }),
]

onEachDatabase('a unit of work', ({ url }) => {
  const { app, sent } = loggedApp(url, { models: [Customer, Label, Order, Line], policies })
  const writes = async (work) => (await sent(work)).filter((text) => /^(insert|update|delete)/.test(text))
  const stored = (id) => app.db(Order).with('lines', 'labels', 'customer').get(id)

  /** A stored order with two lines, loaded into a new unit. */
  async function opened(values = {}) {
    const customer = await app.db(Customer).create({ name: 'Ann' })
    const { id } = await app.db(Order).create({ customerId: customer.id, ...values })
    await app.db(Line).createMany(['a', 'b'].map((item) => ({ orderId: id, item })))
    const unit = app.db.unit()
    return { unit, id, order: await unit(Order).with('lines', 'labels', 'customer').get(id) }
  }

  test('a row is one object however it is reached, and loading it again keeps its edits', async () => {
    const { unit, id, order } = await opened()
    order.note = 'edited'
    order.lines.pop()
    expect((await unit(Line).with('order').get(order.lines[0].id)).order).toBe(order)
    expect((await unit(Customer).with('orders').get(order.customerId)).orders[0]).toBe(order)
    expect(await unit(Order).with('lines').get(id)).toMatchObject({ note: 'edited', lines: [{ item: 'a' }] })
    expect(await app.db.unit()(Order).get(id)).toMatchObject({ note: 'none' })
  })

  test('commit writes only the changed columns, once', async () => {
    const { unit, id, order } = await opened()
    expect(await sent(() => unit.commit())).toEqual([])
    await app.db(Customer).update(order.customerId, { email: 'meanwhile' })
    order.customer.name = 'Anne'
    order.extra.gift = true
    expect(await writes(() => unit.commit())).toHaveLength(2)
    expect(await stored(id)).toMatchObject({ extra: { gift: true }, customer: { name: 'Anne', email: 'meanwhile' } })
    expect(order.version).toBe(2)
    expect(await sent(() => unit.commit())).toEqual([])
  })

  test('new rows go in by dependency, in a circle too, and get their keys and defaults', async () => {
    const unit = app.db.unit()
    const line = unit.add(Line, { item: 'lamp' })
    const order = unit.add(Order, { lines: [line], labels: [unit.add(Label, { name: 'new' })] })
    order.customer = unit.add(Customer, { name: 'Bob', favourite: order })
    await unit.commit()
    expect(order).toMatchObject({ note: 'none', customerId: order.customer.id, customer: { favouriteId: order.id } })
    expect(order.customer.orders).toEqual([order])
    expect(await stored(order.id)).toMatchObject({
      lines: [{ id: line.id, orderId: line.orderId }],
      labels: [{ name: 'new' }],
      customer: { favouriteId: order.id },
    })
    expect(await unit(Line).get(line.id)).toBe(line)
    expect(await sent(() => unit.commit())).toEqual([])
  })

  test('a row taken from a collection is moved, let go of, or else deleted', async () => {
    const { unit, id, order } = await opened()
    const [dropped, moved] = order.lines.splice(0)
    const other = unit.add(Order, { lines: [moved] })
    ;(await unit(Customer).with('orders').get(order.customerId)).orders.pop()
    await unit.commit()
    expect(await app.db(Line).find(dropped.id)).toBeUndefined()
    expect(await each('item', (await stored(other.id)).lines)).toEqual(['b'])
    expect(await stored(id)).toMatchObject({ customer: null, lines: [] })
    expect(order.customer).toBeNull()
  })

  test('a ref can be changed by its object or by its key, one after the other', async () => {
    const { id, order: before } = await opened()
    const bob = await app.db(Customer).create({ name: 'Bob' })
    const unit = app.db.unit()
    const order = await unit(Order).get(id)
    order.customer = await unit(Customer).get(before.customerId)
    await unit.commit()
    order.customerId = bob.id
    await unit.commit()
    expect([order.customer.name, (await stored(id)).customer.name]).toEqual(['Bob', 'Bob'])
  })

  test('an object that was put in a collection where it already belonged can be taken out again', async () => {
    const { id } = await opened()
    const unit = app.db.unit()
    const order = await unit(Order)
      .with('lines', (lines) => lines.limit(1))
      .get(id)
    order.lines.push(await unit(Line).where({ orderId: id, item: 'b' }).first())
    await unit.commit()
    order.lines.pop()
    await unit.commit()
    expect(await each('item', (await stored(id)).lines)).toEqual(['a'])
  })

  test('links are added, removed and reordered, and those that a filter hid are left', async () => {
    const labels = await app.db(Label).createMany([...'whxy'].map((name) => ({ name })))
    const { id } = await opened({ labels: labels.map((label) => label.id) })
    const unit = app.db.unit()
    const order = await unit(Order)
      .with('labels', (rows) => rows.where({ name: { ne: 'h' } }))
      .get(id)
    const [w, , y] = order.labels
    order.labels = [y, w, unit.add(Label, { name: 'z' })]
    await unit.commit()
    expect(await each('name', (await stored(id)).labels)).toEqual([...'yhwz'])
  })

  test('a list that is assigned to links which were never loaded replaces them', async () => {
    const [old, wanted] = await app.db(Label).createMany([{ name: 'old' }, { name: 'wanted' }])
    const { id } = await opened({ labels: [old.id] })
    const unit = app.db.unit()
    const order = await unit(Order).with('lines').get(id)
    order.labels = [await unit(Label).get(wanted.id), unit.add(Label, { name: 'new' })]
    await order.lines[0].delete()
    await unit.commit()
    expect(await each('name', (await stored(id)).labels)).toEqual(['wanted', 'new'])
    expect(await sent(() => unit.commit())).toEqual([])
  })

  test('a list cannot be assigned to child rows that were never loaded', async () => {
    const { id } = await opened()
    const unit = app.db.unit()
    const order = await unit(Order).get(id)
    order.lines = [unit.add(Line, { item: 'c' })]
    await expect(unit.commit()).rejects.toThrow("with('lines')")
    expect(await each('item', (await stored(id)).lines)).toEqual(['a', 'b'])
  })

  test('a misspelt property is refused, unlike one that a query added', async () => {
    const { unit, id, order } = await opened()
    await unit(Order).withCount('lines').get(id)
    order.noet = 'lost'
    await expect(order.save()).rejects.toThrow('Did you mean "note"?')
    expect(await failure(unit.commit())).toMatchObject({ code: 'unknown_field' })
    unit.rollback()
    order.note = 'kept'
    await unit.commit()
    expect([order.linesCount, (await stored(id)).note]).toEqual([2, 'kept'])
  })

  test('a new row with links needs only the right to create', async () => {
    const unit = app.dbAs(actor(1)).unit()
    const order = unit.add(Order, {})
    order.labels.push(unit.add(Label, { name: 'mine' }))
    await unit.commit()
    expect(await stored(order.id)).toMatchObject({ version: 1, labels: [{ name: 'mine' }] })
    order.note = 'changed'
    expect(await failure(unit.commit())).toMatchObject({ status: 403 })
  })

  test('removed rows go children first, and free their unique values for new ones', async () => {
    const { unit, id, order } = await opened()
    await app.db(Customer).update(order.customerId, { email: 'reused' })
    for (const row of [order.customer, order, ...order.lines]) unit.remove(row)
    unit.remove(unit.add(Label, { name: 'never stored' }))
    const next = unit.add(Customer, { name: 'Next', email: 'reused' })
    await unit.commit()
    expect(await app.db(Order).find(id)).toBeUndefined()
    expect((await app.db(Customer).get({ email: 'reused' })).id).toBe(next.id)
    expect(await app.db(Label).where({ name: 'never stored' }).count()).toBe(0)
  })

  test('a failed commit stores nothing and keeps the edits, so it can be put right', async () => {
    const { unit, id, order } = await opened()
    const line = unit.add(Line, {})
    order.note = 'edited'
    order.lines.push(line)
    await expect(unit.commit()).rejects.toThrow('item: This field is required.')
    expect(await stored(id)).toMatchObject({ note: 'none', version: 1 })
    line.item = 'c'
    await Promise.all([unit.commit(), unit.commit()])
    expect(await stored(id)).toMatchObject({ note: 'edited', version: 2, lines: { length: 3 } })
  })

  test('an edit of a row that has changed meanwhile is stale', async () => {
    const { unit, id, order } = await opened()
    order.note = 'mine'
    await app.db(Order).update(id, { note: 'theirs' })
    await unit(Order).get(id)
    await expect(unit.commit()).rejects.toThrow(StaleRow)
  })

  test('rollback restores values, collections and removed rows, and forgets new ones', async () => {
    const { unit, order } = await opened()
    const before = structuredClone(order)
    const { lines } = order
    Object.assign(order, { note: 'edited', customer: null }).extra.gift = true
    unit.remove(lines.pop())
    lines.push(unit.add(Line, { item: 'new' }))
    unit.rollback()
    expect(order).toEqual(before)
    expect(order.lines).toBe(lines)
    expect(await sent(() => unit.commit())).toEqual([])
  })

  test('when the transaction around a commit is undone, the unit refuses to go on', async () => {
    const { unit, id, order } = await opened()
    order.note = 'lost'
    await failure(app.db.transaction(() => unit.commit().then(() => Promise.reject(new Error('Undo')))))
    await expect(unit.commit()).rejects.toThrow('rolled back')
    expect((await stored(id)).note).toBe('none')
  })

  test('one row can save or delete itself, and leaves the others waiting', async () => {
    const { unit, id, order } = await opened()
    const [first, second] = order.lines
    order.note = 'waiting'
    first.item = 'saved'
    await first.save()
    await second.delete()
    expect(await stored(id)).toMatchObject({ note: 'none', lines: [{ item: 'saved' }] })
    expect(order.lines).toEqual([first])
    expect(Object.keys(first)).toEqual(['id', 'orderId', 'item'])
    await expect(second.save()).rejects.toThrow('does not belong to the unit')
    expect(() => unit.remove({ id })).toThrow('does not belong to the unit')
  })
})
