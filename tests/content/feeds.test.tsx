import { parseXml } from '@rgrove/parse-xml'
import { field, model, policy, route } from 'purlin'
import { atomFeed, entriesOf, FeedLink, RichText, ShareLinks, sitemap } from 'purlin/content'
import { beforeAll, expect, test } from 'vitest'
import { onEachDatabase, sharedApp } from '../support/databases.ts'
import { ann, appWith, members, recordingLogger, statusOf, textOf } from '../web/support.ts'

const Post = model('post', { title: field.text(), body: field.longText(), day: field.date(), open: field.boolean() })
const SITE = { publicUrl: 'https://news.example', languages: ['en', 'de'], languageInUrl: 'prefix' }

const named = (parent, name) => parent.children.filter((child) => child.name === name)
const textIn = (parent, name) => named(parent, name)[0]?.text
const rootOf = async (response) => parseXml(await textOf(response)).root
const locations = (root) => root.children.flatMap((child) => (child.name ? textIn(child, 'loc') : []))

const feed = (ctx) =>
  atomFeed(ctx, {
    title: 'News & notes',
    rows: ctx.db(Post).orderBy('-day'),
    limit: 2,
    entry: ({ id, title, body, day }) => ({
      ...{ title, href: `/posts/${id}`, updated: day, categories: ['a "b"'] },
      content: <RichText text={body} />,
    }),
  })
const map = (ctx) =>
  sitemap(ctx, [
    { href: '/', languages: ['en'] },
    entriesOf(ctx.db(Post), ({ id, day }) => ({ href: `/posts/${id}?a=1&b=ü`, updated: day })),
  ])

onEachDatabase('feeds and sitemaps', ({ url }) => {
  const app = sharedApp({
    ...{ ...SITE, database: url, models: [Post], modules: [members] },
    policies: [policy(Post, { public: { read: { open: true } }, read: () => true })],
    routes: [route('/feed.xml', feed), route('/sitemap.xml', map)],
  })
  beforeAll(async () => {
    await app.db(Post).create({ title: '<b>]]> \u0001 🚢', body: '[More](/more)', day: '2027-01-01', open: true })
    await app.db(Post).create({ title: 'Members only', body: 'Hush', day: '2027-01-03', open: false })
    await app.db(Post).create({ title: 'Oldest', body: 'Old', day: '2026-01-01', open: true })
  })

  test('a feed is well-formed, has whole addresses, and holds what the visitor may read', async () => {
    const response = await app.client().get('/de/feed.xml')
    expect(response.headers.get('content-type')).toBe('application/atom+xml; charset=utf-8')
    const root = await rootOf(response)
    expect([root.attributes['xml:lang'], ...['id', 'title', 'updated'].map((name) => textIn(root, name))]).toEqual([
      ...['de', 'https://news.example/de/feed.xml', 'News & notes', '2027-01-01T00:00:00.000Z'],
    ])
    const [first, second] = named(root, 'entry')
    expect([textIn(first, 'title'), textIn(second, 'title')]).toEqual(['<b>]]> \uFFFD 🚢', 'Oldest'])
    expect(textIn(first, 'id')).toBe('https://news.example/de/posts/1')
    expect(textIn(first, 'content')).toContain('<a href="https://news.example/de/more">')
    expect(named(first, 'category')[0].attributes.term).toBe('a "b"')

    const own = await app.client(ann).get('/feed.xml')
    expect(own.headers.get('cache-control')).toContain('private')
    expect(named(await rootOf(own), 'entry').map((entry) => textIn(entry, 'id').at(-1))).toEqual(['2', '1'])
  })

  test('a reader that has the feed already is told so', async () => {
    const headers = { 'if-none-match': (await app.client().get('/feed.xml')).headers.get('etag') }
    expect(await statusOf(app.client().get('/feed.xml', { headers }))).toBe(304)
    expect(await statusOf(app.client(ann).get('/feed.xml', { headers }))).toBe(200)
  })

  test('a sitemap lists each readable row in each language', async () => {
    const root = await rootOf(app.client().get('/sitemap.xml'))
    const posts = [1, 3].flatMap((id) =>
      ['en', 'de'].map((tag) => `https://news.example/${tag}/posts/${id}?a=1&b=%C3%BC`),
    )
    expect(locations(root)).toEqual(['https://news.example/en', ...posts])
    const post = named(root, 'url')[1]
    expect(named(post, 'xhtml:link').map(({ attributes }) => attributes.hreflang)).toEqual(['en', 'de'])
    expect(textIn(post, 'lastmod')).toBe('2027-01-01T00:00:00.000Z')
  })
})

test('a long sitemap becomes an index of parts that hold every address once', async () => {
  const ids = Array.from({ length: 10_002 }, (_, id) => id)
  const routes = [route('/sitemap.xml', (ctx) => sitemap(ctx, [entriesOf(ids, (id) => `/${id}`)]))]
  const client = (await appWith({ publicUrl: SITE.publicUrl, routes })).client()
  const parts = locations(await rootOf(client.get('/sitemap.xml')))
  expect(parts).toEqual([1, 2].map((part) => `https://news.example/sitemap.xml?part=${part}`))
  const found = await Promise.all(
    [1, 2].map(async (n) => locations(await rootOf(client.get(`/sitemap.xml?part=${n}`)))),
  )
  expect(found.flat()).toEqual(ids.map((id) => `https://news.example/${id}`))
  for (const part of ['0', '3', 'x']) expect(await statusOf(client.get(`/sitemap.xml?part=${part}`))).toBe(404)
})

test('an empty feed is still a feed, and a bad entry is named', async () => {
  const of = (rows) => (ctx) => atomFeed(ctx, { title: 'News', rows, entry: (row) => row })
  const routes = [
    route('/empty', of([])),
    route('/undated', of([{ title: 'A', href: '/a', updated: null }])),
    route('/nowhere', of([{ title: 'A', href: 'a', updated: '2027-01-01' }])),
  ]
  const client = (await appWith({ routes, logger: recordingLogger() })).client()
  expect(textIn(await rootOf(client.get('/empty')), 'updated')).toBe('1970-01-01T00:00:00.000Z')
  expect(await textOf(client.get('/undated'))).toContain('null cannot be the time of /a.')
  expect(await textOf(client.get('/nowhere'))).toContain('is not an address.')
})

test('share links are plain links with the title encoded, and the feed is announced in the head', async () => {
  const own = { label: 'Ours', href: 'https://board.example/?u={url}' }
  const routes = [
    route('/post', () => [<ShareLinks title="Tea & {url}" to={['email', own]} />, <FeedLink href="/feed.xml" />]),
    route('/slip', () => <ShareLinks title="Tea" to="email redit" />),
  ]
  const client = (await appWith({ ...SITE, routes, logger: recordingLogger() })).client()
  const html = await textOf(client.get('/de/post?secret=1'))
  const address = encodeURIComponent('https://news.example/de/post')
  expect(html).toContain(`href="mailto:?subject=Tea%20%26%20%7Burl%7D&amp;body=${address}"`)
  expect(html).toContain(`href="https://board.example/?u=${address}"`)
  expect(html).toMatch(/<link rel="alternate" type="application\/atom\+xml" href="\/de\/feed.xml">.*<\/head>/s)
  expect(html).not.toMatch(/<script|<img|<iframe/)
  expect(await textOf(client.get('/slip'))).toMatch(/Did you mean .{1,6}reddit/)
})
