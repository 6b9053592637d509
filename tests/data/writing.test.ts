import { field, Invalid, model, NotFound } from 'purlin'
import { beforeEach, expect, test } from 'vitest'
import { holding } from '../sql/support.ts'
import { actor, onEachDatabase, sharedApp } from '../support/databases.ts'
import { each, failure } from './support.ts'

const Maker = model('maker', {})
const Product = model('product', {
  sku: field.text().unique(),
  name: field.longText().default('Lamp'),
  stock: field.integer({ min: 0 }).default(0),
  price: field.decimal({ precision: 19, scale: 2 }).default('0'),
  cents: field.decimal({ precision: 4, scale: 2 }).default('0'),
  views: field.bigint().optional(),
  maker: field.ref(Maker).optional(),
})
const columns = Array.from({ length: 80 }, (_, at) => `n${at}`)
const Wide = model('wide', Object.fromEntries(columns.map((name) => [name, field.integer()])))

onEachDatabase('writing', ({ name, url }) => {
  const app = sharedApp({ database: url, models: [Maker, Product, Wide] })
  const products = () => app.db(Product)
  const stock = (...counts) => products().createMany(counts.map((stock, at) => ({ sku: `S${at}`, stock })))
  beforeEach(() => products().everyRow().deleteMany())

  test('update changes what is named, and gives the row as the query would load it', async () => {
    const maker = await app.db(Maker).create({})
    const row = await products().create({ sku: 'A', stock: 3 })
    const changes = { makerId: maker.id, stock: undefined }
    expect(await products().update({ sku: 'A' }, changes)).toEqual({ ...row, makerId: maker.id })
    expect(await products().select('stock').with('maker').update(row.id, {})).toEqual({ stock: 3, maker })
    await expect(products().where({ stock: 0 }).update(row.id, { stock: 9 })).rejects.toThrow(NotFound)
    await expect(products().update(row.id, { maker })).rejects.toThrow('Write makerId instead.')
    expect(await failure(products().update(row.id, { makerId: 999 }))).toMatchObject({ fields: ['makerId'] })
  })

  test('a misspelt option is refused, since ignoring it would skip a check', async () => {
    const { id } = await products().create({ sku: 'A' })
    await expect(products().update(id, { stock: 1 }, { verison: 1 })).rejects.toThrow('Did you mean "version"?')
    await expect(products().delete(id, { verison: 1 })).rejects.toThrow('Did you mean "version"?')
    await expect(products().upsert({ id, sku: 'A' }, { on: ['sku'] })).rejects.toThrow('no option "on"')
    await expect(products().page({ page: 2 })).rejects.toThrow('no option "page"')
    await expect(products().cursorPage({ after: 'x' })).rejects.toThrow('no option "after"')
  })

  test('a bulk write needs a filter or everyRow(), and counts the rows that matched', async () => {
    await stock(1, 1, 2)
    for (const all of [products(), products().where({}), products().where({ AND: [] }), products().matching(' ')]) {
      await expect(all.updateMany({ stock: 0 })).rejects.toThrow('everyRow()')
      await expect(all.deleteMany()).rejects.toThrow('everyRow()')
    }
    expect(await products().everyRow().updateMany({ stock: 1 })).toBe(3)
    expect(await products().everyRow().orderBy('-sku').limit(1).updateMany({ stock: 5 })).toBe(1)
    expect(await products().where({ stock: 1 }).offset(1).deleteMany()).toBe(1)
    expect(await products().select('sku', 'stock').all()).toEqual([
      { sku: 'S0', stock: 1 },
      { sku: 'S2', stock: 5 },
    ])
  })

  test('a bulk insert goes past the parameter limit, and gives each row its key', async () => {
    const rows = Array.from({ length: 1100 }, (_, at) => Object.fromEntries(columns.map((name) => [name, at])))
    const created = await app.db(Wide).select('id', 'n79').createMany(rows)
    expect(await each('n79', created)).toEqual(rows.map((_, at) => at))
    expect(await app.db(Wide).select('id', 'n79').all()).toEqual(created)
    expect(await app.db(Wide).createMany([])).toEqual([])
  })

  test('a bulk insert goes past the size that one statement may have', async () => {
    const name = '京'.repeat(900_000)
    await products().createMany(Array.from({ length: 7 }, (_, at) => ({ sku: `S${at}`, name })))
    expect(await products().count()).toBe(7)
  })

  test('a bulk insert is stored whole or not at all', async () => {
    const rows = Array.from({ length: 1500 }, (_, at) => ({ sku: `S${at}` }))
    expect(await failure(products().createMany([...rows, rows[0]]))).toMatchObject({ fields: ['sku'] })
    await expect(products().createMany([rows[0], { sku: 'B', stock: -1 }])).rejects.toThrow('Row 2 of 2 is not valid')
    expect(await products().count()).toBe(0)
  })

  test('a refused write leaves the transaction around it usable', async () => {
    const [{ id }] = await stock(1, 2)
    await app.db.transaction(async () => {
      await failure(products().create({ sku: 'S0' }))
      await failure(products().update(id, { sku: 'S1' }))
      await failure(products().everyRow().updateMany({ makerId: 999 }))
      await products().create({ sku: 'After' })
    })
    expect(await products().count()).toBe(3)
  })

  test('upsert creates or updates, and racing ones make one row', async () => {
    const first = await products().upsert({ sku: 'A', stock: 1 }, { by: ['sku'] })
    expect(await products().upsert({ sku: 'A', name: 'Desk' }, { by: ['sku'] })).toEqual({ ...first, name: 'Desk' })
    expect(await products().upsert({ id: first.id, sku: 'B' })).toMatchObject({ id: first.id, sku: 'B' })
    await expect(products().upsert({ sku: 'A' }, { by: ['name'] })).rejects.toThrow('Use { id } or { sku }.')

    const count = () => products().upsert({ sku: 'C', stock: 1 }, { by: ['sku'], update: { stock: { increment: 1 } } })
    await Promise.all(Array.from({ length: 8 }, count))
    expect((await products().get({ sku: 'C' })).stock).toBe(8)
  })

  test('upsert asks for the right that it needs', async () => {
    const creator = app.dbAs(actor(1, 'product.read', 'product.create'))(Product)
    await creator.upsert({ sku: 'A', stock: 1 }, { by: ['sku'] })
    expect(await failure(creator.upsert({ sku: 'A', stock: 2 }, { by: ['sku'] }))).toMatchObject({ status: 403 })
  })

  test('increments are exact, and none is lost', async () => {
    const { id } = await products().create({ sku: 'A', price: '12345678901234567.89', views: 2n ** 60n })
    const more = { price: { increment: '0.01' }, cents: { increment: '0.10' }, views: { increment: 1n } }
    await Promise.all(Array.from({ length: 12 }, () => products().update(id, more)))
    expect(await products().where({ cents: '1.20' }).get(id)).toMatchObject({
      price: '12345678901234568.01',
      views: 2n ** 60n + 12n,
    })
    await expect(products().update(id, { cents: { increment: '99' } })).rejects.toThrow('too large')
  })

  test('racing increments stop at the limit of their field', async () => {
    const [{ id }] = await stock(3, 0)
    const sales = await Promise.allSettled(
      [1, 2, 3, 4, 5].map(() => products().update(id, { stock: { increment: -1 } })),
    )
    expect(sales.filter(({ reason }) => reason instanceof Invalid)).toHaveLength(2)
    expect(
      await products()
        .everyRow()
        .updateMany({ stock: { increment: 2 }, views: { increment: 1n } }),
    ).toBe(2)
    expect(await products().select('stock', 'views').all()).toEqual(Array(2).fill({ stock: 2, views: null }))
  })

  test('a lock makes read-then-write safe, and needs a transaction', async () => {
    const [{ id }] = await stock(0)
    const add = async () => products().update(id, { stock: (await products().lock().get(id)).stock + 1 })
    await Promise.all(Array.from({ length: 6 }, () => app.db.transaction(add)))
    expect((await products().get(id)).stock).toBe(6)
    await expect(add()).rejects.toMatchObject({ code: 'lock_without_transaction' })
  })

  test('with skipLocked, workers each take a row of their own', async () => {
    await stock(0, 0, 0, 0)
    async function claim() {
      const { id } = await products().where({ stock: 0 }).lock({ skipLocked: true }).first()
      return products().update(id, { stock: { increment: 1 } })
    }
    await Promise.all([1, 2, 3, 4].map(() => app.db.transaction(claim)))
    expect(await each('stock', products())).toEqual([1, 1, 1, 1])
  })

  // A transaction on SQLite holds every row, so no second one begins beside it.
  if (name !== 'SQLite')
    test('with skipLocked, a worker goes on while another still holds its row', async () => {
      const [first, second] = await stock(0, 0)
      const free = products().lock({ skipLocked: true })
      const other = await holding(app.db, () => products().lock().get(first.id))
      expect(await app.db.transaction(() => each('id', free))).toEqual([second.id])
      expect(await app.db.transaction(() => free.find(first.id))).toBeUndefined()
      await other.commit()
      expect(await app.db.transaction(() => each('id', free))).toEqual([first.id, second.id])
    })

  test('a count or a sum locks the rows that it covers', async () => {
    const [{ id }] = await stock(0, 0)
    const locked = products().lock()
    const add = async () => products().update(id, { stock: (await locked.sum('stock')) + 1 })
    await Promise.all(Array.from({ length: 5 }, () => app.db.transaction(add)))
    expect(await products().sum('stock')).toBe(5)

    const take = async () => (await locked.where({ stock: 5 }).exists()) && products().update(id, { stock: 0 })
    const taken = await Promise.all(Array.from({ length: 5 }, () => app.db.transaction(take)))
    expect(taken.filter(Boolean)).toHaveLength(1)
    expect(() => products().with('maker', (maker) => maker.lock())).toThrow('cannot lock')
  })

  // PostgreSQL alone moves a row when it is written, and so scans a table in an order that changes.
  if (name === 'PostgreSQL')
    test.each([
      ['all', (rows) => rows.all()],
      ['count', (rows) => rows.count()],
      ['sum', (rows) => rows.sum('stock')],
      [
        'groupBy',
        (rows) =>
          rows
            .groupBy('stock')
            .aggregate({ n: { count: '*' } })
            .all(),
      ],
      ['updateMany', (rows) => rows.everyRow().updateMany({ stock: 1 })],
    ])('%s locks rows in the order of their keys, wherever they are stored', async (_, run) => {
      const [first, second] = await stock(0, 0)
      await products().update(first.id, { stock: 2 })
      const other = await holding(app.db, () => products().lock().get(first.id))
      const waiting = app.db.transaction(() => run(products().lock()))
      const blocked = app.db
        .sql`select 1 from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'`
      await expect.poll(() => blocked.all()).toHaveLength(1)
      const free = await app.db.transaction(() => each('id', products().lock({ skipLocked: true })))
      await other.commit()
      await waiting
      expect(free).toEqual([second.id])
    })
})

const Visit = model('visit', { product: field.ref(Product), page: field.text() }, { connection: 'stats' })

onEachDatabase('models on two connections', ({ url }) => {
  const app = sharedApp({ database: url, connections: { stats: 'sqlite::memory:' }, models: [Maker, Product, Visit] })

  test('a ref across them loads and is checked, but a filter or a transaction cannot span them', async () => {
    const product = await app.db(Product).create({ sku: 'A' })
    const visits = app.db(Visit)
    expect(await visits.with('product').create({ productId: product.id, page: '/' })).toMatchObject({ product })
    expect(await failure(visits.create({ productId: 999, page: '/' }))).toMatchObject({ fields: ['productId'] })
    await expect(app.db(Product).delete(product.id)).rejects.toThrow('while visit.productId refers to it')
    await expect(visits.where({ product: { sku: 'A' } }).all()).rejects.toThrow('different connections')
    const crossing = app.db.transaction(() => visits.create({ productId: product.id, page: '/' }))
    expect(await failure(crossing)).toMatchObject({ code: 'transaction_crossed' })
  })
})
