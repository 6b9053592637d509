import { field, hooks, model } from 'purlin'
import { beforeEach, expect, test } from 'vitest'
import { actor, onEachDatabase, sharedApp } from '../support/databases.ts'
import { collect, each, failure, loggedApp } from './support.ts'

const Booking = model(
  'booking',
  {
    name: field.text({ max: 10 }),
    from: field.integer().default(1),
    to: field.integer().default(9),
    price: field.decimal({ precision: 6, scale: 2 }).optional(),
    paidAt: field.instant().optional(),
  },
  { softDelete: true },
)
const Log = model('log', { line: field.text() })
const Guest = model('guest', { name: field.text(), booking: field.ref(Booking).optional() })

onEachDatabase('hooks', ({ url }) => {
  const seen = []
  const log = (db, line) => db.sudo()(Log).create({ line })
  const bookingHooks = hooks(Booking, {
    beforeSave(values) {
      seen.push({ ...values })
      if (values.name) values.name = values.name.trim()
    },
    validate: ({ name, from, to }) => (name === 'whole' ? 'Not today.' : { to: to <= from && 'End after the start.' }),
    async afterSave(row, { db, user, previous }) {
      await log(db, `${user?.id ?? 'nobody'}: ${previous?.name ?? 'new'} > ${row.name}`)
      if (row.name === 'boom') throw new Error('Boom')
    },
    beforeDelete(row) {
      if (row.name === 'keep') throw new Error('Kept')
    },
    afterDelete: (row, { db, soft }) => log(db, `${soft ? 'trashed' : 'purged'} ${row.name}`),
  })
  const guestHooks = hooks(Guest, {
    afterLoad(row) {
      row.name = row.name.toUpperCase()
    },
  })
  const { app, sent } = loggedApp(url, { models: [Booking, Log, Guest], hooks: [bookingHooks, guestHooks] })
  const bookings = () => app.db(Booking)
  const lines = () => each('line', app.db(Log))

  beforeEach(async () => {
    seen.length = 0
    await app.db(Log).everyRow().deleteMany()
  })

  test('beforeSave gets values of the promised types, and may bring them within their limits', async () => {
    const row = await bookings().create({ name: '     Ann      ', price: 9.5, paidAt: '2027-01-01T00:00Z' })
    expect(seen).toMatchObject([{ price: '9.50', paidAt: new Date('2027-01-01T00:00Z'), from: 1 }])
    expect(row.name).toBe('Ann')
    await expect(bookings().create({ name: 5 })).rejects.toThrow('name: Enter text.')
    expect(seen).toHaveLength(1)
  })

  test('validate sees the row as it is about to be', async () => {
    const { id } = await bookings().create({ name: 'Ann', from: 5 })
    expect((await failure(bookings().update(id, { to: 4 }))).problems).toMatchObject([{ field: 'to' }])
    await expect(bookings().update(id, { from: { increment: 4 } })).rejects.toThrow('End after the start.')
    await expect(bookings().update(id, { name: 'whole' })).rejects.toThrow('is not valid. Not today.')
  })

  test('they run for each row of a bulk write, and know who writes', async () => {
    const rows = app.dbAs(actor(7)).sudo()(Booking).where({ from: 2 })
    await rows.createMany(['a', 'b'].map((name) => ({ name, from: 2 })))
    await rows.updateMany({ name: ' c ' })
    await rows.limit(1).deleteMany()
    await rows.purgeMany()
    expect(await lines()).toEqual(['7: new > a', '7: new > b', '7: a > c', '7: b > c', 'trashed c', 'purged c'])
  })

  test('a hook that throws undoes the write, and what other hooks wrote', async () => {
    const rows = bookings().where({ from: 3 })
    await expect(rows.createMany(['fine', 'boom'].map((name) => ({ name, from: 3 })))).rejects.toThrow('Boom')
    expect([await rows.count(), await lines()]).toEqual([0, []])
    await rows.createMany(['fine', 'keep'].map((name) => ({ name, from: 3 })))
    await expect(rows.deleteMany()).rejects.toThrow('Kept')
    expect(await rows.count()).toBe(2)
  })

  test('afterLoad sees rows on every path, and does not slow a bulk write down', async () => {
    const guests = app.db(Guest)
    const [first] = await guests.createMany(['ann', 'bob', 'cyd'].map((name) => ({ name })))
    expect(first.name).toBe('ANN')
    expect(await guests.select('id').first()).toEqual({ id: first.id })
    expect(await each('name', await collect(guests.stream()))).toEqual(['ANN', 'BOB', 'CYD'])
    expect(await sent(() => guests.everyRow().updateMany({ name: 'dee' }))).toHaveLength(1)
    expect((await guests.update(first.id, { name: 'eve' })).name).toBe('EVE')
  })
})

onEachDatabase('a rule that spans rows', ({ url }) => {
  const Room = model('room', { name: field.text() })
  const Stay = model('stay', { room: field.ref(Room), night: field.integer() })
  const stayHooks = hooks(Stay, {
    async validate({ roomId, night }, { db }) {
      await db(Room).lock().get(roomId)
      return (await db(Stay).where({ roomId, night }).exists()) ? 'Taken.' : undefined
    },
  })
  const app = sharedApp({ models: [Room, Stay], hooks: [stayHooks], database: url })

  test('holds against writes at the same moment, if it locks their parent', async () => {
    const { id: roomId } = await app.db(Room).create({ name: 'Attic' })
    const outcomes = await Promise.allSettled(
      Array.from({ length: 8 }, () => app.db(Stay).create({ roomId, night: 1 })),
    )
    expect(outcomes.map(({ reason }) => reason?.code ?? 'stored').sort()).toEqual([
      ...Array(7).fill('invalid'),
      'stored',
    ])
  })
})

onEachDatabase('hooks beside other features', ({ url }) => {
  const Meter = model('meter', { cents: field.integer() })
  const Bill = model('bill', { note: field.text(), total: field.integer().default(0) }, { version: true })
  const Item = model('item', { bill: field.ref(Bill), price: field.integer() })
  const app = sharedApp({
    database: url,
    models: [Meter, Bill, Item],
    hooks: [
      hooks(Meter, { afterLoad: (row) => (row.cents *= 100), validate: () => undefined }),
      hooks(Item, { afterSave: ({ billId, price }, { db }) => db(Bill).update(billId, { total: price }) }),
    ],
  })

  test('an increment adds to what is stored, whatever afterLoad shows', async () => {
    const { id } = await app.db(Meter).create({ cents: 1 })
    expect(await app.db(Meter).update(id, { cents: { increment: 1 } })).toEqual({ id, cents: 200 })
  })

  test("a unit of work does not take its own hooks' writes for someone else's", async () => {
    const { id: billId } = await app.db(Bill).create({ note: 'a' })
    const { id } = await app.db(Item).create({ billId, price: 1 })
    const unit = app.db.unit()
    const item = await unit(Item).with('bill').get(id)
    const edit = (price) => {
      item.price = price
      item.bill.note = `At ${price}`
      return unit.commit()
    }
    await edit(2)
    unit.add(Item, { billId, price: 9 })
    await edit(3)
    expect(item.bill).toEqual({ ...(await app.db(Bill).get(billId)), note: 'At 3', total: 9 })

    await app.db(Bill).update(billId, { note: 'Theirs' })
    await expect(edit(4)).rejects.toMatchObject({ code: 'stale_row' })
  })
})
