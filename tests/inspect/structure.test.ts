import { testApp } from 'purlin/testing'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { buildModels } from '../../src/migrate/inspect/build.ts'
import { onEachDatabase } from '../support/databases.ts'
import { legacyDatabase } from './legacy.ts'
import { SHOP } from './shop.ts'

onEachDatabase('inspected models', ({ name, url }) => {
  let shop
  let rows
  beforeAll(async () => {
    shop = await legacyDatabase(url, SHOP)
    rows = (await shop.inspect()).rows
    await shop.app.migrations.up()
  })
  afterAll(() => shop.drop())
  const noteOn = (place) => shop.notes.filter((note) => note.startsWith(`${place} `)).join('\n')

  test('have idiomatic names for any in the database', async () => {
    expect(Object.keys(rows).join(' ')).toBe(
      'auditLog country customer customersTag follow legacyUser order orderLine orderTotal profile shipment tag',
    )
    expect(await rows.customer.get({ eMail: 'ann@example.com' })).toEqual({
      id: 1,
      fullName: 'Ann',
      eMail: 'ann@example.com',
      select: 7,
      column2ndPhone: "it's none",
      constructorValue: null,
      referredById: null,
    })
    expect(noteOn('users')).toContain('"legacyUser"')
  })

  test('state only what differs from the conventions', () => {
    expect(shop.sources.tag).toBe(`import { field, model } from 'purlin'
import { Customer } from './customer.ts'
import { CustomersTag } from './customers-tag.ts'

export const Tag = model(
  'tag',
  {
    label: field.text({ max: 20 }),
    get customers() {
      return field.manyToMany(Customer, { through: CustomersTag })
    },
  },
  { table: 'tags', managed: false },
)
`)
    expect(shop.sources.order).toContain("indexes: [['country', 'email']]")
  })

  test('have each relation in both directions', async () => {
    const bob = await rows.customer.with('referredBy', 'ordersByPayer', 'ordersByBuyer', 'profile').get(2)
    expect(bob).toMatchObject({ referredBy: { id: 1 }, ordersByPayer: [{ id: 1 }], ordersByBuyer: [] })
    expect(bob.profile).toEqual({ customerId: 2, bio: '' })
    expect((await rows.country.with('orders').get('NO')).orders).toMatchObject([{ id: 1, countryId: 'NO' }])
    expect((await rows.shipment.with('orderLine').get(1)).orderLine).toMatchObject({ orderId: 1, no: 2 })
    expect((await rows.orderLine.with('shipments').get({ orderId: 1, no: 2 })).shipments).toHaveLength(1)
  })

  test('join link tables, with a key or without, and from a table to itself', async () => {
    const ann = await rows.customer.with('tags', 'followers', 'idols').get(1)
    expect(ann).toMatchObject({ tags: [{ label: 'gold' }], followers: [{ id: 2 }], idols: [] })
    await rows.customer.update(1, { tags: [2] })
    expect(await shop.run('select * from customers_tags order by 1')).toEqual([
      [1, 2],
      [2, 1],
    ])
  })

  test('create rows with the defaults, keys and generated values of the database', async () => {
    expect(await rows.customer.create({ fullName: 'Cy' })).toMatchObject({
      id: 3,
      select: 7,
      column2ndPhone: "it's none",
    })
    const line = await rows.orderLine.create({ orderId: 2, no: 2, price: '1.25', quantity: 3 })
    expect(line.total).toBe('3.75')
    expect(await rows.orderLine.where({ total: { gt: '3.80' } }).count()).toBe(2)
    await expect(rows.orderLine.update({ orderId: 2, no: 2 }, { total: '1' })).rejects.toThrow('cannot be written')
    await rows.orderLine.delete({ orderId: 2, no: 2 })
  })

  test('read views and tables without a key, and refuse to write to them', async () => {
    const totals = await rows.orderTotal.orderBy('-lineCount').page({ number: 1, size: 1 })
    expect(totals).toMatchObject({ items: [{ orderId: 1, lineCount: 2 }], total: 2 })
    expect((await rows.auditLog.all()).map(({ said }) => said)).toEqual(['hello', 'hello', null])
    expect((await rows.customer.with('auditLogs').get(1)).auditLogs).toHaveLength(2)
    for (const query of [rows.orderTotal, rows.auditLog]) {
      await expect(query.create({})).rejects.toThrow('is read-only')
      await expect(query.everyRow().deleteMany()).rejects.toThrow('is read-only')
    }
    await expect(rows.auditLog.everyRow().updateMany({ said: 'x' })).rejects.toThrow('is read-only')
  })

  test('list what they cannot say, and keep the rest', async () => {
    expect(noteOn('audit_log')).toContain('has no primary key')
    expect(noteOn('order.email')).toContain('is no relation')
    expect(noteOn('tags')).toContain('odd_index')
    expect(noteOn('users.luck')).toContain('Add .default()')
    expect(noteOn('users.odd')).toContain(name === 'PostgreSQL' ? 'as its text' : 'is left out')
    expect(shop.notes.filter((note) => !note.startsWith('order_totals'))).toHaveLength(7)
    const added = await rows.legacyUser.create(name === 'PostgreSQL' ? { odd: '{3}' } : {})
    expect(added).toMatchObject({ mood: 'ok', ...(name === 'PostgreSQL' && { odd: '{3}' }) })
    expect((await rows.legacyUser.orderBy('mood').all()).map(({ mood }) => mood)).toEqual(['happy', 'ok', 'sad'])
  })

  test('are left alone by migrations, and pass the checks', async () => {
    expect(await shop.app.migrations.make()).toEqual([])
    expect(await shop.app.check()).toEqual([])
  })

  test('work without files, and in the scratch tables of a test app', async () => {
    const models = buildModels(shop.plans)
    const [Customer, AuditLog] = ['customer', 'auditLog'].map((wanted) => models.find((one) => one.name === wanted))
    expect((await shop.open({ models }).db(Customer).with('tags').get(2)).tags).toMatchObject([{ label: 'gold' }])
    await using app = await testApp({ models, database: url, pages: false })
    expect(await app.db(Customer).create({ fullName: 'Di' })).toMatchObject({ id: 1, select: 7 })
    expect(await app.db(AuditLog).all()).toEqual([])
  })
})
