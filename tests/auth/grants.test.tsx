import { denied, Forbidden, field, granted, model, NotFound, policy, route, settings } from 'purlin'
import { auth, Group, rights, User } from 'purlin/auth'
import { beforeAll, expect, test } from 'vitest'
import { each, loggedApp } from '../data/support.ts'
import { onEachDatabase } from '../support/databases.ts'
import { appWith, recordingLogger } from '../web/support.ts'

const Doc = model(
  'doc',
  { code: field.text(), ownerId: field.integer(), cost: field.integer().default(0).restricted({ read: 'billing' }) },
  { key: ['code'] },
)
const Poll = model('poll', { closed: field.boolean() }, { key: 'uuid' })
const Look = settings('look', { dark: field.boolean().default(false) }, { per: 'user' })
const own = (user) => user.can('doc.manage') || { ownerId: user.id }
const options = {
  modules: [auth()],
  models: [Doc, Poll],
  settings: [Look],
  policies: [
    policy(Doc, { grants: true, read: own, update: own, share: own }),
    policy(Poll, {
      grants: 'manual',
      read: () => ({ AND: [granted('read'), { closed: false }], NOT: denied('read') }),
    }),
  ],
}

onEachDatabase('grants', ({ url }) => {
  const { app, sent } = loggedApp(url, options)
  let ann, bob, cat, admin, team
  let docs = 0
  const newDoc = async () => (await app.db(Doc).create({ code: `a/b~${++docs}`, ownerId: ann.id })).code
  const reads = async (user, code) => (await app.dbAs(user)(Doc).find(code)) !== undefined

  beforeAll(async () => {
    ann = await app.createUser({ email: 'ann@example.com' })
    bob = await app.createUser({ email: 'bob@example.com' })
    cat = await app.createUser({ email: 'cat@example.com' })
    admin = await app.createUser({ email: 'admin@example.com', admin: true })
    team = await app.db(Group).create({ name: 'Team', members: [bob.id, cat.id] })
  })

  test('give a group a row, deny one member, and take both back', async () => {
    const code = await newDoc()
    const grants = app.dbAs(ann).grants(Doc, code)
    await grants.give({ group: team }, 'update')
    await grants.deny({ user: cat }, 'read')
    await grants.deny({ user: admin.id }, 'read')
    expect([await reads(bob, code), await reads(cat, code), await reads(admin, code)]).toEqual([true, false, true])
    expect(await app.dbAs(bob)(Doc).withAllowed('update', 'delete', 'share').get(code)).toMatchObject({
      mayUpdate: true,
      mayDelete: false,
      mayShare: false,
    })
    expect(await grants.list()).toContainEqual({ holder: 'group', holderId: team.id, action: 'update', allows: true })
    await grants.revoke({ user: cat })
    expect(await reads(cat, code)).toBe(true)
    await grants.revoke({ group: team })
    expect(await reads(cat, code)).toBe(false)
  })

  test('are part of the one query, also for a page with what may be done', async () => {
    const db = app.dbAs(bob)
    await db(Doc).count()
    expect(await sent(() => db(Doc).withAllowed('update', 'delete').limit(25).all())).toHaveLength(1)
    expect([await db(Doc).may('update'), await db(Doc).may('create'), await app.dbAs(null)(Doc).may('read')]).toEqual([
      true,
      false,
      false,
    ])
  })

  test('need the right to share, and the action itself', async () => {
    const code = await newDoc()
    await expect(app.dbAs(bob).grants(Doc, code).give({ user: bob }, 'read')).rejects.toThrow(NotFound)
    await app.dbAs(ann).grants(Doc, code).give({ user: bob }, 'update')
    await expect(app.dbAs(bob).grants(Doc, code).give({ user: cat }, 'read')).rejects.toThrow(Forbidden)
    await expect(app.dbAs(bob).grants(Doc, code).list()).rejects.toThrow(Forbidden)
    const grants = app.dbAs(ann).grants(Doc, code)
    await expect(grants.give({ user: cat }, ['read', 'delete'])).rejects.toThrow(Forbidden)
    await expect(grants.give({ user: 999 }, 'read')).rejects.toThrow(NotFound)
    await expect(grants.give({ user: cat }, 'share')).rejects.toThrow('Use one of: read, update, delete')
    await expect(grants.give(cat, 'read')).rejects.toThrow('Write { user } or { group }')
    expect(await reads(cat, code)).toBe(false)
  })

  test('can be used in a rule of its own', async () => {
    const polls = await app.db(Poll).createMany([{ closed: false }, { closed: true }, { closed: false }])
    for (const { id } of polls) await app.db.grants(Poll, id).give({ group: team }, 'read')
    await app.db.grants(Poll, polls[2].id).deny({ user: bob }, 'read')
    expect(await each('id', app.dbAs(bob)(Poll))).toEqual([polls[0].id])
  })

  test('go with their row, their user and their group', async () => {
    const [code, kept] = [await newDoc(), await newDoc()]
    const dan = await app.createUser({ email: 'dan@example.com' })
    const group = await app.db(Group).create({ name: 'Passing' })
    await Look.set(app, { dark: true }, { user: dan })
    await app.db.grants(Doc, code).give({ user: bob }, 'read')
    for (const holder of [{ user: dan }, { group }]) await app.db.grants(Doc, kept).give(holder, 'read')
    await app.db(Doc).where({ code }).deleteMany()
    await app.db(Doc).create({ code, ownerId: ann.id })
    await app.db(User).delete(dan.id)
    await app.db(Group).delete(group.id)
    expect([await reads(bob, code), await app.db.grants(Doc, kept).list()]).toEqual([false, []])
    expect(await Look.get(app, { user: dan })).toEqual({ dark: false })
  })

  test('cannot be reached by putting oneself into their group, or escaped by leaving it', async () => {
    const manager = await app.createUser({ email: 'manager@example.com', permissions: ['user.manage'] })
    const [given, barred] = await app
      .db(Group)
      .createMany([{ name: 'Given' }, { name: 'Barred', members: [manager.id] }])
    const grants = app.db.grants(Doc, await newDoc())
    await grants.give({ group: given }, 'read')
    await grants.deny({ group: barred }, 'read')
    const db = app.dbAs(manager)
    await expect(rights({ db }).assign({ group: given }, { user: manager })).rejects.toThrow(Forbidden)
    await expect(rights({ db }).remove({ group: barred }, { user: manager })).rejects.toThrow(Forbidden)
    await expect(db(Group).delete(barred.id)).rejects.toThrow(Forbidden)
  })
})

test('in development a refusal says why, and elsewhere a hidden row looks like a missing one', async () => {
  const routes = [
    route('/docs/:code', {
      get: async (ctx) => ctx.json(await ctx.db(Doc).get(ctx.params.code)),
      delete: (ctx) => ctx.db(Doc).delete(ctx.params.code),
    }),
    route('/costs', { get: (ctx) => ctx.db(Doc).sum('cost') }),
    route('/staff', { require: 'staff', get: () => 'Staff' }),
  ]
  async function answers(mode) {
    const app = await appWith({ ...options, routes, mode, logger: recordingLogger() })
    const ann = await app.createUser({ email: 'ann@example.com', name: 'Ann' })
    await app.db(Doc).createMany([
      { code: 'mine', ownerId: 1 },
      { code: 'other', ownerId: 2 },
      { code: 'barred', ownerId: 1 },
    ])
    await app.db.grants(Doc, 'barred').deny({ user: ann }, 'read')
    const client = app.client(ann)
    const ask = async (path, method = 'GET') =>
      (await client.request(method, path, { headers: { accept: 'application/json' } })).json()
    return { ask, page: async (path) => (await client.get(path)).text() }
  }
  const { ask, page } = await answers('development')
  expect((await ask('/docs/other')).reasons).toEqual([
    'The rule for read on "doc" gave { ownerId: 1 } for Ann (user 1).',
    'The user lacks "doc.manage".',
    'The row has { ownerId: 2 }.',
    'No grant on the row gives read to the user.',
  ])
  expect((await ask('/docs/barred')).reasons).toContain('A grant on the row denies read to the user.')
  expect((await ask('/docs/none')).reasons).toEqual(['No row of "doc" matches, whoever asks.'])
  expect((await ask('/docs/mine', 'DELETE')).reasons[0]).toContain('it needs "doc.delete", which Ann (user 1) lacks')
  expect((await ask('/costs')).reasons[0]).toContain('restricted to holders of "billing"')
  expect(await page('/staff')).toContain('which Ann (user 1) does not meet')

  const live = await answers('production')
  expect(await live.ask('/docs/other')).toEqual(await live.ask('/docs/none'))
  expect(await live.page('/staff')).not.toContain('staff')
})
