import { field, hooks, Invalid, model, NotFound, policy, StaleRow, sql } from 'purlin'
import { testApp } from 'purlin/testing'
import { describe, expect, test } from 'vitest'
import { actor, onEachDatabase, sharedApp } from '../support/databases.ts'
import { each, failure } from './support.ts'

let serial = 0
const evenSchema = {
  '~standard': {
    version: 1,
    vendor: 'test',
    validate: async (value) => (value % 2 === 0 ? { value } : { issues: [{ message: 'Must be even.' }] }),
  },
}

const Product = model(
  'product',
  {
    name: field.text().validate((name) => (name === 'bad' ? 'Choose a better name.' : undefined)),
    vat: field.text().optional().unique(),
    shelf: field.integer().default(() => ++serial),
    bin: field.text().default('A'),
    pairs: field.integer({ min: 0 }).default(0).validate(evenSchema),
    price: field.decimal({ precision: 10, scale: 2 }).default('1.10'),
    notes: field.json().default({ seen: [] }),
    worth: field
      .decimal({ precision: 12, scale: 2 })
      .computed((column) => sql`${column('price')} * ${column('pairs')}`),
    inStock: field.boolean().computed((column) => sql`${column('worth')} > ${0}`),
    shout: field.text().computed(),
    token: field.text().secret().optional(),
    order: field.integer().optional().column('Select Order'),
  },
  { unique: [['shelf', 'bin']], indexes: [['bin', 'name']] },
)
const Page = model('page', { address: field.url({ max: 768 }).unique() })
const Random = model('random', {}, { key: 'random' })
const Timed = model('timed', {}, { key: 'uuid' })
const Counter = model('counter', {})
const Country = model('country', { code: field.text({ max: 3 }), name: field.text() }, { key: ['code'] })
const Rate = model(
  'rate',
  { country: field.ref(Country), day: field.date(), value: field.float() },
  { key: ['country', 'day'] },
)
const Doc = model('doc', { title: field.text() }, { stamps: true, version: true })

const options = {
  models: [Product, Page, Random, Timed, Counter, Country, Rate, Doc],
  hooks: [hooks(Product, { compute: { shout: (row) => row.name.toUpperCase() } })],
  policies: [policy(Doc, { read: () => true, create: () => true, update: () => true })],
}

onEachDatabase('models', ({ url }) => {
  const app = sharedApp({ database: url, ...options })

  test('defaults fill what is not given, and each row gets its own', async () => {
    const [one, two] = await app.db(Product).createMany([{ name: 'Lamp' }, { name: 'Desk', bin: undefined, order: 3 }])
    expect(one).toMatchObject({ bin: 'A', pairs: 0, price: '1.10', vat: null, order: null, notes: { seen: [] } })
    expect(two).toMatchObject({ bin: 'A', shelf: one.shelf + 1, order: 3 })
    expect(await failure(app.db(Product).create({ name: 'Lamp', bin: null }))).toBeInstanceOf(Invalid)
  })

  test('unique fields and groups name themselves in a clash, and empty values do not clash', async () => {
    const products = app.db(Product)
    await products.createMany(['DE1', 'de1', 'DE1 ', '', '', null].map((vat) => ({ name: 'Unique', vat })))
    expect(await products.where({ name: 'Unique', vat: null }).count()).toBe(3)
    const { id, shelf } = await products.get({ vat: 'de1' })
    const clash = { code: 'unique_violation', status: 409 }
    expect(await failure(products.create({ name: 'x', vat: 'DE1' }))).toMatchObject({ ...clash, fields: ['vat'] })
    expect(await failure(products.update(id, { vat: 'DE1' }))).toMatchObject({ ...clash, fields: ['vat'] })
    expect(await failure(products.create({ name: 'x', shelf }))).toMatchObject({ ...clash, fields: ['shelf', 'bin'] })
    expect(await failure(products.create({ name: 'x', id }))).toMatchObject({ ...clash, fields: ['id'] })
  })

  test('long values can be unique', async () => {
    const address = `https://example.com/${'a'.repeat(747)}`
    await app.db(Page).createMany([1, 2].map((end) => ({ address: address + end })))
    expect(await failure(app.db(Page).create({ address: `${address}1` }))).toMatchObject({ fields: ['address'] })
  })

  test('limits, validators and Standard Schemas all report at once, on create and update', async () => {
    const error = await failure(app.db(Product).create({ name: 'bad', pairs: 3, price: '1.234' }))
    expect(error.problems.map((problem) => problem.field).sort()).toEqual(['name', 'pairs', 'price'])
    expect(error.message).toContain('name: Choose a better name.')
    const { id } = await app.db(Product).create({ name: 'Good' })
    await expect(app.db(Product).update(id, { pairs: 1 })).rejects.toThrow('pairs: Must be even.')
    await expect(app.db(Product).where({ id }).updateMany({ name: 'bad' })).rejects.toThrow(Invalid)
    await expect(app.db(Product).update(id, { nmae: 'x' })).rejects.toThrow('Did you mean "name"?')
  })

  test('a property computed in SQL is read, filtered, sorted and summed', async () => {
    const rows = app.db(Product).where({ name: 'Computed' })
    await rows.createMany([6, 0, 100].map((pairs) => ({ name: 'Computed', pairs })))
    expect(await rows.orderBy('-worth').select('worth', 'inStock').all()).toEqual([
      { worth: '110.00', inStock: true },
      { worth: '6.60', inStock: true },
      { worth: '0.00', inStock: false },
    ])
    expect(await each('pairs', rows.where({ worth: '6.60' }))).toEqual([6])
    expect(await each('pairs', rows.where({ inStock: false }))).toEqual([0])
    expect(await rows.sum('worth')).toBe('116.60')
  })

  test('a property computed in TypeScript is read, but refused by name in a query or a write', async () => {
    const { id, shout } = await app.db(Product).create({ name: 'quiet' })
    expect(shout).toBe('QUIET')
    expect(await app.db(Product).select('shout').get(id)).toEqual({ shout: 'QUIET' })
    expect(() => app.db(Product).where({ shout: 'QUIET' })).toThrow('"shout" is computed in TypeScript')
    await expect(app.db(Product).update(id, { shout: 'x' })).rejects.toThrow('"shout" is computed')
  })

  test('a secret is loaded only when sudo selects it', async () => {
    const row = await app.db(Product).create({ name: 'Key', token: 'abc' })
    expect(row).not.toHaveProperty('token')
    expect(await app.db(Product).select('token').get(row.id)).toEqual({ token: 'abc' })
    const visitor = app.dbAs(actor(1, 'product.read'))(Product)
    expect(await failure(visitor.select('token').all())).toMatchObject({ status: 403 })
    expect(await failure(visitor.where({ token: { startsWith: 'a' } }).count())).toMatchObject({ status: 403 })
  })

  describe('keys', () => {
    test('counted keys go on after one that was given, and are never used again', async () => {
      const counters = app.db(Counter)
      expect(await each('id', await counters.createMany([{}, {}, { id: 50 }, {}, { id: 10 }]))).toEqual([
        1, 2, 50, 51, 10,
      ])
      await counters.delete(51)
      expect(await counters.create({})).toEqual({ id: 52 })
      expect(await counters.find('52')).toEqual({ id: 52 })
      for (const wrong of ['52abc', 52.5, null, '9'.repeat(30)]) expect(await counters.find(wrong)).toBeUndefined()
      await expect(counters.find(undefined)).rejects.toThrow('undefined')
    })

    test('random keys are short and safe in a URL', async () => {
      const ids = await each('id', await app.db(Random).createMany(Array(50).fill({})))
      expect(ids.every((id) => /^[0-9a-z]{16}$/.test(id))).toBe(true)
      expect(await each('id', app.db(Random))).toEqual(ids.toSorted())
    })

    test('UUID keys are of version 7, and sort by the time of their making', async () => {
      const ids = []
      for (const moment of ['2027-01-01T00:00:00Z', '2027-01-01T00:00:00.001Z', '2030-01-01T00:00:00Z']) {
        app.clock.set(moment)
        ids.push((await app.db(Timed).create({})).id)
      }
      expect(ids[0]).toMatch(/^01a2ce8b-d400-7[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/)
      expect(await each('id', app.db(Timed))).toEqual(ids)
      expect(await app.db(Timed).find('not-a-uuid')).toBeUndefined()
    })

    test('natural and composite keys find, change and delete their rows', async () => {
      await app.db(Country).createMany(['DE', 'de'].map((code) => ({ code, name: code })))
      expect(await app.db(Country).get('de')).toEqual({ code: 'de', name: 'de' })
      await expect(app.db(Country).update('de', { code: 'fr' })).rejects.toThrow('cannot be changed')
      expect(await app.db(Country).update('de', { code: 'de', name: 'Same' })).toMatchObject({ name: 'Same' })

      const rates = app.db(Rate)
      const key = { countryId: 'DE', day: '2027-01-01' }
      await rates.createMany([key, { ...key, day: '2027-01-02' }].map((row) => ({ ...row, value: 1 })))
      expect(await rates.update(key, { value: 2 })).toEqual({ ...key, value: 2 })
      expect(await failure(rates.create({ ...key, value: 3 }))).toMatchObject({ fields: ['countryId', 'day'] })
      await expect(rates.find('DE')).rejects.toThrow('Use { countryId, day }')
      await rates.delete(key)
      await expect(rates.get(key)).rejects.toThrow(NotFound)
      expect(await rates.count()).toBe(1)
    })
  })

  test('stamps say who and when, under sudo too, and are not for a visitor to set', async () => {
    const [made, changed] = [new Date('2027-01-01T10:00:00.123Z'), new Date('2027-01-02T10:00:00Z')]
    app.clock.set(made)
    const { id } = await app.dbAs(actor(1))(Doc).create({ title: 'a' })
    app.clock.set(changed)
    await app.dbAs(actor(2)).sudo()(Doc).where({ id }).updateMany({ title: 'b' })
    const stamps = { createdAt: made, createdById: 1, updatedAt: changed, updatedById: 2 }
    expect(await app.db(Doc).get(id)).toEqual({ id, title: 'b', version: 2, ...stamps })
    for (const values of [{ createdById: 9 }, { updatedAt: made }, { id: 99 }, { version: 9 }]) {
      const write = app
        .dbAs(actor(1))(Doc)
        .create({ title: 'c', ...values })
      expect(await failure(write)).toMatchObject({ status: 403 })
    }
  })

  test('of several edits based on one version, exactly one is stored', async () => {
    const docs = app.db(Doc)
    const { id, version } = await docs.create({ title: 'first' })
    const results = await Promise.allSettled(['a', 'b', 'c'].map((title) => docs.update(id, { title }, { version })))
    const stored = results.flatMap(({ value }) => value ?? [])
    expect(stored).toEqual([await docs.get(id)])
    expect(results.filter(({ reason }) => reason instanceof StaleRow)).toHaveLength(2)
    await expect(docs.delete(id, { version })).rejects.toThrow(StaleRow)
    await docs.delete(id, { version: version + 1 })
  })
})

describe('a mistake in a model stops the app as it starts', () => {
  const Other = model('other', {})
  const cost = field.integer().restricted({ read: 'billing' })
  const twice = field.integer().computed((column) => sql`${column('cost')} * 2`)
  test.each([
    [{ title: field.text }, {}, 'which is not a field'],
    [{ valueOf: field.text() }, {}, 'cannot have a field named "valueOf"'],
    [{ id: field.text() }, {}, 'which Purlin adds by itself'],
    [{ createdAt: field.instant() }, { stamps: true }, 'has "createdAt" twice'],
    [{ title: field.text() }, { unique: [['titel']] }, 'Did you mean "title"?'],
    [{ title: field.text() }, { unique: ['title'] }, 'Give each group as a list'],
    [{ code: field.text().optional() }, { key: ['code'] }, 'A key is required'],
    [{ size: field.integer({ min: 1 }).default(0) }, {}, 'has a default that "size" itself refuses'],
    [{ address: field.url().unique() }, {}, 'Give a smaller max'],
    [{ data: field.json().index() }, {}, 'stored as JSON'],
    [{ shout: field.text().computed() }, {}, 'does not say how to compute "shout"'],
    [{ cost, twice }, {}, 'would give "cost" away'],
    [{ other: field.ref(Other, { onDelete: 'setNull' }) }, {}, 'cannot be set to null'],
    [{ n: field.integer(), other: field.ref(Other, { by: ['n'] }).secret() }, {}, 'has no column for them'],
    [{ others: field.many(Other) }, {}, 'has no ref to "thing"'],
    [{ doc: field.ref(Doc) }, {}, 'which this app does not have'],
  ])('%#: $2', async (fields, settings, message) => {
    const error = await failure(testApp({ pages: false, models: [model('thing', fields, settings), Other] }))
    expect(error.message).toContain(message)
  })

  test('grants on a model whose key cannot name a row in SQL', async () => {
    const Reading = model('reading', { at: field.instant() }, { key: ['at'] })
    const error = await failure(
      testApp({ pages: false, models: [Reading], policies: [policy(Reading, { grants: true })] }),
    )
    expect(error.message).toContain('cannot have grants, because of "at" in its key')
  })
})
