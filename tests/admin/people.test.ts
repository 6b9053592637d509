import { admin } from 'purlin/admin'
import { auth, role, User } from 'purlin/auth'
import { expect, test } from 'vitest'
import { appWith, textOf } from '../web/support.ts'

async function adminOf(options) {
  const app = await appWith({ translations: { de: { Shop: 'Laden' } }, modules: [auth(options), admin()] })
  return { app, boss: app.client(await app.createUser({ email: 'boss@example.com', admin: true })) }
}

test("a user's form lists the app's languages, and keeps another that the user has", async () => {
  const { app, boss } = await adminOf()
  const { id } = await app.createUser({ email: 'jo@example.com', language: 'pt-BR' })
  expect(await textOf(boss.get(`/admin/user/${id}`))).toMatch(/<option value="de"[^>]*>Deutsch/)
  await boss.submit(`/admin/user/${id}`, { name: 'Joana' })
  expect(await app.db(User).get(id)).toMatchObject({ name: 'Joana', language: 'pt-BR' })
})

test.each([false, true])("a user's page has a user name only if the app has them: %s", async (usernames) => {
  const { boss } = await adminOf({ usernames })
  for (const page of ['/admin/user/1', '/admin/user/new'])
    expect((await textOf(boss.get(page))).includes('User name')).toBe(usernames)
})

test('a permission that only a role names gets a label like the others', async () => {
  const { boss } = await adminOf({ roles: [role('staff', { permissions: ['booking.create'] })] })
  expect(await textOf(boss.get('/admin/user/1/access'))).toContain('Permission: Booking create')
})
