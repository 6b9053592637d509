import { createApp, Forbidden, route } from 'purlin'
import { atLeast, auth, Group, permissionSet, resetTwoFactor, rights, role, setPassword, User } from 'purlin/auth'
import { expect, test } from 'vitest'
import { each } from '../data/support.ts'
import { onEachDatabase, sharedApp } from '../support/databases.ts'

const Billing = permissionSet('billing', { permissions: ['invoice.read', 'invoice.send'] })
const Member = role('member', { rank: 10, permissions: ['post.write'] })
const Moderator = role('moderator', { rank: 20, inherits: [Member], permissions: ['post.hide', 'user.assign'] })
const Owner = role('owner', { rank: 30, sets: [Billing] })
const roles = [Billing, Member, Moderator, Owner]

onEachDatabase('roles', ({ url }) => {
  const routes = [route('/queue', { require: atLeast(Moderator), get: () => 'Queue' })]
  const app = sharedApp({ database: url, modules: [auth({ roles })], routes })
  let users = 0
  const newUser = (more) => app.createUser({ email: `user${++users}@example.com`, ...more })
  const now = (user) => app.accounts.find(user.id, app)
  const as = (user) => rights({ db: app.dbAs(user) })

  test('give their permissions, those of their sets, and those of the roles that they inherit', async () => {
    const [moderator, owner] = [await newUser({ roles: ['moderator'] }), await newUser({ roles: [Owner] })]
    const asked = ['post.write', 'post.hide', 'invoice.send', atLeast(Member), atLeast(Moderator), atLeast(Owner)]
    expect(asked.map((name) => moderator.can(name))).toEqual([true, true, false, true, true, false])
    expect(asked.map((name) => owner.can(name))).toEqual([false, false, true, true, true, true])
    const statuses = [owner, await newUser({ roles: ['member'] })].map(
      async (user) => (await app.client(user).get('/queue')).status,
    )
    expect(await Promise.all(statuses)).toEqual([200, 403])
  })

  test('hold within a scope, through a group, and end at once', async () => {
    const [user, group] = [await newUser(), await app.db(Group).create({ name: 'Desk seven' })]
    const right = { role: Moderator, scope: 7 }
    expect([await rights(app).assign(right, { group }), await rights(app).assign(right, { group })]).toEqual([
      true,
      false,
    ])
    await rights(app).assign({ group }, { user })
    const held = await now(user)
    expect([
      held.can('post.write', 7),
      held.can('post.write', 8),
      held.can('post.write'),
      held.scopes(atLeast(Member)),
    ]).toEqual([true, false, false, ['7']])
    expect([await rights(app).remove({ group }, { user }), await rights(app).remove({ group }, { user })]).toEqual([
      true,
      false,
    ])
    expect((await now(user)).can('post.write', 7)).toBe(false)
  })

  test('are made, changed and deleted at run time, and never in a circle', async () => {
    const all = rights(app)
    await all.createSet('reading', { permissions: ['a'] })
    await all.createRole('helper', { label: 'Helping hand', rank: 15, sets: ['reading'] })
    await all.createRole('senior', { inherits: ['helper', Member] })
    const user = await newUser({ roles: ['senior'] })
    await all.assign({ permission: 'b' }, { set: 'reading' })
    const before = await now(user)
    expect(['a', 'b', 'post.write', atLeast('helper'), atLeast(Moderator)].map((name) => before.can(name))).toEqual([
      true,
      true,
      true,
      true,
      false,
    ])
    expect((await all.roles()).map(({ label }) => label)).toEqual([
      'Owner',
      'Moderator',
      'Helping hand',
      'Member',
      'Senior',
    ])
    await expect(all.assign({ role: 'senior' }, { role: 'helper' })).rejects.toThrow('leads back to it')
    await expect(all.createRole('member')).rejects.toThrow('This name is taken')
    await expect(all.updateRole(Member, { rank: 1 })).rejects.toThrow('declared in the code')
    await expect(all.assign({ role: 'moderatr' }, { user })).rejects.toThrow('Did you mean "moderator"?')
    await expect(all.assign({ role: Member, scope: undefined }, { user })).rejects.toThrow('cannot be a scope')
    await expect(all.assign({ role: Member }, { set: 'reading' })).rejects.toThrow('A set cannot hold a role')
    expect(await all.updateRole('helper', { rank: 25 })).toMatchObject({
      label: 'Helping hand',
      includes: [{ kind: 'set', name: 'reading' }],
    })
    expect((await now(user)).can(atLeast(Moderator))).toBe(true)
    await all.deleteRole('helper')
    await all.createRole('helper', { permissions: ['c'] })
    const after = await now(user)
    expect(['a', 'c', 'post.write'].map((name) => after.can(name))).toEqual([false, false, true])
  })

  test('are listed both ways, with those who do not hold them', async () => {
    const all = rights(app)
    const [direct, grouped, other] = [
      await newUser({ name: 'A' }),
      await newUser({ name: 'B' }),
      await newUser({ name: 'C' }),
    ]
    const group = await app.db(Group).create({ name: 'Listed' })
    const right = { role: 'member', scope: '9' }
    await all.assign(right, { user: direct })
    await all.assign({ role: Moderator, scope: 9 }, { group })
    await all.assign({ group }, { user: grouped })
    const names = async (found) =>
      each('name', (await found).users.where({ id: { in: [direct.id, grouped.id, other.id] } }))
    expect(await names(all.holders(right))).toEqual(['A'])
    expect(await names(all.nonHolders(right))).toEqual(['B', 'C'])
    expect(await names(as(grouped).holders({ permission: 'post.write', scope: 9 }, { inherited: true }))).toEqual([
      'A',
      'B',
    ])
    expect([await names(all.holders({ group })), await names(all.nonHolders({ group }))]).toEqual([['B'], ['A', 'C']])
    expect((await all.holders({ set: Billing })).roles).toEqual([Owner])
    expect((await as(direct).heldBy({ user: direct })).roles).toEqual([right])
    expect(await each('name', (await all.heldBy({ user: grouped })).groups)).toEqual(['Listed'])
    const open = await all.notHeldBy({ user: direct }, { scope: 9 })
    expect(open.roles).toContainEqual({ role: 'owner', scope: '9' })
    expect(open.roles).not.toContainEqual(right)
    expect(open.permissions).toContainEqual({ permission: 'invoice.read', scope: '9' })
    await expect(as(other).holders(right)).rejects.toThrow(Forbidden)
    await expect(as(other).heldBy({ user: direct })).rejects.toThrow(Forbidden)
  })

  test('nobody gives or takes what they do not hold', async () => {
    const [local, user] = [await newUser(), await newUser()]
    await rights(app).assign({ role: Moderator, scope: 1 }, { user: local })
    expect(await as(local).assign({ role: Member, scope: 1 }, { user })).toBe(true)
    for (const right of [
      { role: Member, scope: 2 },
      { role: Member },
      { role: Owner, scope: 1 },
      { permission: 'invoice.read', scope: 1 },
    ])
      await expect(as(local).assign(right, { user })).rejects.toThrow(Forbidden)

    const [manager, owner] = [
      await newUser({ permissions: ['user.manage'], roles: ['member'] }),
      await newUser({ roles: ['owner'] }),
    ]
    const owners = await app.db(Group).create({ name: 'Owners' })
    await rights(app).assign({ role: Owner }, { group: owners })
    const db = app.dbAs(manager)
    const mine = rights({ db })
    await mine.createRole('writer', { permissions: ['post.write'] })
    await mine.assign({ role: 'writer' }, { user: manager })
    const attempts = [
      () => mine.assign({ group: owners }, { user: manager }),
      () => db(User).update(manager.id, { groups: [owners.id] }),
      () => db(Group).update(owners.id, { members: [manager.id] }),
      () => db(User).update(manager.id, { assignments: [{ application: '', kind: 'role', name: 'owner', scope: '' }] }),
      () => mine.assign({ set: Billing }, { role: 'writer' }),
      () => mine.updateRole('writer', { rank: 30 }),
      () => mine.createRole('boss', { inherits: [Owner] }),
      () => mine.remove({ role: Owner }, { user: owner }),
      () => db(Group).delete(owners.id),
      () => db(User).update(owner.id, { email: 'mine@example.com' }),
      () => db(User).delete(owner.id),
      () => setPassword({ db }, owner, 'taken over'),
      () => resetTwoFactor({ db }, owner),
    ]
    for (const attempt of attempts) await expect(attempt(), String(attempt)).rejects.toThrow(Forbidden)
    await expect(rights(app).assign({ permission: 'user.administer' }, { user })).rejects.toThrow('cannot be given')
    await expect(rights(app).assign({ permission: atLeast(Owner) }, { user })).rejects.toThrow('stands for a role')
    expect(await db(User).update(user.id, { disabled: true })).toMatchObject({ disabled: true })
  })

  test('the last administrator stays, also when two remove each other at once', async () => {
    const [one, other] = [await newUser({ admin: true }), await newUser({ admin: true })]
    const admins = app.db(User).where({ admin: true })
    await expect(admins.deleteMany()).rejects.toThrow('The last administrator')
    await expect(admins.updateMany({ disabled: true })).rejects.toThrow('The last administrator')
    await Promise.allSettled([one, other].map(({ id }) => app.db(User).update(id, { admin: false })))
    expect(await admins.count()).toBe(1)
  })
})

test.each([
  [() => auth({ roles: [Moderator] }), 'There is no role "member"'],
  [() => auth({ roles: [role('a', { inherits: ['b'] }), role('b', { inherits: ['a'] })] }), 'leads back to it'],
  [() => auth({ roles: [Member, role('member')] }), 'Two roles are named "member"'],
  [() => role('a', { permission: ['x'] }), 'Did you mean "permissions"?'],
  [() => auth({ application: 'My shop' }), 'cannot be the name of an application'],
  [() => auth({ registration: 'invite' }), 'open, invitation, closed'],
  [() => auth({ throttle: { perAccount: 0 } }), 'throttle.perAccount cannot be 0'],
  [() => rights(createApp({ env: {}, database: 'sqlite::memory:' })).roles(), 'does not have the module auth()'],
])('a mistake in a declaration is named (%#)', async (declare, message) => {
  await expect((async () => declare())()).rejects.toThrow(message)
})
