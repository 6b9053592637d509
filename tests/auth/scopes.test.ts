import { field, model, policy, route } from 'purlin'
import { admin } from 'purlin/admin'
import { atLeast, auth, createToken, inAnyScope, rights, role } from 'purlin/auth'
import { figure, report, reports } from 'purlin/reports'
import { expect, test } from 'vitest'
import { read } from '../docs/pages.ts'
import { onEachDatabase, sharedApp } from '../support/databases.ts'
import { appWith, recordingLogger, statusOf, textOf } from '../web/support.ts'

const [, recipe] = /^const forumIds = \(user: Actor\) => (.*)$/m.exec(read('docs/permissions.md'))
const forumIds = new Function('user', `return ${recipe}`)

const Forum = model('forum', { name: field.text() })
const Post = model('post', { title: field.text(), forum: field.ref(Forum) })
const Moderator = role('moderator', { permissions: ['post.delete', 'admin.access'] })
const moderated = (user) => user.can('post.delete') || { forumId: { in: forumIds(user) } }
const Posts = report('posts', {
  require: inAnyScope(atLeast(Moderator)),
  parts: (_filters, ctx) => [figure({ label: 'Posts', value: () => ctx.db(Post).count() })],
})
const options = {
  models: [Forum, Post],
  policies: [
    policy(Forum, { read: () => true }),
    policy(Post, { read: moderated, create: moderated, update: moderated }),
  ],
  routes: [
    route('/any', { require: inAnyScope('post.delete'), get: () => 'Any' }),
    route('/all', { require: 'post.delete', get: () => 'All' }),
  ],
  modules: [
    auth({ roles: [Moderator], apiTokens: true }),
    admin({ require: inAnyScope('admin.access') }),
    reports({ reports: [Posts] }),
  ],
}

let users = 0
async function moderator(app, ...scopes) {
  const user = await app.createUser({ email: `user${++users}@example.com` })
  for (const scope of scopes) await rights(app).assign({ role: Moderator, scope }, { user })
  return user
}

onEachDatabase('scopes', ({ url }) => {
  const app = sharedApp({ ...options, database: url })

  test("that are mistyped give nothing and break nothing, under the manual's rule", async () => {
    const forum = await app.db(Forum).create({ name: 'South' })
    await app.db(Post).create({ title: 'Hidden', forumId: forum.id })
    const user = await moderator(app, 'Südbau', '1.5', '-3', '99999999999', '9'.repeat(30), 'Infinity')
    const list = await app.client(user).get('/admin/post')
    expect([list.status, await list.text()]).toEqual([200, expect.not.stringContaining('Hidden')])
  })
})

test('inAnyScope() admits to routes, reports and the admin whoever holds a permission anywhere', async () => {
  const app = await appWith(options)
  const statuses = (user) =>
    Promise.all(['/any', '/reports/posts', '/admin', '/all'].map((path) => statusOf(app.client(user).get(path))))
  const scoped = await moderator(app, 7)
  expect(await statuses(scoped)).toEqual([200, 200, 200, 403])
  expect(await statuses(await moderator(app))).toEqual([403, 403, 403, 403])
  expect(await statuses(await app.createUser({ email: 'all@example.com', roles: [Moderator] }))).toEqual([
    200, 200, 200, 200,
  ])
  expect(await textOf(app.client(scoped).get('/reports'))).toContain('/reports/posts')
})

test("inAnyScope() keeps to a token's permissions, and is not one to give", async () => {
  const app = await appWith(options)
  const user = await moderator(app, 7)
  async function statusWith(permissions) {
    const { token } = await createToken(app, { name: 'Test', user, scopes: ['read'], permissions })
    return statusOf(app.fetch('/any', { headers: { authorization: `Bearer ${token}` } }))
  }
  expect([await statusWith(['post.delete']), await statusWith(['admin.access'])]).toEqual([200, 403])
  const listed = await app.permissions()
  expect(listed.filter(({ name }) => name.includes(inAnyScope('')))).toEqual([])
  expect(listed).toContainEqual({ name: 'admin.access', label: expect.objectContaining({ text: 'Open the admin' }) })
  await expect(rights(app).assign({ permission: inAnyScope('post.delete') }, { user })).rejects.toThrow(
    'cannot be given',
  )
})

test('in development, a 403 says that the permission is held only within a scope', async () => {
  const app = await appWith({ ...options, mode: 'development', logger: recordingLogger() })
  const refusalFor = async (...scopes) => textOf(app.client(await moderator(app, ...scopes)).get('/all'))
  expect(await refusalFor(7)).toMatch(/only within the scope .*7.*inAnyScope/)
  expect(await refusalFor()).not.toContain('inAnyScope')
})

test('the admin names the field by which a row would leave the scope', async () => {
  const app = await appWith(options)
  const [own, other] = await app.db(Forum).createMany([{ name: 'North' }, { name: 'South' }])
  const { id } = await app.db(Post).create({ title: 'Hello', forumId: own.id })
  const client = app.client(await moderator(app, own.id))
  for (const page of [`/admin/post/${id}`, '/admin/post/new'])
    expect(await textOf(client.submit(page, { title: 'Moved', forumId: String(other.id) }))).toContain('Check: Forum.')
})
