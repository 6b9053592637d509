import { field, NotFound, page, route } from 'purlin'
import { controller, Template } from 'purlin/templates'
import { expect, test } from 'vitest'
import { ann, bodyOf, members, textOf } from '../web/support.ts'
import { script, siteWith, templates } from './support.ts'

test('templates are pages and layouts, for TSX pages too, in the language of the reader', async () => {
  const app = await siteWith(
    {
      'app/pages/_layout.html': '<p:title site="Notes"/><main><p:slot/></main><p:slot name="aside">none</p:slot>',
      'app/pages/about.html': '<p:title>About</p:title>Us<p:fill name="aside">${locale}</p:fill>',
      'app/pages/about.de.html': 'Wir',
      'app/pages/posts/_layout.html': '[<p:slot/>]',
      'app/pages/posts/_byline.html': 'by ${user.name ?? "nobody"}${can("manage") and "!"}',
      'app/pages/posts/[slug].html': '${title} ${params.slug} <p:import template="./_byline"/>',
      'app/pages/posts/[slug].ts': script("controller({ name: 'post' }, (view) => view.set({ title: 'Post' }))"),
    },
    { languages: ['en', 'de-CH', 'fr'], modules: [members], routes: [route('/tsx', () => <b>TSX</b>)] },
  )
  const about = (language) => app.fetch('/about', { headers: { 'accept-language': language } })
  expect(await textOf(about('fr'))).toContain('<title>About · Notes</title></head><body><main>Us</main>fr</body>')
  expect(await bodyOf(about('de-CH'))).toBe('<main>Wir</main>none')
  expect(await bodyOf(app.fetch('/tsx'))).toBe('<main><b>TSX</b></main>none')
  expect(await bodyOf(app.fetch('/posts/a'))).toBe('<main>[Post a by nobody]</main>none')
  expect(await bodyOf(app.client(ann).get('/posts/a'))).toContain(`by ${ann.name}]`)
  for (const url of ['/about.de', '/_layout', '/about.html']) expect((await app.fetch(url)).status).toBe(404)
  expect((await app.client().post('/about', { form: {} })).status).toBe(405)
  expect(await app.routes()).toContainEqual(
    expect.objectContaining({ name: 'post', source: 'app/pages/posts/[slug].html' }),
  )
})

test('a layout can be a whole document, and its inline code passes the security policy', async () => {
  const app = await siteWith({
    'app/pages/_layout.html':
      '<!DOCTYPE html>\n<html lang="${locale}"><head><title>Usual</title><style>a>b{}</style></head><body><p:slot/></body></html>\n',
    'app/pages/index.html': '<p:title>Own</p:title><p:stylesheet href="/a.css"/>Hi',
  })
  const response = await app.fetch('/')
  const [, nonce] = /nonce-([^']+)/.exec(response.headers.get('content-security-policy'))
  expect(await response.text()).toBe(
    `<!doctype html><html lang="en"><head><style nonce="${nonce}">a>b{}</style><title>Own</title><link rel="stylesheet" href="/a.css"></head><body>Hi</body></html>`,
  )
})

test('links know the language and the current page, and the pager takes a page of rows', async () => {
  const links =
    '<p:link href="/" class="a">1</p:link><p:link route="post" params="${{ id: 7 }}" query="${{ a: [1, 2] }}">2</p:link>' +
    '<p:link href="${path}#x" query="${{ b: "&" }}" language="en">3</p:link><p:image src="/a.png" alt=""/>'
  const app = await siteWith(
    { 'app/pages/index.html': `${links}<p:pager of="\${{ number: 1, pages: 2 }}"/>` },
    {
      languages: ['en', 'de'],
      languageInUrl: 'prefix',
      routes: [route('/posts/:id', { name: 'post', get: () => '' })],
    },
  )
  const html = await bodyOf(app.fetch('/de'))
  expect(html).toContain(
    '<a href="/de" aria-current="page" class="a">1</a><a href="/de/posts/7?a=1&amp;a=2">2</a><a href="/en?b=%26#x" hreflang="en">3</a><img src="/a.png" alt="">',
  )
  expect(html).toContain('href="?page=2"')
})

test('a controller has the options of a page, fills placeholders with fragments, and may answer itself', async () => {
  const list = controller({ require: 'user', query: { n: field.integer().default(2) } }, (view, ctx) => {
    if (ctx.query.n === 0) return ctx.redirect('/')
    if (ctx.query.n === 1) return ctx.html(view.fragment('row', { n: 1 }), { fragment: true })
    view.set({ unit: 'kg' })
    view.placeholder(
      'rows',
      Array.from({ length: ctx.query.n }, (_, n) => view.fragment('row', { n })),
    )
    view.placeholder('notice', `<${ctx.user.name}>`)
  })
  const app = await siteWith(
    {
      'app/pages/_layout.html':
        '<p:placeholder name="notice"/>|<p:slot/>|<p:placeholder name="foot">usual</p:placeholder>',
      'app/pages/list.html':
        '<p:controller name="list"/><p:placeholder name="rows"/><p:fragment name="row"><i>${n}${unit}</i></p:fragment>',
    },
    { modules: [members], controllers: { list } },
  )
  const client = app.client(ann)
  expect(await bodyOf(client.get('/list'))).toBe(`&lt;${ann.name}&gt;|<i>0kg</i><i>1kg</i>|usual`)
  expect(await textOf(client.get('/list?n=1'))).toBe('<i>1</i>')
  expect((await client.get('/list?n=0')).headers.get('location')).toBe('/')
  expect((await app.fetch('/list')).headers.get('location')).toMatch(/^\/login/)
})

const TREE = {
  'app/pages/_layout.html': '<nav id="menu"><a id="home" class="a b">Home</a><a href="${path}">Here</a></nav><p:slot/>',
  'app/pages/index.html':
    '<p:controller name="page"/><h1 id="head">Hi</h1><p:each id="loop" in="${[1, 2]}" as="n"><b>${n}</b></p:each>' +
    '<p:import id="first" template="widget" label="x"/><p:import template="widget" label="y"/><p:link id="link" href="/a">a</p:link>',
  ...templates({ widget: '<p:controller name="widget"/><u id="own"></u>' }),
}
const UNCHANGED =
  '<nav id="menu"><a id="home" class="a b">Home</a><a href="/">Here</a></nav><h1 id="head">Hi</h1><b>1</b><b>2</b>' +
  '<u id="own">x</u><u id="own">y</u><a href="/a" id="link">a</a>'
const ownLabel = (view) => view.byId('own').setContent(view.get('label'))

const treeWith = (page, widget = ownLabel, files = {}) =>
  siteWith({ ...TREE, ...files }, { controllers: { page: controller(page), widget: controller(widget) } })

test('a controller reads the page as a tree', async () => {
  let seen
  const app = await treeWith((view) => {
    seen = [
      view.children().map(({ tag }) => tag),
      view
        .byId('menu')
        .children('a', { class: 'b' })
        .map(({ text }) => text),
      view.page.find('a', { href: true }).map((node) => [node.text, node.attribute('href')]),
      view
        .byId('first')
        .children()
        .map((node) => node.attribute('id')),
    ]
  })
  expect(await bodyOf(app.fetch('/'))).toBe(UNCHANGED)
  expect(seen).toEqual([
    ['p:controller', 'h1', 'p:each', 'p:import', 'p:import', 'p:link'],
    ['Home'],
    [['Here', undefined]],
    [undefined, 'own'],
  ])
})

test('its changes are escaped, and last for that request alone', async () => {
  const app = await treeWith(async (view, ctx) => {
    if (!ctx.searchParams.has('change')) return
    view
      .byId('home')
      .setAttribute('class', null)
      .setAttribute('href', 'javascript:x')
      .prepend('<')
      .append(<hr />)
    view.byId('head').replaceWith(<h2>New</h2>)
    view.byId('loop').children('b')[0].setAttribute('title', '"')
    view.byId('first').setAttribute('label', 'z')
    view.children('p:import')[1].remove()
    view.byId('link').setAttribute('href', '/b').setContent('b')
    await new Promise((resolve) => setTimeout(resolve, 20))
  })
  const [changed, during] = await Promise.all([bodyOf(app.fetch('/?change')), bodyOf(app.fetch('/'))])
  expect(changed).toBe(
    '<nav id="menu"><a id="home" href="about:invalid#blocked">&lt;Home<hr></a><a href="/">Here</a></nav><h2>New</h2>' +
      '<b title="&quot;">1</b><b title="&quot;">2</b><u id="own">z</u><a href="/b" id="link">b</a>',
  )
  expect([during, await bodyOf(app.fetch('/'))]).toEqual([UNCHANGED, UNCHANGED])
})

test("a widget's controller reaches what stands before it, unless it runs only when it is reached", async () => {
  const looped = '<p:each in="${[1, 2]}" as="n"><p:import template="widget" label="${n}"/></p:each>'
  const widget = (view, ctx) => (ctx.searchParams.has('far') ? view.byId('home').setContent('Changed') : ownLabel(view))
  const app = await treeWith(() => {}, widget, { 'app/pages/looped.html': looped })
  expect(await bodyOf(app.fetch('/?far'))).toContain('class="a b">Changed</a>')
  expect(await bodyOf(app.fetch('/looped'))).toContain('<u id="own">1</u><u id="own">2</u>')
  expect((await app.fetch('/looped?far')).status).toBe(500)
  expect(app.logged.at(-1).err.message).toContain('has been written already')
})

test.each([
  [(view) => view.byId('haed'), 'No node of this page has the id "haed". Did you mean "head"?'],
  [(view) => view.byId('own'), 'The id "own" is at app/templates/widget.html, line 1'],
  [(view) => view.fragment('row'), 'has no fragment named "row"'],
  [(view) => view.byId('loop').setAttribute('as', 'x'), 'The attributes of <p:each> cannot be changed'],
])('a controller is told of its slip: %#', async (slip, message) => {
  const app = await treeWith(slip)
  expect((await app.fetch('/')).status).toBe(500)
  expect(app.logged.at(-1).err.message).toContain(message)
})

test('an error page that is a template starts afresh', async () => {
  const page = controller((view) => {
    view.placeholder('note', 'Half done')
    throw new NotFound()
  })
  const app = await siteWith(
    {
      'app/pages/index.html': '<p:controller name="page"/>',
      ...templates({ error: '${status}<p:placeholder name="note"/>' }),
    },
    { controllers: { page }, errorPage: (problem) => <Template name="error" data={problem} /> },
  )
  expect(await bodyOf(app.fetch('/'))).toBe('404')
})

test('TSX shows a template, with data, slots and its controller', async () => {
  const view = (
    <Template name="card" data={{ title: 'Hi' }} slots={{ foot: <hr /> }}>
      body
    </Template>
  )
  const app = await siteWith(
    {
      ...templates({ card: '${loud} <p:slot/><p:slot name="foot"/>' }),
      'app/templates/card.ts': script("controller(async (view) => view.set({ loud: view.get('title') + '!' }))"),
    },
    { routes: [route('/', page({ get: () => view })), route('/missing', () => <Template name="crad" />)] },
  )
  expect(await bodyOf(app.fetch('/'))).toBe('Hi! body<hr>')
  expect(await textOf(app.fetch('/missing'))).toContain('Did you mean &quot;card&quot;?')
})
