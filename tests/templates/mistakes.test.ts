import { field } from 'purlin'
import { controller, tag, wrapTag } from 'purlin/templates'
import { expect, test } from 'vitest'
import { mistakesIn, script, siteWith, templates } from './support.ts'

const tags = { 'site:latest': tag(() => null, { showCount: field.integer().default(5), heading: 'required' }) }

const CASES = [
  ['\n  <p:pagr />', 'line 2, column 3: There is no tag <p:pagr>. Did you mean "p:pager"?'],
  ['<p:if tset="${a}"></p:if>', 'line 1, column 7: <p:if> has no attribute "tset". Did you mean "test"?'],
  ['<p:link herf="/" data-a="1"/>', 'has no attribute "herf". Did you mean "href"?'],
  ['<p:link route="nowhere"/>', 'column 1: No route has the name or the path "nowhere"'],
  ["${url('/nowhere')}", 'column 3: No route has the name or the path "/nowhere"'],
  ['<p:each in="${a}"></p:each>', '<p:each> needs the attribute "as"'],
  ['<p:if test="user"></p:if>', 'Write test="${user}".'],
  ['a ${dtae(x)}', 'line 1, column 5: There is no helper "dtae". Did you mean "date"?'],
  ['${a.toString()}', 'A method cannot be called'],
  ['${a.constructor}', 'cannot read "constructor"'],
  ['${a = 1}', 'column 5: The expression needs "}" here, and has =. Compare with "=="'],
  ['${a', 'column 1: This expression is not closed'],
  [`\${${'('.repeat(5000)}}`, 'This expression is too long'],
  ['<div>\n<b></div>', 'line 2, column 1: <b> is not closed'],
  ['<p:try>', 'line 1, column 1: <p:try> is not closed'],
  ['<section></sectoin>', 'column 10: </sectoin> closes nothing. Did you mean "</section>"?'],
  ['<div>'.repeat(5000), 'nested more than 200 deep'],
  ['<!-- a', 'This comment is not closed'],
  ['<br a="1" A="2">', 'has "A" twice'],
  ['<br id="a"><hr id="a">', 'The id "a" is on line 1 already'],
  ['<p:else></p:else>', 'Put it right after a </p:if>'],
  ['<p:import template="prats/card"/>', 'There is no template "prats/card". Did you mean "parts/card"?'],
  ['<p:import template="${name}"/>', 'cannot have an expression'],
  ['<p:import folder="parts" param="p"/>', 'does not say what to import'],
  ['<p:controller name="x"/>', 'There is no controller "x"'],
  ['<p:render fragment="rwo"/><p:fragment name="row"/>', 'Did you mean "row"?'],
  ['<p:t>Hello, {name}</p:t>', 'Nothing fills {name}'],
  ['<p:t contxt="a">May</p:t>', 'has no attribute "contxt"'],
  ['<site:latest heading="a" show-cont="1"/>', 'Did you mean "show-count"?'],
  ['<site:latest heading="a" show-count="many"/>', 'column 26: The value of "show-count" does not fit'],
  [
    '<p:form name="a" action="/"><p:field name="b" type="emial"/></p:form>',
    /column 47: There is no type "emial".*"email"/,
  ],
  ['<p:form name="a" action="/"><p:field name="b" requierd/></p:form>', /column 47: .*Did you mean "required"/],
  ['<p:form name="a"><p:field name="b"/></p:form>', 'Nothing would receive this form'],
  ['<p:pager of="posts"/>', 'Write of="${posts}".'],
  ['<p:form of="state"/>', 'Write of="${state}".'],
  ['<p:link href="/" query="a=1"/>', '"query" of <p:link> has to be one expression'],
  ['<p:link>Home</p:link>', 'leads nowhere'],
  ['<p:icon name="serch"/>', 'column 1: There is no icon "serch". Did you mean "search"?'],
  ['<a class=“big red”>A</a>', "column 4: This attribute's value is in curly quotes"],
  ['<contact:form/>', 'No tag starts with "contact:". Add the module'],
  ['<p:let a="${1}"/>${a}', 'known only inside it'],
  ['<p:layout template="parts/card"/><h1>A</h1>', 'goes around its content, and has none'],
  [
    '<p:layout template="parts/card"><p:fill name="asdie"/><p:fill name="left-out"/></p:layout>',
    'has no slot "asdie". Did you mean "aside"?',
  ],
  ['<${name}>', 'cannot be the name of a tag'],
  ['<br ${name}>', 'cannot name a tag or an attribute'],
  ...[
    '<a onclick="go(${id})"></a>',
    '<a ONCLICK="${code}"></a>',
    '<a hx-on:click="${code}"></a>',
    '<a @click="go(${id})"></a>',
    '<a :class="${code}"></a>',
    '<a x-data="{ a: ${a} }"></a>',
    '<a href="javascript:go(${id})"></a>',
    '<script>const a = ${a}</script>',
    '<style>a { color: ${a} }</style>',
    '<script type="application/json">{ "a": "${a}" }</script>',
    '<script src="${url}"></script>',
    '<script src="//${url}"></script>',
    '<p:script src="https://${host}/a.js"/>',
    '<base href="${url}">',
    '<link rel="stylesheet" href="${url}">',
    '<link href="//${host}/a.js" rel="alternate ModulePreload">',
    '<link rel="${rel}" href="${url}">',
    '<p:stylesheet href="${url}"/>',
    '<meta http-equiv="refresh" content="0;url=${url}">',
    '<iframe srcdoc="<b>${a}</b>"></iframe>',
  ].map((source) => [source, 'An expression cannot be made safe']),
  ['<i style="${css}"></i>', 'can only be the value of a property'],
  ['<i style="top: 0; ${name}: 0"></i>', 'can only be the value of a property'],
]

test('check finds each mistake once, with its place and a way out', async () => {
  const sources = Object.fromEntries(CASES.map(([source], at) => [`case${at}`, source]))
  const found = await mistakesIn(templates({ ...sources, 'parts/card': '<p:slot name="aside"/>' }), { tags })
  for (const [at, [source, expected]] of CASES.entries()) {
    const own = found.filter((line) => line.startsWith(`app/templates/case${at}.html, `))
    const matcher = typeof expected === 'string' ? expect.stringContaining(expected) : expect.stringMatching(expected)
    expect.soft(own, source.slice(0, 80)).toEqual([matcher])
  }
})

test('all the mistakes of one file are listed, in order, whatever ends its lines', async () => {
  const found = await mistakesIn('<p:nope>${a b}\r\n<b>\r<p:if>${x()}</p:if></p:nope>')
  const places = found.map((line) => line.split(':')[0].replace(/[a-z ]/g, ''))
  expect(places).toEqual(['1,1', '1,13', '2,1', '3,1', '3,9'])
})

test('circles, scripts and settings are checked too', async () => {
  const files = templates({ a: '<p:import template="b"/>', b: '<div><p:import template="a"/></div>', c: '' })
  expect(await mistakesIn({ ...files, 'app/templates/c.ts': script('1') }, { tags: { 'x:y': 'd' } })).toEqual([
    expect.stringContaining('The default export of app/templates/c.ts must be controller(…)'),
    expect.stringContaining('The tag "x:y" names the template "d"'),
    expect.stringContaining('"a" would import itself without end'),
    expect.stringContaining('"b" would import itself without end'),
  ])
  expect(await mistakesIn('', { tags: { card: () => null } })).toEqual([expect.stringContaining('Give it a prefix')])
  expect(await mistakesIn('', { tags: { 'p:else': () => null } })).toEqual([
    expect.stringContaining('cannot be replaced'),
  ])
  expect(await mistakesIn('', { tags: { 'p:lnk': wrapTag(() => null) } })).toEqual([
    expect.stringContaining('"p:link"'),
  ])
  expect(await mistakesIn('', { templates: 'nowhere' })).toEqual([expect.stringContaining('does not exist')])
})

test('no option of a controller is passed over in silence', async () => {
  const closed = script("controller({ require: 'user' }, () => {})")
  const found = await mistakesIn(
    {
      ...{ 'app/pages/_layout.html': '', 'app/pages/_layout.ts': closed },
      ...{ 'app/pages/a.html': '<p:controller name="open"/>', 'app/pages/a.ts': closed },
      ...{ 'app/pages/b.html': '', 'app/pages/b.de.html': '', 'app/pages/b.de.ts': closed },
    },
    { controllers: { open: controller(() => {}) } },
  )
  expect(found).toEqual([
    expect.stringContaining('b.de.ts would never run'),
    expect.stringContaining('Its controller is app/pages/a.ts already'),
    expect.stringMatching(/_layout.html.*"require" of this template's controller would have no effect/),
  ])
})

test('a language of a template needs its main file', async () => {
  const files = templates({ 'mails/hello.de': '', 'logo.min': '', a: '', 'a.de': '' })
  expect(await mistakesIn(files, { languages: ['en', 'de'] })).toEqual([
    expect.stringMatching(/hello.de.html.*no main file. Add app.templates.mails.hello.html,/),
  ])
})

test('view.set() refuses a name in place of an object', async () => {
  const files = { 'app/templates/main.ts': script("controller((view) => view.set('posts', []))") }
  const app = await siteWith({
    ...files,
    ...templates({ main: '' }),
    'app/pages/index.html': '<p:import template="main"/>',
  })
  expect(await (await app.fetch('/')).text()).toContain('Write view.set({ posts: … })')
})

test('a mistake stops the start', async () => {
  const start = async () => (await siteWith({ 'app/pages/index.html': '<p:nope/>' })).ready()
  await expect(start()).rejects.toThrow('app/pages/index.html, line 1, column 1')
})

test('a link that loads no code may lead anywhere, and a stylesheet may be chosen within a folder', async () => {
  const links = '<link rel="canonical" href="${url}"><link rel="stylesheet" href="/themes/${name}.css">'
  expect(await mistakesIn(`${links}<p:stylesheet href="\${asset('/a.css')}"/>`)).toEqual([])
})

test('in development, a name that looks misspelt is logged once with its place', async () => {
  const main = controller((view) => {
    view.set({ title: 'Hello', posts: [{ author: 'Ann', summary: undefined }] })
    for (const name of ['notcie', 'notice']) view.placeholder(name, 'Closed')
  })
  const page = [
    '<p:controller name="main"/><p:placeholder name="notice"/>${titel}${title}${banner}${user.name}',
    '<p:each in="${posts}" as="post">${post.auhtor}${post.summary}${post.rating}${psot.author}</p:each>',
  ].join('\n')
  async function warningsIn(mode) {
    const app = await siteWith({ 'app/pages/index.html': page }, { controllers: { main }, mode })
    for (const _ of [1, 2]) expect(await (await app.fetch('/')).text()).toContain('ClosedHello')
    return app.logged
      .filter(({ level }) => level === 'warn')
      .map(({ text }) => text.replace('app/pages/index.html', ''))
  }
  expect(await warningsIn('development')).toEqual([
    ': Its controller sets the placeholder "notcie", which no template has. Did you mean "notice"?',
    ', line 1, column 58: There is no "titel" here. Did you mean "title"?',
    ', line 2, column 33: There is no "auhtor" here. Did you mean "author"?',
    ', line 2, column 78: There is no "psot" here. Did you mean "post"?',
  ])
  expect(await warningsIn('production')).toEqual([])
})
