import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { replace, route } from 'purlin'
import { admin } from 'purlin/admin'
import { auth } from 'purlin/auth'
import { Content, ContentView, content, contentEntries, sitemap } from 'purlin/content'
import { beforeAll, describe, expect, test } from 'vitest'
import { onEachDatabase, sharedApp } from '../support/databases.ts'
import { appWith, bodyOf, scratchFolders, statusOf, textOf } from '../web/support.ts'

const folderOf = scratchFolders()
const SITE = { languages: ['en', 'de'], languageInUrl: 'prefix', publicUrl: 'https://club.example' }
const root = folderOf({
  'app/secret.md': '# Secret',
  'app/content/en/about.md':
    '---\ntitle: 1984\nsummary: "Who: we"\nupdated: 2027-01-31\n---\nSee [it](/team) or [this](/a.pdf).',
  'app/content/de/about.md': '# Über *uns* & euch\n\nHallo',
  'app/content/en/team/index.html': '<h1>Team</h1><p class="big">Us</p><script>x()</script>',
  'app/content/en/soon.md': '---\ndraft: true\n---\n# Soon',
  'app/content/en/_hours.md': 'Open *daily*',
  'app/content/en/index.md': '# Start',
})
const routes = [
  route('/', () => [<Content path="/_hours" />, <Content path="none">Nothing</Content>]),
  route('/sitemap.xml', (ctx) => sitemap(ctx, [contentEntries(ctx)])),
]
const listed = async (app) =>
  (await textOf(app.client().get('/sitemap.xml'))).match(/(?<=<loc>https:..club.example)[^<]+/g)

describe('pages from files', () => {
  const app = sharedApp({ ...SITE, root, routes, modules: [content({ table: false })] })
  const get = (path) => app.client().get(path)

  test('come in the language of the visitor, or else say which they are in', async () => {
    const english = await textOf(get('/en/about'))
    expect(english).toContain('<title>1984</title>')
    expect(english).toContain('<meta name="description" content="Who: we">')
    expect(english).toContain('See <a href="/en/team">it</a> or <a href="/a.pdf">this</a>.')
    expect(await bodyOf(get('/de/about'))).toMatch(/"content-page"><h1>Über uns &amp; euch<\/h1>\s*<p>Hallo/)
    expect(await bodyOf(get('/de/team'))).toContain('lang="en" dir="ltr"><h1>Team</h1><p>Us</p></article>')
  })

  test.each([
    '/none',
    '/soon',
    '/_hours',
    '/index',
    '/about.md',
    '/About',
    '/..%2F..%2Fsecret',
    '/a%00',
    `/${'a/'.repeat(300)}a`,
  ])('a missing, hidden or misspelt page is a 404: %#', async (path) => expect(await statusOf(get(path))).toBe(404))

  test('leave the icon that browsers ask for unanswered, as an app without them does', async () => {
    expect(await statusOf(get('/favicon.ico'))).toBe(204)
  })

  test('can stand inside another page, and are in the sitemap if they have an address', async () => {
    expect(await bodyOf(get('/'))).toContain('<p>Open <em>daily</em></p>\n</div>Nothing')
    expect(await listed(app)).toEqual(['/en/about', '/de/about', '/en/team'])
  })
})

test('trusted files keep their markup, beneath a path with a home page and a view of its own', async () => {
  const app = await appWith({
    root,
    modules: [content({ path: '/help', trustFiles: true })],
    replacements: [replace(ContentView, ({ page, children }) => <main title={page.title}>{children}</main>)],
  })
  expect(await bodyOf(app.client().get('/help/team'))).toContain('<main title="Team"><p class="big">Us</p><script>')
  expect(await bodyOf(app.client().get('/help'))).toContain('<main title="Start">')
})

test('in development a changed file shows at once, and so does a draft', async () => {
  const folder = folderOf({ 'en/a.md': '# One' })
  const app = await appWith({ mode: 'development', root: folder, modules: [content({ folder: '.' })] })
  expect(await textOf(app.client().get('/a'))).toContain('<h1>One</h1>')
  writeFileSync(join(folder, 'en/a.md'), '---\ndraft: true\n---\n# Two')
  expect(await textOf(app.client().get('/a'))).toMatch(/This is a draft.*<h1>Two<\/h1>/s)
})

test('files are read as people save them', async () => {
  const page = '---\ntitle: Café #1\ndraft: False # for now\n---\nText'
  const files = {
    'bom.md': `\ufeff${page}`,
    'crlf.MD': page.replaceAll('\n', '\r\n'),
    'cr.markdown': page.replaceAll('\n', '\r'),
    'blank.md': `\n${page}`,
    'wide.md': Buffer.from(`\ufeff${page}`, 'utf16le'),
    'western.md': Buffer.from(page, 'latin1'),
    'whole.htm': '<!DOCTYPE html><html><head><title>Caf&eacute; #1</title></head><body><p>Text</body></html>',
    'mac.html': Buffer.from('<meta charset="macintosh"><h1>Caf\x8e #1</h1><p>Text', 'latin1'),
  }
  const folder = folderOf(Object.fromEntries(Object.entries(files).map(([name, text]) => [`en/${name}`, text])))
  const app = await appWith({ root: folder, modules: [content({ folder: '.', table: false })] })
  for (const name of Object.keys(files))
    expect.soft(await bodyOf(app.client().get(`/${name.split('.')[0]}`)), name).toContain('<h1>Café #1</h1><p>Text</p>')
})

test('the folder of a language may be named with underscores', async () => {
  const folder = folderOf({ 'zh_Hant_TW/a.md': '# 關於' })
  const app = await appWith({ root: folder, languages: ['zh-Hant-TW'], modules: [content({ folder: '.' })] })
  expect(await bodyOf(app.client().get('/a'))).toContain('<h1>關於</h1>')
})

test('the check names each file that is wrong', async () => {
  const folder = folderOf({
    'blog/first.md': '# A',
    'en/My Page.md': '# A',
    'en/b.html': '<h1>B</h1>',
    'en/b.md': '# B',
    'en/c.md': '---\ntitel: C\n---',
    'en/d.md': '---\ntitle: D\nsummary: a: b\n---',
    'en/e.md': 'No title',
    'en/f.md': '---\ntitle: F\nupdated: soon\n---',
    'en/g.md': '---\nupdated: 01/02/2027\n---',
    'en/h.md': '---\nupdated: 2027-02-30\n---',
    'en/i.md': '\n---\ndraft: true\n\n# Secret',
  })
  const problemsIn = async (name) =>
    (await content({ folder: name }).checks[0]({ root: folder })).map(({ problem }) => problem.replace(folder, ''))
  expect(await problemsIn('.')).toEqual([
    '/blog/first.md cannot be a page.',
    '/en/My Page.md cannot be a page.',
    '/en/b.md and another file are both the page en/b.',
    expect.stringMatching(/c.md, line 2: .*"titel". Did you mean "title"/),
    '/en/d.md, line 3: The front matter cannot be read.',
    'The page en/e has no title.',
    '/en/f.md, line 3: "soon" is not a date.',
    '/en/g.md, line 2: "01/02/2027" is not a date.',
    '/en/h.md, line 2: "2027-02-30" is not a date.',
    '/en/i.md, line 2: The front matter does not end.',
  ])
  expect(await problemsIn('missing')).toEqual(['There is no folder /missing.'])
})

onEachDatabase('pages from the table', ({ url }) => {
  const pages = content()
  const staff = content({ name: 'staff', path: '/staff', require: 'staff.read' })
  const { Page } = pages.models
  const app = sharedApp({ ...SITE, root, routes, database: url, modules: [auth(), admin(), pages, staff] })
  let [writer, publisher, member] = []
  beforeAll(async () => {
    const user = async (name, ...permissions) =>
      app.client(await app.createUser({ email: `${name}@example.com`, permissions }))
    writer = await user('writer', 'admin.access', 'content.edit')
    publisher = await user('publisher', 'admin.access', 'content.publish')
    member = await user('member', 'staff.read')
  })
  const actionPath = (action, id) => `/admin/contentPage/-/action?action=${action}&key=${id}&row=true`
  const act = (client, action, id) => client.submit(actionPath(action, id), {}, { form: 'action' })
  const seen = (path) => textOf(app.client().get(path))

  test('a draft is written, previewed and published, and then changed without visitors seeing it early', async () => {
    const values = { title: 'News', path: '/News/Früh/', language: 'en', body: '**First** <script>x()</script>' }
    expect(await statusOf(writer.submit('/admin/contentPage/new', values))).toBe(303)
    const { id } = await app.db(Page).where({ path: 'news/früh' }).first()
    const address = encodeURI('/news/früh')
    expect(await statusOf(writer.get(address))).toBe(404)
    expect(await textOf(writer.get(`/admin/contentPage/${id}`))).toContain(`href="/en/-/preview/${id}"`)
    expect(await textOf(writer.get(`/-/preview/${id}`))).toMatch(/This is a draft.*<strong>First<\/strong> <\/p>/s)
    expect(await statusOf(member.get(`/-/preview/${id}`))).toBe(404)
    expect(await statusOf(app.client().get(`/-/preview/${id}`))).toBe(303)
    expect(await statusOf(writer.post(actionPath('publish', id), { form: { confirmed: 1 } }))).toBe(403)

    await act(publisher, 'publish', id)
    expect(await seen(address)).toContain('First')
    expect(await textOf(writer.get(`/admin/contentPage/${id}`))).not.toContain('name="body"')
    expect(await textOf(publisher.get(`/admin/contentPage/${id}`))).not.toContain('action=publish')
    const draft = (await act(writer, 'draft', id)).headers.get('location')
    expect((await act(writer, 'draft', id)).headers.get('location')).toBe(draft)
    await writer.submit(draft, { body: 'Second' })
    expect(await seen(address)).toContain('First')

    await act(publisher, 'publish', draft.split('/').at(-1))
    expect(await seen(address)).toContain('Second')
    expect(await app.db(Page).where({ path: 'news/früh' }).all()).toMatchObject([{ id }])
    expect(await textOf(writer.get(`/admin/contentPage/${id}/history`))).toMatch(/First.*Second/s)
  })

  test('a row wins over a file of its language, but not over one in the language of the visitor', async () => {
    await app.db(Page).create({ title: 'Edited', path: 'about', language: 'en', body: 'New', status: 'published' })
    await app.db(Page).create({ title: 'Hidden', path: 'hidden', language: 'en', body: 'New' })
    expect(await seen('/en/about')).toContain('<h1>Edited</h1>')
    expect(await seen('/de/about')).toContain('Hallo')
    expect((await listed(app)).filter((path) => /about|hidden/.test(path))).toEqual(['/en/about', '/de/about'])
  })

  test('a bad path or language comes back with the text', async () => {
    const form = { title: 'A', path: '../a b', language: 'xx', body: 'Keep me', format: 'html' }
    const html = await textOf(writer.post('/admin/contentPage/new', { form }))
    expect(html).toMatch(/Use lower-case letters.*Keep me/s)
    expect(html.match(/aria-invalid="true"/g)).toHaveLength(2)
  })

  test('a second set has its own table, and can be closed', async () => {
    await app
      .db(staff.models.Page)
      .create({ title: 'Rota', path: 'rota', language: 'en', body: 'A', status: 'published' })
    const statuses = [app.client(), writer, member].map((client) => statusOf(client.get('/staff/rota')))
    expect(await Promise.all(statuses)).toEqual([303, 403, 200])
    expect(await statusOf(member.get('/rota'))).toBe(404)
  })
})
