import { join } from 'node:path'
import { Forbidden, field, job, model, settings } from 'purlin'
import { auth, createToken, invite, rights, SignIn, User } from 'purlin/auth'
import { expect, test } from 'vitest'
import { newProject, states } from '../migrate/project.ts'
import { onEachDatabase } from '../support/databases.ts'
import { me, PASSWORD } from './support.tsx'

const Look = settings('look', { colour: field.text().default('grey') })
const postIn = (table) => model('post', { title: field.text(), author: field.ref(User) }, { table, history: true })

onEachDatabase('several applications', ({ url }) => {
  /** A migrated app with a folder of its own, and a model that has the same name in each. */
  async function open(project, application, { Post = postIn(`${application}_posts`), options, ...more } = {}) {
    const root = join(project.root, application || 'first')
    const modules = [auth({ application, ...options })]
    const app = project.open([Post], { root, modules, routes: [me], secret: 's'.repeat(32), ...more })
    await app.migrations.make({ name: 'posts' })
    await app.migrations.up()
    return Object.assign(app, { Post })
  }

  test('they share users and groups, and each has its own roles', async () => {
    const project = await newProject(url)
    const [shop, forum] = ['shop', 'forum'].map((application) =>
      project.open([], { modules: [auth({ application })], pages: false }),
    )
    await shop.migrations.up()
    await forum.migrations.up()
    await rights(shop).createRole('staff', { permissions: ['refund'] })
    await rights(forum).createRole('staff', { permissions: ['ban'] })
    const { id } = await shop.createUser({ email: 'ann@example.com', roles: ['staff'] })
    const manager = await forum.createUser({ email: 'manager@example.com', permissions: ['user.manage', 'refund'] })
    const held = [await shop.accounts.find(id, shop), await forum.accounts.find(id, forum)]
    expect(held.map((user) => [user.can('refund'), user.can('ban')])).toEqual([
      [true, false],
      [false, false],
    ])
    await expect(forum.dbAs(manager)(User).update(id, { email: 'mine@example.com' })).rejects.toThrow(Forbidden)
  })

  test.each(['the_longest_name_yet', ''])('each has its own migrations, beside one named %j', async (name) => {
    const project = await newProject(url)
    const [forum, shop] = [await open(project, name, { Post: postIn('topics') }), await open(project, 'shop')]
    await shop.migrations.assertApplied()
    expect([await forum.check(), await shop.check()]).toEqual([[], []])
    await forum.migrations.down()
    expect([await states(forum), await states(shop)]).toEqual([['pending'], ['applied']])
    await expect(forum.migrations.assertApplied()).rejects.toThrow('lacks these migrations')
  })

  test('each has its own jobs, settings, tags and history', async () => {
    const project = await newProject(url)
    const ran = []
    const apps = []
    for (const name of ['shop', 'forum']) {
      const digest = job('digest', { run: () => ran.push(name) })
      apps.push(Object.assign(await open(project, name, { jobs: [digest], settings: [Look] }), { digest }))
    }
    const [shop, forum] = apps
    const { id: authorId } = await shop.createUser({ email: 'ann@example.com' })
    for (const app of apps) await app.db(app.Post).create({ title: 'Hello', authorId })
    await shop.digest.enqueue(shop, {})
    await Look.set(shop, { colour: 'red' })
    await shop.db.tags(shop.Post, 1).add(['sale'])
    await shop.db(shop.Post).update(1, { title: 'Sale' })
    await forum.jobs.runDue()
    await shop.jobs.runDue()
    expect(ran).toEqual(['shop'])
    expect([await Look.get(forum), await forum.db.tags(forum.Post, 1).list()]).toEqual([{ colour: 'grey' }, []])
    expect(await forum.db.history(forum.Post, 1).list()).toHaveLength(1)
    expect(
      await forum
        .db(forum.Post)
        .where({ author: { name: 'ann' } })
        .count(),
    ).toBe(1)

    const fields = { heading: field.text().renamedFrom('title'), author: field.ref(User) }
    const Offer = model('offer', fields, { table: 'shop_posts', history: true, renamedFrom: 'post' })
    const later = await open(project, 'shop', { Post: Offer })
    expect((await later.db.history(Offer, 1).list())[0].fields).toEqual(['heading'])
    expect((await forum.db.history(forum.Post, 1).list())[0].fields).toContain('title')
  })

  test('tokens and invitations hold in their own app, and one app’s time-out signs nobody out of another', async () => {
    const project = await newProject(url)
    const registration = 'invitation'
    const shop = await open(project, 'shop', { options: { registration } })
    const forum = await open(project, 'forum', { options: { registration, idleTimeout: 60 } })
    const user = await shop.createUser({ email: 'ann@example.com', password: PASSWORD })
    const { token } = await createToken(shop, { name: 'Backup', scopes: ['read'], user })
    const { key } = await invite(shop)
    const statuses = []
    for (const app of [shop, forum]) {
      const post = (path, values) =>
        app.fetch(path, {
          method: 'POST',
          headers: { 'sec-fetch-site': 'same-origin' },
          body: new URLSearchParams(values),
        })
      statuses.push([
        (await app.fetch('/me', { headers: { authorization: `Bearer ${token}` } })).status,
        (await post('/register', { email: 'bob@example.com', key })).status,
        (await post('/login', { email: user.email, password: PASSWORD })).status,
      ])
      await app
        .db(SignIn)
        .everyRow()
        .updateMany({ seenAt: new Date(Date.now() - 3600_000) })
    }
    expect(statuses).toEqual([
      [200, 303, 303],
      [401, 422, 303],
    ])
    expect(await shop.db(SignIn).count()).toBe(2)
  })
})
