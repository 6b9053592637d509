import { field, Invalid, model } from 'purlin'
import { describe, expect, test } from 'vitest'
import { onEachDatabase, sharedApp } from '../support/databases.ts'
import { collect, each, failure, inTimeZone } from './support.ts'

const bytes = (...values) => new Uint8Array(values)
const at = (text) => new Date(text)

/** Each kind, with values at its edges. Those that have an order are listed in it. */
const KINDS = {
  text: [
    field.text({ min: 0 }),
    ['', ' a', '0', '00', 'B', 'a', 'a\t', 'a ', 'o\'\\"%', 'ship it 🚢 𠮷', 'é', '\uffee', '😀'],
  ],
  longText: [field.longText(), ['a\r\nb\n', `${'x'.repeat(900)}a`, `${'x'.repeat(900)}b`, '🚢'.repeat(200)]],
  email: [field.email(), ['Ann@example.com', 'ann@example.com', 'jörg@müller.example']],
  url: [field.url(), ['http://example.com/a?b=c#d', 'https://例え.test/']],
  uuid: [field.uuid(), ['00000001-0000-1000-8000-ffffffffffff', 'a0000000-0000-4000-8000-000000000000']],
  choice: [field.choice(['open', 'Closed']), ['Closed', 'open']],
  integer: [field.integer(), [-Number.MAX_SAFE_INTEGER, -1, 0, 2 ** 31, 2 ** 53 - 2, Number.MAX_SAFE_INTEGER]],
  float: [field.float(), [-Number.MAX_VALUE, -1, 0, 5e-324, 0.3, 0.1 + 0.2, 2 ** 53, 1e21, Number.MAX_VALUE]],
  bigint: [field.bigint(), [-(2n ** 63n), 0n, 2n ** 53n, 2n ** 53n + 1n, 2n ** 63n - 2n, 2n ** 63n - 1n]],
  money: [field.decimal({ precision: 15, scale: 2 }), ['-9999999999999.99', '-0.01', '0.00', '9.10', '71.43']],
  tiny: [field.decimal({ precision: 12, scale: 12 }), ['-0.000000000001', '0.000000010000', '0.999999999999']],
  wide: [
    field.decimal({ precision: 38, scale: 4 }),
    ['-10.0000', '-9.0000', '9.0000', '10.0000', `${'9'.repeat(34)}.9998`, `${'9'.repeat(34)}.9999`],
  ],
  date: [field.date(), ['0001-01-01', '0099-12-31', '1582-10-10', '2024-02-29', '2025-03-01', '9999-12-31']],
  time: [field.time(), ['00:00:00', '09:30:05', '23:59:59']],
  instant: [
    field.instant(),
    [
      at('0001-01-01T00:00:00Z'),
      at('0099-06-01T00:00:00Z'),
      at('1969-12-31T23:59:59.999Z'),
      at('2027-03-28T02:30:00.001Z'),
      at('2027-03-28T02:30:00.010Z'),
      at('9999-12-31T23:59:59.999Z'),
    ],
  ],
  boolean: [field.boolean(), [false, true]],
  bytes: [field.bytes(), [bytes(), bytes(0), bytes(0, 0), bytes(39, 92), bytes(255, 254)]],
  json: [
    field.json(),
    [{ say: 'ship it 🚢 𠮷', deep: [1.5, null, { '': false }] }, [], '', 'null', '12', 0, false, 1e21],
  ],
  choices: [field.choices(['mon', 'fri']), [[], ['fri'], ['mon', 'fri']]],
}

const Box = model('box', {
  label: field.text(),
  get samples() {
    return field.many(Sample)
  },
})
const Sample = model('sample', {
  box: field.ref(Box),
  ...Object.fromEntries(Object.entries(KINDS).map(([name, [kind]]) => [name, kind.optional()])),
})
const Note = model('note', { sample: field.ref(Sample) })
const Ledger = model('ledger', { amount: field.decimal({ precision: 19, scale: 2 }), big: field.bigint().default(0n) })

onEachDatabase('values', ({ url }) => {
  const app = sharedApp({ database: url, models: [Box, Sample, Note, Ledger] })

  /** A new box with one sample for each value. */
  async function store(name, values) {
    const box = await app.db(Box).create({ label: name })
    const created = await app.db(Sample).createMany(values.map((value) => ({ boxId: box.id, [name]: value })))
    return { box, created, samples: app.db(Sample).where({ boxId: box.id }) }
  }

  describe.each(Object.entries(KINDS))('%s', (name, [, values]) => {
    test('reads back exactly on every path', async () => {
      const all = [...values, null]
      const { box, created, samples } = await store(name, all)
      await app.db(Note).createMany(created.map(({ id }) => ({ sampleId: id })))
      const notes = app.db(Note).where({ sample: { boxId: box.id } })
      const limited = await app
        .db(Box)
        .with('samples', (rows) => rows.limit(100))
        .get(box.id)

      expect(await each(name, created)).toStrictEqual(all)
      expect(await each(name, samples)).toStrictEqual(all)
      expect(await each(name, await each('sample', notes.with('sample')))).toStrictEqual(all)
      expect(await each(name, limited.samples)).toStrictEqual(all)
      expect(await each('value', notes.query(`select sample.${name} as value`))).toStrictEqual(all)
      expect(await each(name, await collect(samples.stream()))).toStrictEqual(all)
      expect(await each(name, await app.db.transaction(() => collect(samples.stream())))).toStrictEqual(all)
      for (const value of all)
        expect((await samples.update(created[0].id, { [name]: value }))[name]).toStrictEqual(value)
    })

    if (name === 'json' || name === 'choices') return

    test('is matched, sorted, paged and grouped exactly', async () => {
      const { samples } = await store(name, [null, ...values.toReversed()])
      for (const value of values) expect(await each(name, samples.where({ [name]: value }))).toStrictEqual([value])
      for (const length of [20, 1200]) {
        const list = Array.from({ length }, (_, index) => values[1 + (index % (values.length - 1))])
        expect(await each(name, samples.where({ [name]: { in: list } }).orderBy(name))).toStrictEqual(values.slice(1))
      }
      expect(await each(name, samples.orderBy(name))).toStrictEqual([...values, null])
      expect(await each(name, samples.orderBy(`-${name}`))).toStrictEqual([...values.toReversed(), null])
      expect(await each(name, samples.groupBy(name))).toStrictEqual([...values, null])

      const walked = []
      for (let page = {}; page.next !== null; walked.push(...page.items)) {
        page = await samples.orderBy(name).cursorPage({ size: 1, cursor: page.next })
      }
      expect(await each(name, walked)).toStrictEqual([...values, null])

      if (name === 'boolean' || name === 'bytes') return
      expect(await samples.where({ [name]: { gt: values.at(-2) } }).count()).toBe(1)
      expect([await samples.min(name), await samples.max(name)]).toStrictEqual([values[0], values.at(-1)])
    })
  })

  test.each(['Asia/Tokyo', 'America/Los_Angeles'])('dates and instants ignore the process zone %s', (zone) =>
    inTimeZone(zone, async () => {
      expect(new Date(0).getTimezoneOffset()).not.toBe(0)
      const values = { date: '2025-03-01', time: '00:30:00', instant: at('2025-03-09T02:30:00.123Z') }
      const { box, samples } = await store('date', [])
      await samples.create({ boxId: box.id, ...values })
      const read = () => samples.where(values).select('date', 'time', 'instant').first()
      expect(JSON.stringify(await read())).toBe(JSON.stringify(values))
      expect(await inTimeZone('UTC', read)).toStrictEqual(values)
    }),
  )

  test('sums and averages keep every digit', async () => {
    const ledger = app.db(Ledger)
    expect(await ledger.aggregate({ sum: { sum: 'amount' }, avg: { avg: 'amount' }, big: { sum: 'big' } })).toEqual({
      sum: '0.00',
      avg: null,
      big: 0n,
    })
    const big = 2n ** 63n - 1n
    await ledger.createMany(['71.43', '12345678901234567.89'].map((amount) => ({ amount, big })))
    expect(await each('amount', ledger)).toEqual(['71.43', '12345678901234567.89'])
    expect(await ledger.sum('amount')).toBe('12345678901234639.32')
    expect(await ledger.avg('amount')).toBe('6172839450617319.660000')
    expect(await ledger.sum('big')).toBe(big * 2n)

    const { samples } = await store('money', Array(1000).fill('0.10'))
    expect(await samples.sum('money')).toBe('100.00')
  })

  test('a sum of integers that a number cannot hold is refused, not rounded', async () => {
    const { samples } = await store('integer', [Number.MAX_SAFE_INTEGER, 2])
    expect(await failure(samples.sum('integer'))).toMatchObject({ code: 'inexact_sum' })
  })

  test('other spellings of a value are stored as its one spelling', async () => {
    const { box, samples } = await store('money', [])
    const created = await samples.create({
      boxId: box.id,
      money: 9.5,
      tiny: 1e-7,
      wide: '+007.10000',
      bigint: '12',
      time: '09:30',
      instant: '2027-01-31T10:30+01:00',
      uuid: 'A0000000-0000-4000-8000-00000000000F',
      choices: ['fri', 'mon', 'fri'],
      email: '',
    })
    expect(created).toMatchObject({
      money: '9.50',
      tiny: '0.000000100000',
      wide: '7.1000',
      bigint: 12n,
      time: '09:30:00',
      instant: at('2027-01-31T09:30:00Z'),
      uuid: 'a0000000-0000-4000-8000-00000000000f',
      choices: ['mon', 'fri'],
      email: null,
    })
    expect(await samples.first()).toStrictEqual(created)
  })

  test('a value that would not come back as given is refused, with its field named', async () => {
    const bad = {
      text: ['a\0b', '\ud83d', 'x'.repeat(256), 5],
      email: ['ann', 'ann@example.com\n'],
      url: ['javascript:alert(1)', 'example.com'],
      choice: ['closed'],
      integer: [1.5, 2 ** 53, '1', Number.NaN],
      float: [Number.POSITIVE_INFINITY],
      bigint: [2n ** 63n, 2 ** 60],
      money: ['1.005', '10000000000000.00', 0.1 + 0.2, 1e-70, '1,5'],
      date: ['2025-02-29', '2025-3-1', at('2025-03-01')],
      time: ['24:00', '09:30:00.5'],
      instant: ['2027-01-31T09:30', at('never'), '2027-02-30T00:00Z'],
      boolean: [0, 'false'],
      json: [{ when: at(0) }, [Number.NaN], { big: 1n }],
      choices: [['tue'], 'mon'],
    }
    const { box, samples } = await store('text', [])
    for (const [name, values] of Object.entries(bad)) {
      for (const value of values) {
        const error = await failure(samples.create({ boxId: box.id, [name]: value }))
        expect(error).toBeInstanceOf(Invalid)
        expect(error.problems.map((problem) => problem.field)).toEqual([name])
      }
    }
    expect(await samples.count()).toBe(0)
  })

  test('the longest values fit', async () => {
    const { box, samples } = await store('text', [])
    const values = { text: '🚢'.repeat(255), longText: '🚢'.repeat(1_000_000) }
    await samples.create({ boxId: box.id, ...values, bytes: new Uint8Array(1_000_000).fill(7) })
    const row = await samples.first()
    expect([row.text === values.text, row.longText === values.longText, row.bytes.length]).toEqual([true, true, 1e6])
  })
})

test('a field that cannot be kept is refused where it is declared', () => {
  expect(() => field.decimal({ precision: 39, scale: 2 })).toThrow('Give a precision from 1 to 38')
  expect(() => field.decimal()).toThrow('Give a precision from 1 to 38')
  expect(() => field.choice(['a', 'a'])).toThrow('not a usable list of choices')
  expect(() => field.date({ min: 'today' })).toThrow('cannot have today as a bound')
  expect(() => field.integer({ min: 2, max: 1 })).toThrow('min above its max')
  expect(() => field.text({ maxLength: 5 })).toThrow('field.text() has no option "maxLength"')
  expect(() => field.ref(Box, { ondelete: 'cascade' })).toThrow('Did you mean "onDelete"?')
  expect(() => field.text().restricted({ reed: 'billing' })).toThrow('Did you mean "read"?')
  expect(() => field.text().restricted('billing')).toThrow("{ read: 'billing'")
})

describe('a float given for a decimal', () => {
  const Sum = model('sum', { amount: field.decimal({ precision: 30, scale: 2 }) })
  const app = sharedApp({ models: [Sum] })

  test.each([
    [0.1 + 0.2, 'at most 2 decimal places'],
    [2 ** 80, 'Enter a number'],
  ])('%d is refused', (amount, words) => expect(app.db(Sum).create({ amount })).rejects.toThrow(words))
})
