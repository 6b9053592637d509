import { createApp, page, replace, route } from 'purlin'
import { auth } from 'purlin/auth'
import { Shell } from 'purlin/ui'
import { describe, expect, test } from 'vitest'
import { newProject } from '../migrate/project.ts'
import { onEachDatabase } from '../support/databases.ts'
import { appWith, bodyOf, jsonOf, statusOf, textOf } from '../web/support.ts'
import { Byline, forum } from './forum/module.tsx'

const sales = forum({ name: 'sales' })
const billing = forum({ name: 'billing', path: '/money/talk' })
const twice = (options = {}) => appWith({ modules: [auth(), sales, billing], ...options })

onEachDatabase('one module mounted twice', ({ url }) => {
  test('each instance has its own tables from the one set of migrations, and its own rows, settings and jobs', async () => {
    const app = (await newProject(url)).open([], { modules: [sales, billing], pages: false })
    await app.migrations.up()
    for (const module of ['sales', 'billing']) expect(await app.migrations.make({ module, dryRun: true })).toEqual([])
    expect(await app.check()).toEqual([])

    const made = await app.fetch('/money/talk', { method: 'POST', body: new URLSearchParams({ title: 'Refund' }) })
    expect(made.headers.get('location')).toBe('/money/talk/topics/1')
    expect(await bodyOf(app.fetch('/money/talk/topics/1'))).toBe('<h1>Refund</h1>')
    expect(await statusOf(app.fetch('/sales/topics/1'))).toBe(404)

    await sales.exports.Options.set(app, { motto: 'Sell' })
    expect(await bodyOf(app.fetch('/sales'))).toBe('<h1>Topics</h1><em>Sell</em>')
    expect(await bodyOf(app.fetch('/money/talk'))).toContain('<em>Be kind</em>')

    await app.jobs.runDue()
    expect([await app.db(sales.models.Post).count(), await app.db(billing.models.Post).count()]).toEqual([0, 1])
    await app.db(billing.models.Topic).update(1, { labels: [1] })
    expect((await app.db(billing.models.Topic).with('labels').get(1)).labels).toMatchObject([{ text: 'New' }])
  })
})

test('migrations are made only under the name that they are written for', async () => {
  const app = (await newProject()).open([], { modules: [sales] })
  await expect(app.migrations.make({ module: 'sales' })).rejects.toThrow('pass --module forum')
})

test('it brings static files, translations and permissions', async () => {
  const app = await twice({ languages: ['en', 'de'] })
  expect(await textOf(app.fetch('/money/talk/forum.css'))).toContain('.byline')
  expect(await bodyOf(app.fetch('/sales', { headers: { 'accept-language': 'de' } }))).toContain('<h1>Themen</h1>')
  const permissions = await app.permissions()
  expect(permissions).toContainEqual({ name: 'billing.moderate', label: 'Moderate topics' })
  expect(permissions.map(({ name }) => name)).toEqual(expect.arrayContaining(['salesPost.read', 'settings.manage']))
})

describe('the app replaces', () => {
  test('one page of one instance, which keeps its other methods and its typed parameters', async () => {
    const app = await twice({
      replacements: [
        replace('sales.index', page({ get: () => 'Ours' })),
        replace('/sales/topics/:id', page({ get: (ctx) => ctx.json(ctx.params), delete: () => 'Gone' })),
      ],
    })
    expect(await bodyOf(app.fetch('/sales'))).toBe('Ours')
    expect(await bodyOf(app.fetch('/money/talk'))).toContain('Topics')
    expect(await statusOf(app.client().post('/sales', { form: { title: 'A' } }))).toBe(303)
    expect(await jsonOf(app.fetch('/sales/topics/7'))).toEqual({ id: 7 })
    expect(await bodyOf(app.client().delete('/sales/topics/7'))).toBe('Gone')
  })

  test('a page, but cannot open it to more people by doing so', async () => {
    const app = await twice({ replacements: [replace('sales.moderate', page({ require: 'user', get: () => 'Ours' }))] })
    const ann = await app.createUser({ email: 'ann@example.com' })
    const bob = await app.createUser({ email: 'bob@example.com', permissions: ['sales.moderate'] })
    expect(await statusOf(app.client(ann).get('/sales/moderate'))).toBe(403)
    expect(await bodyOf(app.client(bob).get('/sales/moderate'))).toBe('Ours')
  })

  test('no page that is not there', async () => {
    const app = createApp({
      pages: false,
      modules: [sales],
      replacements: [replace('sales.indx', page({ get: () => '' }))],
    })
    await expect(app.routes()).rejects.toThrow('Did you mean "sales.index"?')
    expect(() => replace('sales.index', () => '')).toThrow('do not go together')
  })

  test('a component, which may wrap the original', async () => {
    const Starred = async (props) => (
      <b>
        <Byline {...props} />
        {props.children}
      </b>
    )
    const nested = () => (
      <Byline title="a">
        <Byline title="b" />
      </Byline>
    )
    const app = await twice({ replacements: [replace(Byline, Starred)], routes: [route('/nested', nested)] })
    await app.db(sales.models.Topic).create({ title: 'Hello' })
    expect(await bodyOf(app.fetch('/sales'))).toContain('<b><p class="byline">Hello</p></b>')
    expect(await bodyOf(app.fetch('/nested'))).toBe('<b><p class="byline">a</p><b><p class="byline">b</p></b></b>')
    const other = await twice({ routes: [route('/nested', nested)] })
    expect(await bodyOf(other.fetch('/nested'))).toBe('<p class="byline">a</p>')
  })

  test('a mail', async () => {
    const app = await twice({ replacements: [replace(sales.exports.Greeting, () => ({ subject: 'Ours', text: '' }))] })
    for (const { exports } of [sales, billing])
      await exports.Greeting.send(app, { to: 'a@example.com' }, { title: 'T' })
    expect((await app.sentMail()).map(({ subject }) => subject)).toEqual(['Ours', 'New topic'])
  })

  test('a text, everywhere or for one instance', async () => {
    const translations = { en: { Topics: 'Threads', '@module:billing': { Topics: 'Questions' } } }
    const app = await twice({ translations, routes: [route('/menu', async (ctx) => ctx.json(await ctx.menu()))] })
    expect(await bodyOf(app.fetch('/sales'))).toContain('<h1>Threads</h1>')
    expect(await bodyOf(app.fetch('/money/talk'))).toContain('<h1>Questions</h1>')
    expect((await jsonOf(app.fetch('/menu'))).map(({ label }) => label)).toEqual(['Threads', 'Questions'])
  })
})

describe('a menu', () => {
  const linksIn = async (response) =>
    [...(await textOf(response)).match(/<nav.*<\/nav>/s)[0].matchAll(/href="([^"]+)"( aria-current)?/g)].map(
      ([, href, current]) => href + (current ? ' *' : ''),
    )

  test('shows only what the visitor may open, and marks where they are', async () => {
    const app = await twice({
      layout: ({ children }) => (
        <Shell title="Site" menu={[{ href: '/staff/7', label: 'Staff' }]}>
          {children}
        </Shell>
      ),
      routes: [route('/staff/:id', { require: 'user', get: () => '' }), route('/:any/:other', () => '')],
      menu: [
        { label: 'Status', href: 'https://status.example.com', require: 'billing.moderate', order: 2 },
        { label: 'Never', href: '/', when: async () => false },
        { label: 'Imprint', href: '/imprint', menu: 'footer' },
      ],
    })
    const bob = await app.createUser({ email: 'bob@example.com', permissions: ['billing.moderate'] })
    expect(await linksIn(app.fetch('/sales'))).toEqual(['/sales *', '/money/talk'])
    expect(await linksIn(app.client(bob).get('/money/talk/moderate'))).toEqual([
      '/staff/7',
      '/sales',
      '/money/talk',
      '/money/talk/moderate *',
      'https://status.example.com',
    ])
  })

  test('with an entry that leads nowhere stops the start', async () => {
    await expect(twice({ menu: [{ label: 'A', route: 'sales.indx' }] })).rejects.toThrow('Did you mean "sales.index"?')
  })
})
