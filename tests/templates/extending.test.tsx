import { join } from 'node:path'
import { Eta } from 'eta'
import { defineModule, field, mail, replace } from 'purlin'
import { controller, tag, templateMail, wrapTag } from 'purlin/templates'
import { Pager } from 'purlin/ui'
import { expect, test } from 'vitest'
import { ann, bodyOf, members, textOf } from '../web/support.ts'
import { folderWith, mistakesIn, rendered, script, siteWith, templates } from './support.ts'

test('components and templates are tags', async () => {
  const Box = async ({ children, aside, ...props }, ctx) => [
    JSON.stringify(props).replaceAll('"', ''),
    children,
    aside,
    ctx.locale,
  ]
  const tags = {
    'site:box': Box,
    'site:counted': tag(Box, { showCount: field.integer().default(5) }),
    'site:card': tag('card', { title: 'required' }),
  }
  const source = `<site:box big-title="a\${n}" n="\${n}" open data-x="1"><b>\${n}</b><p:fill name="aside">|</p:fill></site:box>
<site:counted/> <site:counted show-count="3"/> <site:counted show-count="\${'4'}"/>
<site:card title="T">c<p:fill name="the-foot">f</p:fill></site:card>`
  const others = { card: '${title}${n}<p:slot/><p:slot name="the-foot"/>' }
  expect((await rendered(source, { n: 1 }, { tags, others })).split('\n')).toEqual([
    '{bigTitle:a1,n:1,open:true,data-x:1}<b>1</b>|en',
    '{showCount:5}en {showCount:3}en {showCount:4}en',
    'Tcf',
  ])
})

test('an app wraps and replaces standard tags and helpers, and a replaced component shows in templates too', async () => {
  const marked = wrapTag((Original, props) => <mark title={props.as}>{<Original {...props} />}</mark>)
  const options = {
    modules: [
      defineModule({ name: 'first', tags: { 'p:link': wrapTag((Link, props) => <Link {...props} rel="me" />) } }),
    ],
    tags: { 'p:link': marked, 'p:each': marked, 'p:if': marked, 'p:icon': ({ name }) => `(${name})` },
    helpers: { date: () => 'today' },
    replacements: [replace(Pager, ({ pages }) => `${pages} pages`)],
  }
  const source =
    '<p:link href="/a">a</p:link><p:each in="${[1, 2]}" as="n">${n}</p:each><p:if test="${0}"/><p:else>e</p:else>' +
    '<p:icon name="x"/>${date(0)} <p:pager of="${{ number: 1, pages: 3 }}"/>'
  expect(await rendered(source, {}, options)).toBe(
    '<mark><a href="/a" rel="me">a</a></mark><mark title="n">12</mark><mark>e</mark>(x)today 3 pages',
  )
})

test("a module brings templates, pages and tags, and the app replaces any one of an instance's", async () => {
  const folder = folderWith({
    'pages/index.html': '${name}: <p:import template="../row"/> <p:import template="../foot"/>',
    'pages/index.ts': script('({ name }) => controller((view) => view.set({ name }))'),
    'templates/row.html': 'row ${n}',
    'templates/row.de.html': 'Zeile ${n}',
    'templates/row.ts': script('controller((view) => view.set({ n: 1 }))'),
    'templates/foot.html': 'foot',
  })
  const forum = (name) =>
    defineModule({
      name,
      path: name,
      pages: join(folder, 'pages'),
      templates: join(folder, 'templates'),
      tags: { [`${name}:row`]: `${name}/row` },
    })
  const app = await siteWith(
    {
      'app/pages/index.html': '<sales:row/>, <billing:row/>',
      ...templates({ 'billing/row': 'ours ${n}', 'help/pages/index': 'Our ${name}' }),
    },
    { modules: ['sales', 'billing', 'help'].map(forum), languages: ['en', 'de'] },
  )
  const shown = await Promise.all(['/sales', '/billing', '/help', '/'].map((url) => bodyOf(app.fetch(url))))
  expect(shown).toEqual(['sales: row 1 foot', 'billing: ours 1 foot', 'Our help', 'row 1, ours 1'])
  expect(await bodyOf(app.fetch('/', { headers: { 'accept-language': 'de' } }))).toBe('Zeile 1, ours 1')
})

test("new markup for a module's page does not open it", async () => {
  const pages = folderWith({
    'named.html': '<p:controller name="closed"/>',
    'beside.html': '',
    'beside.ts': script("controller({ require: 'user' }, () => {})"),
  })
  const app = await siteWith(
    {
      ...templates({ 'staff/pages/named': 'Ours', 'staff/pages/beside': 'Ours' }),
      'app/templates/staff/pages/beside.ts': script('controller(() => {})'),
    },
    {
      modules: [
        members,
        defineModule({ name: 'staff', pages, controllers: { closed: controller({ require: 'user' }, () => {}) } }),
      ],
    },
  )
  for (const url of ['/named', '/beside']) {
    expect((await app.fetch(url)).headers.get('location')).toMatch(/^\/login/)
    expect(await bodyOf(app.client(ann).get(url))).toBe('Ours')
  }
})

test('a mail is a template in the language of its recipient', async () => {
  const app = await siteWith(
    templates({
      'mails/frame': '<html><body><p:slot/><p:image src="/logo.png" alt=""/></body></html>',
      'mails/hello':
        '<p:subject>\n Tea &amp; ${name}\n</p:subject>\n<p:layout template="./frame"><p:link href="/a">${name}</p:link></p:layout>',
      'mails/hello.de': '<p:subject>Tee</p:subject><p>${number(1.5)}</p>',
    }),
    { languages: ['en', 'de'], publicUrl: 'https://example.com' },
  )
  const Hello = mail(templateMail('mails/hello'))
  for (const language of ['en', 'de']) await Hello.send(app, { to: 'ann@example.com', language }, { name: '<Ann>' })
  const sent = (await app.sentMail()).toSorted((a, b) => a.subject.localeCompare(b.subject))
  expect(sent).toMatchObject([{ subject: 'Tea & <Ann>' }, { subject: 'Tee', text: '1,5' }])
  expect(sent[0].html).toContain(
    '<body><a href="https://example.com/a">&lt;Ann&gt;</a><img src="https://example.com/logo.png"',
  )
  await expect(mail(templateMail('mails/frame')).send(app, { to: 'ann@example.com' })).rejects.toThrow(
    'needs a subject',
  )
})

test('Eta plugs in as a view engine, for pages, layouts and imports', async () => {
  const eta = new Eta()
  const engine = {
    compile(source) {
      const template = eta.compile(source)
      return (data, ctx) => eta.render(template, { ...data, t: ctx.t })
    },
  }
  const options = { viewEngines: { '.eta': engine } }
  const app = await siteWith(
    {
      'app/pages/_layout.eta': '<main><%~ it.children %></main>',
      'app/pages/eta.eta': '<% for (const word of it.words) { %><i><%= word %></i><% } %><%= it.t("Save") %>',
      'app/pages/eta.ts': script("controller((view) => view.set({ words: ['a', '<'] }))"),
      'app/pages/index.html': '<p:title>Mixed</p:title><p:let a="1"><p:import template="sum" b="2"/></p:let>',
      'app/templates/sum.eta': '<%= Number(it.a) + Number(it.b) %>',
    },
    { ...options, locale: 'de' },
  )
  expect(await bodyOf(app.fetch('/eta'))).toBe('<main><i>a</i><i>&lt;</i>Speichern</main>')
  expect(await textOf(app.fetch('/'))).toContain('<title>Mixed</title></head><body><main>3</main>')
  expect(await mistakesIn({ 'app/templates/bad.eta': '<% if ( %>' }, options)).toEqual([
    expect.stringMatching(/^app\/templates\/bad.eta, .*cannot compile/),
  ])
})
