import { field, hooks, importFile, model, policy, sql } from 'purlin'
import { admin } from 'purlin/admin'
import { api } from 'purlin/api'
import { auth } from 'purlin/auth'
import { beforeAll, beforeEach, expect, test } from 'vitest'
import { onEachDatabase, sharedApp } from '../support/databases.ts'
import { each, failure } from './support.ts'

// The hook and the computed field are those of docs/models.md.
const minutes = field.integer().computed((column) => {
  const [from, to] = [column('startsAt'), column('endsAt')]
  return sql.variants({
    sqlite: sql`(unixepoch(${to}) - unixepoch(${from})) / 60`,
    postgres: sql`cast(floor(extract(epoch from ${to} - ${from}) / 60) as integer)`,
    mysql: sql`timestampdiff(minute, ${from}, ${to})`,
  })
})
const Room = model('room', { name: field.text() })
const Booking = model(
  'booking',
  { room: field.ref(Room), startsAt: field.instant(), endsAt: field.instant(), minutes },
  { softDelete: true },
)
const Step = model('step', { position: field.integer().default(0) })

const TAKEN = 'The room is taken at that time.'
let afterLocking
const bookingHooks = hooks(Booking, {
  async validate({ roomId, startsAt, endsAt }, { db, previous }) {
    await db.sudo()(Room).lock().find(roomId)
    await afterLocking?.()
    const overlapping = { roomId, startsAt: { lt: endsAt }, endsAt: { gt: startsAt }, id: { ne: previous?.id ?? 0 } }
    return (await db.sudo()(Booking).where(overlapping).exists()) ? TAKEN : undefined
  },
})
const stepHooks = hooks(Step, {
  async beforeSave(values, { db }) {
    values.position = (await db(Step).count()) + 1
  },
})

onEachDatabase('a rule that spans rows', ({ name, url }) => {
  const app = sharedApp({
    database: url,
    models: [Room, Booking, Step],
    hooks: [bookingHooks, stepHooks],
    policies: [Room, Booking].map((one) => policy(one, { public: { read: true, create: true } })),
    modules: [auth(), admin(), api({ models: [Booking] })],
  })
  const bookings = () => app.db(Booking)
  const slot = { startsAt: new Date('2028-01-01T10:00Z'), endsAt: new Date('2028-01-01T11:30Z') }
  let roomId, otherId
  beforeAll(async () => {
    ;[{ id: roomId }, { id: otherId }] = await app.db(Room).createMany([{ name: 'A' }, { name: 'B' }])
  })
  beforeEach(async () => {
    afterLocking = undefined
    await bookings().withDeleted().everyRow().purgeMany()
  })

  test('holds among the rows of one write', async () => {
    const booking = { roomId, ...slot }
    await expect(bookings().createMany([booking, booking])).rejects.toThrow(`Row 2 of 2 is not valid. ${TAKEN}`)
    const file = `roomId,startsAt,endsAt\n${`${roomId},2028-01-01T10:00Z,2028-01-01T11:00Z\n`.repeat(2)}`
    const { report } = await failure(importFile(app, Booking, Buffer.from(file)))
    expect(report.problems).toMatchObject([{ row: 3 }])
    expect(await bookings().count()).toBe(0)

    await bookings().createMany([booking, { ...booking, roomId: otherId }])
    expect(await bookings().sum('minutes')).toBe(180)
    await app.db(Step).createMany([{}, {}, {}])
    expect(await each('position', app.db(Step))).toEqual([1, 2, 3])
  })

  test('holds for rows that come back from the trash', async () => {
    const book = async () => (await bookings().create({ roomId, ...slot })).id
    const first = await book()
    await bookings().delete(first)
    const second = await book()
    await expect(bookings().restore(first)).rejects.toThrow(TAKEN)

    const boss = app.client(await app.createUser({ email: 'boss@example.com', admin: true }))
    const refused = await boss.submit(
      `/admin/booking/-/action?action=restore&trash=true&key=${first}`,
      {},
      { button: 'Restore' },
    )
    expect(await refused.text()).toContain(TAKEN)

    await bookings().delete(second)
    await expect(bookings().everyRow().restoreMany()).rejects.toThrow(TAKEN)
    expect(await bookings().restore(first)).toMatchObject({ id: first, deletedAt: null })
  })

  test('leaves a room that does not exist to the check of refs', async () => {
    expect((await app.client().post('/api/booking', { json: { roomId: 9999, ...slot } })).status).toBe(422)
  })

  // SQLite has one writer, and so no deadlock.
  if (name !== 'SQLite')
    test('lets two batches through that lock their rooms in opposite orders', async () => {
      const waiting = []
      afterLocking = () =>
        new Promise((resume) => {
          if (waiting.push(resume) >= 2) for (const one of waiting) one()
        })
      const batch = (year, ...rooms) => {
        const times = { startsAt: `${year}-01-01T10:00:00Z`, endsAt: `${year}-01-01T11:00:00Z` }
        const operations = rooms.map((id) => ({ action: 'create', model: 'booking', values: { roomId: id, ...times } }))
        return app.client().post('/api/_batch', { json: { operations } })
      }
      const answers = await Promise.all([batch(2030, roomId, otherId), batch(2031, otherId, roomId)])
      expect([answers.map(({ status }) => status), await bookings().count()]).toEqual([[200, 200], 4])
    })
})
