import { field, model, route } from 'purlin'
import { admin } from 'purlin/admin'
import { auth, role } from 'purlin/auth'
import { expect, test } from 'vitest'
import { appWith, textOf } from '../web/support.ts'

const home = [route('/', () => 'Home')]

test.each([
  ['a home page', { routes: home }, {}, '/admin', '/'],
  ['a base path', { routes: home, publicUrl: 'https://example.com/rooms' }, {}, '/admin', '/rooms/'],
  ['a home of its own', {}, { home: '/start' }, '/admin', '/start'],
  ['home: false', { routes: home }, { home: false }, '/admin', undefined],
  ['no home page', {}, {}, '/admin', undefined],
  ['the admin at the top', {}, { path: '/' }, '/', undefined],
])('the link to the site, with %s', async (_name, options, own, path, href) => {
  const app = await appWith({ ...options, modules: [auth(), admin(own)] })
  const html = await textOf(app.client(await app.createUser({ email: 'boss@example.com', admin: true })).get(path))
  expect(html).toContain('Dashboard')
  expect(/<a href="([^"]*)"[^>]*><svg(?:(?!<a ).)*View the site/s.exec(html)?.[1]).toBe(href)
})

test('recent changes are offered only to those who may see a history', async () => {
  const Room = model('room', { name: field.text() }, { history: true })
  const reads = ['admin.access', 'room.read']
  const roles = [role('clerk', { permissions: reads }), role('auditor', { permissions: [...reads, 'room.history'] })]
  const app = await appWith({ models: [Room], modules: [auth({ roles }), admin()] })
  await app.db(Room).create({ name: 'Attic' })
  const dashboardOf = async (name) =>
    textOf(app.client(await app.createUser({ email: `${name}@example.com`, roles: [name] })).get('/admin'))
  expect(await dashboardOf('clerk')).not.toMatch(/Recent changes|class="empty"><svg(?:(?!<\/div>).)*yet/s)
  expect(await dashboardOf('auditor')).toMatch(/Recent changes.*Attic/s)
})
