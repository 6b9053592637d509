import { inspect } from 'node:util'
import { Forbidden, field, hooks, model, NotFound, policy } from 'purlin'
import { beforeEach, expect, test } from 'vitest'
import { newProject } from '../migrate/project.ts'
import { actor, onEachDatabase, sharedApp } from '../support/databases.ts'
import { appWith } from '../web/support.ts'

const Team = model('team', { name: field.text(), hidden: field.boolean().default(false) })
const Employee = model(
  'employee',
  {
    title: field.text(),
    salary: field.decimal({ precision: 10, scale: 2 }).optional().restricted({ read: 'payroll', write: 'payroll' }),
    pin: field.text().optional().secret(),
    since: field.instant().optional(),
    badge: field.bigint().optional(),
    photo: field.bytes().optional(),
    level: field.integer().default(1),
    boss: field.ref(Team, { onDelete: 'setNull' }).optional(),
    home: field.ref(Team, { onDelete: 'cascade' }).optional(),
    teams: field.manyToMany(Team),
  },
  { history: true, softDelete: true, stamps: true, version: true },
)
const Locker = model(
  'locker',
  { code: field.text(), holderId: field.integer(), note: field.text() },
  { key: ['code'], history: true },
)
const Memo = model('memo', { text: field.text() }, { history: { values: false, views: true, keepDays: 30 } })

const everything = Object.fromEntries(
  ['read', 'create', 'update', 'delete', 'history'].map((action) => [action, () => true]),
)
const options = {
  models: [Team, Employee, Locker, Memo],
  policies: [
    policy(Team, { ...everything, read: (user) => user.can('payroll') || { hidden: false } }),
    policy(Employee, {
      ...everything,
      read: (user) => user.can('payroll') || { level: { lt: 9 } },
      history: (user) => !user.can('temp'),
    }),
    policy(Locker, { ...everything, read: (user) => user.can('payroll') || { holderId: user.id } }),
    policy(Memo, everything),
  ],
  hooks: [hooks(Employee, { afterSave: ({ title }) => title === 'Fail' && Promise.reject(new Error('refused')) })],
}

const manager = actor(1, 'payroll', 'employee.restore', 'employee.purge')
const clerk = actor(2)
const START = new Date('2027-01-01T00:00:00Z')
const actions = (entries) => entries.map(({ action }) => action)

onEachDatabase('history', ({ url }) => {
  const app = sharedApp({ database: url, ...options })
  const staff = (user = manager) => app.dbAs(user)(Employee)
  const history = ({ id }, user = manager) => app.dbAs(user).history(Employee, id)
  const later = () => app.clock.advance({ hours: 1 })
  beforeEach(() => app.clock.set(START))

  test('records who, when, and the exact old and new values of each kind of change', async () => {
    const ann = await staff().create({ title: 'Clerk', salary: '100.10', since: new Date(5), badge: 2n ** 60n })
    later()
    await staff(clerk).update(ann.id, { title: 'Lead', level: { increment: 2 }, since: null })
    await staff().update(ann.id, { title: 'Lead' })
    await staff().delete(ann.id)
    await staff().restore(ann.id)
    await staff().purge(ann.id)
    const entries = await history(ann).list()
    expect(actions(entries)).toEqual(['purge', 'restore', 'delete', 'update', 'create'])
    expect(entries[3]).toMatchObject({
      userId: 2,
      impersonatorId: null,
      at: new Date('2027-01-01T01:00:00Z'),
      fields: ['title', 'since', 'level'],
    })
    expect(entries[3].changes).toEqual({
      title: { from: 'Clerk', to: 'Lead' },
      since: { from: new Date(5), to: null },
      level: { from: 1, to: 3 },
    })
    expect(entries[4].changes).toMatchObject({
      salary: { from: null, to: '100.10' },
      badge: { from: null, to: 2n ** 60n },
    })
    expect(entries[0].changes.title).toEqual({ from: 'Lead', to: null })
  })

  test('covers bulk writes past one statement, upserts, the unit of work and sudo', async () => {
    const rows = await app
      .db(Locker)
      .createMany(Array.from({ length: 620 }, (_, at) => ({ code: `bulk ${at}`, holderId: 7, note: 'a' })))
    const db = app.dbAs(manager)
    const { code } = rows.at(-1)
    await db.sudo()(Locker).where({ holderId: 7 }).updateMany({ note: 'b' })
    await db(Locker).upsert({ code, holderId: 7, note: 'c' })
    const unit = db.unit()
    ;(await unit(Locker).get(code)).note = 'd'
    await unit.commit()
    await db(Locker).where({ holderId: 7 }).deleteMany()
    expect(
      (await db.history(Locker, code).list()).map(({ action, userId, changes }) => [action, userId, changes.note.to]),
    ).toEqual([
      ['delete', 1, null],
      ['update', 1, 'd'],
      ['update', 1, 'c'],
      ['update', 1, 'b'],
      ['create', null, 'a'],
    ])
  })

  test('records what a delete takes along, and the refs that it empties', async () => {
    const team = await app.db(Team).create({ name: 'Old' })
    const [goes, stays] = await staff().createMany([
      { title: 'Goes', homeId: team.id, bossId: team.id },
      { title: 'Stays', bossId: team.id },
    ])
    await app.dbAs(clerk).sudo()(Team).delete(team.id)
    expect(actions(await history(goes).list())).toEqual(['purge', 'create'])
    expect((await history(stays).list())[0]).toMatchObject({
      action: 'update',
      userId: 2,
      changes: { bossId: { from: team.id, to: null } },
    })
  })

  test('is stored with the change or not at all', async () => {
    const ann = await staff().create({ title: 'Clerk' })
    await expect(staff().update(ann.id, { title: 'Fail' })).rejects.toThrow('refused')
    const undone = app.db.transaction(() =>
      staff()
        .update(ann.id, { level: 2 })
        .then(() => Promise.reject(new Error('undo'))),
    )
    await expect(undone).rejects.toThrow('undo')
    expect(actions(await history(ann).list())).toEqual(['create'])
  })

  test('gives a row as of a time or an entry, compares versions, and reverts values and links', async () => {
    const [a, b] = await app.db(Team).createMany([{ name: 'A' }, { name: 'B' }])
    const first = await staff().create({ title: 'Clerk', salary: '1.00', teams: [a.id] })
    later()
    const second = await staff().update(first.id, { title: 'Lead', salary: '2.00', teams: [b.id] })
    later()
    await staff().update(first.id, { title: 'Head', photo: new Uint8Array([1]) })
    const past = history(first)
    const [newest, middle, oldest] = await past.list()
    const { photo: _, ...known } = second
    expect(await past.asOf(new Date(START - 1))).toBeUndefined()
    expect(await past.asOf(new Date('2027-01-01T01:30:00Z'))).toEqual(known)
    expect([middle.links, newest.fields]).toEqual([{ teams: { added: [b.id], removed: [a.id] } }, ['title', 'photo']])
    expect(await past.compare(oldest, middle.id)).toEqual({
      title: { from: 'Clerk', to: 'Lead' },
      salary: { from: '1.00', to: '2.00' },
    })
    expect(await past.compare(middle)).toEqual({ title: { from: 'Lead', to: 'Head' } })

    expect(await past.revert(middle, { fields: ['salary'] })).toMatchObject({ title: 'Head' })
    expect(await past.revert(oldest)).toMatchObject({ title: 'Clerk', salary: '1.00' })
    expect((await staff().with('teams').get(first.id)).teams).toEqual([a])
    expect((await past.list())[0].changes.title).toEqual({ from: 'Head', to: 'Clerk' })
    await expect(past.asOf(10 ** 9)).rejects.toThrow(NotFound)
  })

  test('shows a visitor only the rows, fields and related rows that they may read', async () => {
    const hidden = await app.db(Team).create({ name: 'Hidden', hidden: true })
    const [ann, chief] = await staff().createMany([
      { title: 'Clerk', salary: '1.00' },
      { title: 'Chief', level: 9 },
    ])
    await staff().update(ann.id, { title: 'Lead', salary: '2.00' })
    await staff().update(ann.id, { salary: '3.00', teams: [hidden.id] })
    const entries = await history(ann, clerk).list()
    expect(entries.map(({ fields }) => fields)).toEqual([['title'], ['title', 'level']])
    expect(await history(ann, clerk).asOf(entries[1])).not.toHaveProperty('salary')
    await history(ann, clerk).revert(entries[1])
    expect(await staff().with('teams').get(ann.id)).toMatchObject({ title: 'Clerk', salary: '3.00', teams: [hidden] })

    await expect(history(chief, clerk).list()).rejects.toThrow(NotFound)
    await expect(history(ann, actor(3, 'temp')).list()).rejects.toThrow(Forbidden)
    await expect(history(ann, null).list()).rejects.toThrow(NotFound)
    const recent = await app.dbAs(clerk).recentChanges({ models: [Employee], limit: 200 })
    expect(recent.filter(({ key }) => key === chief.id)).toEqual([])
    expect(recent.filter(({ key }) => key === ann.id).map(({ display, fields }) => [display, ...fields])).toEqual([
      ['Clerk', 'title'],
      ['Clerk', 'title'],
      ['Clerk', 'title', 'level'],
    ])
  })

  test('of an earlier row with the same key is not for the holder of the present one', async () => {
    const lockers = app.db(Locker)
    await lockers.create({ code: 'A', holderId: 1, note: 'private' })
    await lockers.delete('A')
    await expect(app.dbAs(clerk).history(Locker, 'A').list()).rejects.toThrow(NotFound)
    await lockers.create({ code: 'A', holderId: 2, note: 'mine' })
    expect(JSON.stringify(await app.dbAs(clerk).history(Locker, 'A').list())).not.toContain('private')
    expect(actions(await app.dbAs(manager).history(Locker, 'A').list())).toEqual(['create', 'delete', 'create'])
  })

  test('a secret field reaches neither the history, nor JSON, nor a log', async () => {
    const ann = await app.db(Employee).create({ title: 'Clerk', pin: 'hunter1' })
    await app.db(Employee).update(ann.id, { pin: 'hunter2' })
    expect((await history(ann).list())[0]).toMatchObject({ action: 'update', fields: [] })
    expect(JSON.stringify(await app.db.sql`select changes from purlin_history`.all())).not.toMatch(/hunter|pin/)
    const row = await app.db(Employee).select('title', 'pin').get(ann.id)
    expect([row.pin, JSON.stringify(row), inspect([row])]).toEqual([
      'hunter2',
      '{"title":"Clerk"}',
      "[ { title: 'Clerk' } ]",
    ])
  })

  test('can keep only the names of fields, note who looked, and expire', async () => {
    const db = app.dbAs(clerk)
    const { id } = await db(Memo).create({ text: 'first' })
    await db(Memo).all()
    await app.db(Memo).get(id)
    await db(Memo).select('text').get(id)
    await db(Memo).get(id)
    app.clock.advance({ days: 20 })
    await app.dbAs(manager)(Memo).get(id)
    await db(Memo).update(id, { text: 'second' })
    const past = db.history(Memo, id)
    expect((await past.list()).map(({ fields, changes }) => [fields, changes])).toEqual([
      [['text'], {}],
      [['text'], {}],
    ])
    expect((await past.views()).map(({ userId }) => userId)).toEqual([1, 2])
    await expect(past.views({ limt: 1 })).rejects.toThrow('Did you mean "limit"?')
    await expect(past.revert(START)).rejects.toThrow('keeps no values')

    app.clock.advance({ days: 11 })
    await expect(past.asOf(START)).rejects.toMatchObject({ code: 'history_expired' })
    await app.jobs.runDue()
    expect(await app.db.sql`select action from purlin_history where model = 'memo' order by id`.all()).toEqual([
      { action: 'view' },
      { action: 'update' },
    ])
  })

  test('follows a renamed model and field, and a dropped field does not show under a new one of its name', async () => {
    const project = await newProject(url)
    const secret = { read: 'payroll' }
    const Old = model(
      'worker',
      { pay: field.integer().restricted(secret), bonus: field.integer().restricted(secret) },
      { history: true },
    )
    await (await project.migrateTo([Old])).db(Old).create({ pay: 5, bonus: 6 })
    const renamed = { wage: field.integer().renamedFrom('pay') }
    await (
      await project.change([model('person', renamed, { history: true, renamedFrom: 'worker' })], {})
    ).migrations.up({ allowDataLoss: true })
    const Person = model('person', { wage: field.integer(), bonus: field.integer().optional() }, { history: true })
    const [entry, ...others] = await (await project.migrateTo([Person])).db.history(Person, 1).list()
    expect([entry.changes, others]).toEqual([{ wage: { from: null, to: 5 } }, []])
  })
})

test('history and grants are stored beside their row, on its own connection', async () => {
  const Far = model('far', { name: field.text() }, { connection: 'archive', history: true })
  const app = await appWith({
    models: [Far],
    connections: { archive: 'sqlite::memory:' },
    policies: [policy(Far, { grants: true })],
  })
  const { id } = await app.db.transaction(
    async () => {
      const row = await app.db(Far).create({ name: 'a' })
      await app.db.grants(Far, row.id).give({ user: 2 }, 'read')
      return row
    },
    { connection: 'archive' },
  )
  expect([await app.dbAs(clerk)(Far).count(), actions(await app.db.history(Far, id).list())]).toEqual([1, ['create']])
  expect(() => app.db.history(Team, 1)).toThrow('does not have the model')
})
