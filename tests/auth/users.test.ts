import { Forbidden } from 'purlin'
import { auth, rights, SignIn, User } from 'purlin/auth'
import { beforeAll, expect, test } from 'vitest'
import { onEachDatabase, sharedApp } from '../support/databases.ts'

onEachDatabase('users', ({ url }) => {
  const app = sharedApp({ database: url, modules: [auth()] })
  let ann, bob, manager, admin

  beforeAll(async () => {
    ann = await app.createUser({ email: 'ann@example.com', name: 'Ann', password: 'long enough' })
    bob = await app.createUser({ email: 'bob@example.com' })
    manager = await app.createUser({ email: 'manager@example.com', permissions: ['user.manage'] })
    admin = await app.createUser({ email: 'admin@example.com', admin: true })
  })

  test("others see a user's id and name, the owner and managers the rest, and guests nothing", async () => {
    const profile = { username: null, language: null, timeZone: null }
    const whole = { id: ann.id, name: 'Ann', email: 'ann@example.com', admin: false, disabled: false, ...profile }
    expect(await app.dbAs(bob)(User).get(ann.id)).toEqual({ id: ann.id, name: 'Ann' })
    expect(await app.dbAs(ann)(User).get(ann.id)).toEqual(whole)
    expect(await app.dbAs(manager)(User).get(ann.id)).toEqual(whole)
    await expect(app.dbAs(bob)(User).find({ email: 'ann@example.com' })).rejects.toThrow(Forbidden)
    await expect(app.dbAs(null)(User).all()).rejects.toThrow(Forbidden)
  })

  test('users rename themselves, and nobody else', async () => {
    expect(await app.dbAs(bob)(User).update(bob.id, { name: 'Bob' })).toMatchObject({ name: 'Bob' })
    await expect(app.dbAs(bob)(User).update(ann.id, { name: 'Bob' })).rejects.toThrow(Forbidden)
  })

  test('nobody but an administrator can raise their rights', async () => {
    for (const user of [bob, manager]) {
      const db = app.dbAs(user)
      await expect(db(User).update(user.id, { admin: true })).rejects.toThrow(Forbidden)
      await expect(db(User).update(admin.id, { email: 'mine@example.com' })).rejects.toThrow(Forbidden)
      await expect(db(User).update(ann.id, { passwordHash: 'x' })).rejects.toThrow(Forbidden)
      await expect(rights({ db }).assign({ permission: 'billing' }, { user })).rejects.toThrow(Forbidden)
      const forged = { userId: admin.id, tokenHash: 'x', startedAt: new Date(), seenAt: new Date() }
      await expect(db(SignIn).create(forged)).rejects.toThrow(Forbidden)
    }
  })

  test('a permission with a scope holds only there', async () => {
    await rights({ db: app.dbAs(admin) }).assign({ permission: 'moderate', scope: 7 }, { user: bob })
    const user = await app.accounts.find(bob.id, app)
    expect([user.can('moderate', 7), user.can('moderate', 8), user.can('moderate')]).toEqual([true, false, false])
    expect([manager.can('user.manage', 7), admin.can('anything'), ann.can('anything')]).toEqual([true, true, false])
  })

  test('a taken address, a bad one and a short password are refused', async () => {
    await expect(app.createUser({ email: 'ANN@example.com' })).rejects.toMatchObject({
      code: 'unique_violation',
      fields: ['email'],
    })
    await expect(app.createUser({ email: 'ann' })).rejects.toThrow('Enter an email address')
    await expect(app.createUser({ email: 'new@example.com', password: 'short' })).rejects.toThrow(
      'Use 8 to 1000 characters',
    )
  })
})
