import fc from 'fast-check'
import { field, importFile, model } from 'purlin'
import { admin } from 'purlin/admin'
import { auth, User } from 'purlin/auth'
import { beforeAll, expect, test } from 'vitest'
import { RUNS, SEED } from '../data/random/world.ts'
import { countsOf } from '../import/support.ts'
import { sharedApp } from '../support/databases.ts'
import { bytesOf } from './support.ts'

const Maker = model('maker', { name: field.text() })
const Tag = model('tag', { code: field.text({ max: 40 }), name: field.text() }, { key: ['code'] })
const FIELDS = {
  name: field.text().optional(),
  note: field.longText().optional(),
  count: field.integer().optional(),
  serial: field.bigint().optional(),
  ratio: field.float().optional(),
  price: field.money({ currency: 'EUR' }).optional(),
  weight: field.decimal({ precision: 9, scale: 3 }).optional(),
  exact: field.decimal({ precision: 30, scale: 10 }).optional(),
  active: field.boolean().optional(),
  due: field.date().optional(),
  opens: field.time().optional(),
  seen: field.instant().optional(),
  period: field.dateRange().optional(),
  grade: field.choice(['+', '-', '1.0', 'no']).optional(),
  sizes: field.choices(['s', 'm,l', '=x']),
  words: field.list(field.text()),
  title: field.translated().optional(),
  data: field.json().optional(),
  blob: field.bytes().optional(),
}
const Thing = model(
  'thing',
  { ...FIELDS, maker: field.ref(Maker).optional(), tags: field.manyToMany(Tag) },
  { stamps: true, version: true },
)

const TAGS = ['a', 'b,c', 'd;e', '007', '["f"]', '-1']
// biome-ignore format: a list of words
const AWKWARD = [
  '=', '+', '-', '@', "'", '"', ',', ';', '|', ' ', '\t', '\n', '\r', '_x0041_', '_x', '0041', '_', '&amp;', '<', ']]>',
  '007', '1,234', '1e3', 'TRUE', '2025-07-01', '="1"', 'sep=', '\u0001', '\u00a0', '\uFEFF', '\uFFFF', '東京', '😀', 'é',
]
const text = fc
  .array(
    fc.oneof(
      { arbitrary: fc.constantFrom(...AWKWARD), weight: 4 },
      fc.string({ unit: 'grapheme', minLength: 1, maxLength: 2 }),
    ),
    { minLength: 1, maxLength: 5 },
  )
  .map((parts) => parts.join(''))
  .filter((whole) => whole.trim() !== '' && !whole.includes('\0'))
const decimal = (digits, scale) =>
  fc
    .integer({ min: 1, max: digits })
    .chain((length) => fc.bigInt(1n - 10n ** BigInt(length), 10n ** BigInt(length) - 1n))
    .map((units) => {
      const plain = String(units < 0n ? -units : units).padStart(scale + 1, '0')
      return `${units < 0n ? '-' : ''}${plain.slice(0, -scale)}.${plain.slice(-scale)}`
    })
const between = (min, max) => fc.date({ min: new Date(min), max: new Date(max), noInvalidDate: true })
const moment = fc.oneof(
  between('0001-01-01', '9999-12-31T23:59:59.999Z'),
  between('1890-01-01', '2040-01-01'),
  // Berlin puts its clocks back.
  between('2025-10-25T23:00Z', '2025-10-26T03:00Z'),
)
const day = moment.map((one) => one.toISOString().slice(0, 10))
const optional = (arbitraries) =>
  Object.fromEntries(Object.entries(arbitraries).map(([name, one]) => [name, fc.option(one)]))
const thing = fc.record({
  ...optional({
    name: text.map((one) => one.replace(/[\r\n]/g, ' ')),
    note: text,
    count: fc.oneof(fc.integer(), fc.maxSafeInteger()),
    serial: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
    ratio: fc.oneof(fc.double({ noNaN: true, noDefaultInfinity: true }), decimal(6, 3).map(Number)),
    price: decimal(10, 2),
    weight: decimal(9, 3),
    exact: decimal(30, 10),
    active: fc.boolean(),
    due: day,
    opens: moment.map((one) => one.toISOString().slice(11, 19)),
    seen: moment,
    period: fc.tuple(day, day).map((days) => ({ from: days.sort()[0], to: days[1] })),
    grade: fc.constantFrom('+', '-', '1.0', 'no'),
    title: fc.dictionary(
      fc.constantFrom('en', 'de'),
      text.map((one) => one.replace(/[\r\n]/g, ' ')),
      { minKeys: 1, noNullPrototype: true },
    ),
    data: fc.oneof(text, fc.integer(), fc.array(text), fc.record({ a: text }, { noNullPrototype: true })),
    blob: fc.uint8Array({ minLength: 1 }),
    makerId: fc.integer({ min: 1, max: 3 }),
  }),
  sizes: fc.subarray(['s', 'm,l', '=x']),
  words: fc.uniqueArray(
    text.map((one) => one.replace(/[\r\n]/g, ' ')),
    { maxLength: 3 },
  ),
  tags: fc.subarray(TAGS),
})

const app = sharedApp({
  pages: false,
  models: [Maker, Tag, Thing],
  translations: { de: {} },
  modules: [auth(), admin()],
})
const stored = () =>
  app
    .db(Thing)
    .select('id', 'makerId', ...Object.keys(FIELDS))
    .with('tags')
    .orderBy('id')
    .all()

beforeAll(async () => {
  await app.db(Maker).createMany([{ name: 'Twin' }, { name: 'Twin' }, { name: '1' }])
  await app.db(Tag).createMany(TAGS.map((code) => ({ code, name: 'Same' })))
})

test.each([
  ['csv', 'en', 'Asia/Kolkata'],
  ['csv', 'de', 'Europe/Berlin'],
  ['xlsx', 'en', 'Asia/Kolkata'],
  ['xlsx', 'de', 'Europe/Berlin'],
])('an admin list as %s, in %s and %s, imports back unchanged', async (format, language, timeZone) => {
  const user = await app.createUser({ email: `${format}-${language}@example.com`, admin: true })
  await app.db(User).update(user.id, { language, timeZone })
  const [client, importer] = [app.client(user), { db: app.dbAs({ ...user, can: () => true, language, timeZone }) }]
  const clear = () => app.db(Thing).everyRow().deleteMany()
  const property = fc.asyncProperty(fc.array(thing, { minLength: 1, maxLength: 8 }), async (things) => {
    await clear()
    await importer.db(Thing).createMany(things)
    const before = await stored()
    const file = await bytesOf(client.get(`/admin/thing/-/export/${format}?sort=id`))
    expect(countsOf(await importFile(importer, Thing, file))).toEqual([0, 0, things.length])

    await clear()
    await importFile(importer, Thing, file, { mode: 'insert', keepSpaces: true })
    const withoutId = (rows) => rows.map(({ id: _, ...row }) => row)
    expect(withoutId(await stored())).toEqual(withoutId(before))
  })
  await fc.assert(property, { seed: SEED, numRuns: Math.ceil(RUNS / 10), endOnFailure: true })
})
