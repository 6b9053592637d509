import { field, hooks, model, policy, randomCode } from 'purlin'
import { expect, test } from 'vitest'
import { failure } from '../data/support.ts'
import { gate, Shelf } from '../sql/support.ts'
import { actor, onEachDatabase } from '../support/databases.ts'
import { appWith } from '../web/support.ts'

test.each([
  [{ pattern: 'XXX9-xx99' }, /^[A-Z]{3}\d-[a-z]{2}\d\d$/],
  [{ pattern: '\\I\\N\\V\\9 9/9' }, /^INV9 \d\/\d$/],
  [{ length: 500 }, /^(?=.*[a-z])(?=.*[A-Z])(?=.*\d)[a-zA-Z\d]{500}$/],
  [{ length: 500, readable: true }, /^[^a-z0O1IL2Z5S8BU]{500}$/],
  [{ pattern: 'Xx9'.repeat(200), readable: true }, /^[^0Oo1IiLl]{600}$/],
  [{ length: 50, alphabet: '𠮷🇩🇪👍🏽e\u0301' }, /^(?:𠮷|🇩🇪|👍🏽|é){50}$/u],
])('%j gives codes of that form', (options, form) => {
  expect(randomCode(options)).toMatch(form)
})

test('every character is equally likely, even one that is listed twice', () => {
  // A byte taken modulo 171 would make half of these twice as likely as the rest.
  const characters = Array.from({ length: 171 }, (_, at) => String.fromCodePoint(0x4e00 + at))
  const counts = new Map()
  for (let round = 0; round < 30; round++) {
    for (const one of randomCode({ length: 5700, alphabet: characters.join('') + characters[0] }))
      counts.set(one, (counts.get(one) ?? 0) + 1)
  }
  expect(counts.size).toBe(171)
  // Each is expected 1,000 times, and 250 is eight standard deviations.
  expect([...counts.values()].filter((count) => Math.abs(count - 1000) > 250)).toEqual([])
})

test.each([
  [{ pattern: 'AB-99' }, 'To keep it, write \\A.'],
  [{ pattern: '--' }, 'needs a pattern with an X, x or 9'],
  [{ length: 0 }, 'cannot have the length 0'],
  [{ length: 5, alphabet: 'aaa' }, 'two or more characters'],
  [{ pattern: 'X', length: 1 }, 'has no option "length"'],
])('%j is refused', (options, message) => {
  expect(() => randomCode(options)).toThrow(message)
})

const Voucher = model('voucher', { code: field.code({ pattern: '99' }) }, { softDelete: true })

onEachDatabase('codes in a column', ({ name, url }) => {
  test('are all handed out, each once, to writers that race and cannot see each other', async () => {
    const policies = [policy(Voucher, { create: () => true, read: () => false })]
    const app = await appWith({ database: url, models: [Voucher], policies })
    await app.db(Voucher).delete((await app.db(Voucher).create({ code: '07' })).id)
    const create = (n) => app.dbAs(actor(n))(Voucher).create({})
    const results = await Promise.allSettled(
      Array.from({ length: 105 }, (_, n) => (n % 2 ? create(n) : app.db.transaction(() => create(n), { retries: 20 }))),
    )
    expect(new Set((await app.db(Voucher).withDeleted().all()).map(({ code }) => code)).size).toBe(100)
    expect(results.flatMap(({ reason }) => reason?.message ?? [])).toEqual(
      Array(6).fill(
        'voucher.code has 100 codes, and none is left. Give the field a longer pattern or a larger alphabet.',
      ),
    )
  })

  /** Runs `create`, whose first attempt deadlocks with a larger transaction. MariaDB undoes the smaller of two. */
  async function deadlocked(create) {
    const [rivalHolds, writerHolds] = [gate(), gate()]
    let attempts = 0
    const lock = (id) => app.db.sql`select id from shelf where id = ${id} for update`.all()
    async function afterSave() {
      if (++attempts > 1) return
      await lock(first.id)
      writerHolds.open()
      await lock(second.id)
    }
    const app = await appWith({ database: url, models: [Voucher, Shelf], hooks: [hooks(Voucher, { afterSave })] })
    const [first, second] = await app.db(Shelf).createMany([{ name: 'first' }, { name: 'second' }])
    const rival = app.db.transaction(async () => {
      await app.db(Shelf).createMany(Array.from({ length: 200 }, (_, n) => ({ name: String(n) })))
      await lock(second.id)
      rivalHolds.open()
      await writerHolds
      await lock(first.id)
    })
    await rivalHolds
    const [{ reason }] = await Promise.allSettled([create(app.db)])
    await rival
    return { failed: reason?.code, attempts, stored: await app.db(Voucher).count() }
  }

  if (name === 'MariaDB') {
    test('are drawn again after a deadlock', async () => {
      expect(await deadlocked((db) => db(Voucher).create({}))).toEqual({ failed: undefined, attempts: 2, stored: 1 })
    })

    test('leave a deadlock in a transaction to its owner', async () => {
      const outcome = await deadlocked((db) => db.transaction(() => db(Voucher).create({})))
      expect(outcome).toEqual({ failed: 'deadlock', attempts: 1, stored: 0 })
    })
  }

  test('are found for many rows at once, and one that is given is never swapped', async () => {
    const vouchers = (await appWith({ database: url, models: [Voucher] })).db(Voucher)
    await vouchers.createMany([{ code: '07' }, ...Array(89).fill({})])
    expect((await failure(vouchers.createMany([{ code: '07' }, {}]))).code).toBe('unique_violation')
    expect((await failure(vouchers.createMany(Array(11).fill({})))).message).toContain('11 are needed and only 10 left')
    expect(await vouchers.createMany(Array(10).fill({}))).toHaveLength(10)
  })
})

test('what a former secret sealed still opens, and only for its own purpose', async () => {
  const [old, next] = ['o'.repeat(32), 'n'.repeat(32)]
  const { keyring: before } = await appWith({ secret: old })
  const { keyring: rotated } = await appWith({ secret: next, env: { PURLIN_FORMER_SECRETS: old } })
  const { keyring: after } = await appWith({ secret: next })
  const [signed, sealed] = [before.sign('link', 'ü'), before.encrypt('link', 'ü')]
  expect([rotated.verify('link', signed), rotated.decrypt('link', sealed)]).toEqual(['ü', 'ü'])
  expect([rotated.verify('other', signed), rotated.decrypt('other', sealed)]).toEqual([undefined, undefined])
  expect([after.verify('link', signed), after.decrypt('link', sealed)]).toEqual([undefined, undefined])
  expect(after.decrypt('link', rotated.encrypt('link', 'ü'))).toBe('ü')
})

test.each([
  [8, 'needs a length or a pattern'],
  [{ length: 8, alphabet: 'a-z' }, 'the range "a-z"'],
  [{ length: 8, alphabet: 'ABCDEF0-9', readable: true }, 'the range "0-9"'],
  [{ length: 8, alphabet: ['a', 'b'] }, 'as one text'],
])('%j is not taken for something else', (options, problem) => {
  expect(() => randomCode(options)).toThrow(problem)
})

test('an alphabet may have a hyphen', () => {
  expect(randomCode({ length: 200, alphabet: 'a9-_' })).toMatch(/^(?=.*-)[a9_-]+$/)
})

test('a token that is missing is not genuine', async () => {
  const { keyring } = await appWith({})
  for (const token of [null, undefined, ['a.b']])
    expect([keyring.verify('link', token), keyring.decrypt('link', token)]).toEqual([undefined, undefined])
})
