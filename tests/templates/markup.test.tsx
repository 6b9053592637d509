import { parseDocument } from 'htmlparser2'
import { raw } from 'purlin'
import { tag } from 'purlin/templates'
import { describe, expect, test } from 'vitest'
import { bodyOf, textOf } from '../web/support.ts'
import { rendered, siteWith } from './support.ts'

/** Renders many one-line templates in one app. */
async function expectAll(cases, data, options) {
  const lines = (await rendered(cases.map(([source]) => source).join('¶'), data, options)).split('¶')
  expect(cases.map(([source], at) => [source, lines[at]])).toEqual(cases)
}

test('ordinary HTML comes through, with the end tags that may be left out', () =>
  expectAll([
    ['<P Class=a hidden>x &amp; &copy; 1 < 2<br/></P>', '<P Class="a" hidden>x &amp; &copy; 1 &lt; 2<br></P>'],
    ['<ul><li>a<li><p>b<ul><li>c</ul></ul>', '<ul><li>a</li><li><p>b</p><ul><li>c</li></ul></li></ul>'],
    ['<table><tr><td>1<td>2<tr><td>3</table>', '<table><tr><td>1</td><td>2</td></tr><tr><td>3</td></tr></table>'],
    ['<svg viewBox="0 0 1 1"><path d="M0 0"/></svg>', '<svg viewBox="0 0 1 1"><path d="M0 0"></path></svg>'],
    [`<a title='"a" &amp; b' href="?a=1&copy=2"></a>`, '<a title="&quot;a&quot; &amp; b" href="?a=1&amp;copy=2"></a>'],
    ['a<!-- ${secret} <p:nope> -->b<!--[if mso]>c<![endif]-->', 'ab<!--[if mso]>c<![endif]-->'],
    ['<textarea><b> \\${kept}</textarea>', '<textarea><b> ${kept}</textarea>'],
  ]))

test('expressions follow paths, compare, calculate and call helpers', () =>
  expectAll(
    [
      ['${post.author.name} ${post.tags[1]} ${post.tags.length} ${post[key]}', 'Ann b 2 Hi'],
      ['${post.nothing.deeper}${nobody}${null}${false}${post?.title}', 'Hi'],
      ["${n > 2 and n <= 3 ? 'yes' : 'no'} ${not n == 4 && 'denied'} ${[] or 'empty'} ${0 ?? 1}", 'yes denied empty 0'],
      [
        "${n == '3' and 'same'} ${'' == 0 or 'differs'} ${day == sameDay and 'day'} ${big == 7 and 'big'}",
        'same differs day big',
      ],
      ["${1 + n * 2 - 7 % 4} ${-(n / 2)} ${'n=' + n} ${'}' + \"'\"}", '4 -1.5 n=3 }&#39;'],
      ["${number(1234.5)} ${money('9.5', 'EUR')} ${date('2027-01-31', 'long')}", '1,234.5 €9.50 January 31, 2027'],
      [
        "${upper(key)} ${truncate('👩‍👩‍👧 abcdef', 4)} ${join(post.tags)} ${includes(post.tags, 'a') and 'in'}",
        'TITLE 👩‍👩‍👧 a… a, b in',
      ],
      ['${shout(post.title)} ${slow()} ${labels.a} ${locale} ${query.q}', 'Hi! late A en x'],
      ["${post.toString}${post[evil]}${post['constructor']}${key.at}", ''],
    ],
    {
      post: { title: 'Hi', author: { name: 'Ann' }, tags: ['a', 'b'] },
      ...{ key: 'title', n: 3, big: 7n, evil: '__proto__', day: new Date(5), sameDay: new Date(5) },
      labels: new Map([['a', 'A']]),
    },
    { url: '/?q=x', helpers: { shout: (_ctx, text) => `${text}!`, slow: async () => 'late' } },
  ))

test('a value is escaped for where it stands', () =>
  expectAll(
    [
      ['${text}', '&lt;b a=&quot;1&quot;&gt;&amp;'],
      [
        '<i title="x ${text}" lang=${text}></i>',
        '<i title="x &lt;b a=&quot;1&quot;&gt;&amp;" lang="&lt;b a=&quot;1&quot;&gt;&amp;"></i>',
      ],
      ['<a href="${code}"></a><a href="${scheme}:x"></a>', '<a href="about:invalid#blocked"></a>'.repeat(2)],
      ['<a href="/${away}?q=${text}"></a>', '<a href="/%2Fexample.org?q=%3Cb%20a%3D%221%22%3E%26"></a>'],
      ['<a href="${away}/x/${broken}"></a>', '<a href="/example.org/x/%EF%BF%BD"></a>'],
      ['<a href="mailto:${address}"></a>', '<a href="mailto:a+b@example.com%3Fbcc%3Dc"></a>'],
      ['<i style="top: 0; color: ${css};"></i>', '<i style="top:0;color:red\\3b top:1px"></i>'],
      [
        '<input disabled="${false}" required="${true}" name="${null}" class="${[\'a\', false]}">',
        '<input required class="a">',
      ],
      [
        '<script type="application/json">${{ end }}</script>',
        '<script type="application/json">{"end":"\\u003c/script>"}</script>',
      ],
      ['<pre>${line}</pre>', '<pre>\n\nx</pre>'],
      ['${trusted}${view}', '<hr><em>&lt;</em>'],
    ],
    {
      ...{ text: '<b a="1">&', code: ' javascript:x', scheme: 'javascript', away: '/example.org', broken: '\ud800' },
      ...{ address: 'a+b@example.com?bcc=c', css: 'red;top:1px', end: '</script>', line: '\nx' },
      ...{ trusted: raw('<hr>'), view: <em>{'<'}</em> },
    },
  ))

test('conditions, loops and names', () =>
  expectAll(
    [
      ['<p:if test="${none}">a</p:if> <p:else-if test="${list}">b</p:else-if>\n<p:else>c</p:else>', 'b'],
      ['<p:if test="${0}">a</p:if><p:else>c</p:else>', 'c'],
      [
        `<p:each in="\${list}" as="x">\${loop.number}\${x}\${loop.first and 'F'}\${loop.odd and 'O'}\${loop.last and 'L'} </p:each>`,
        '1aFO 2b 3cOL ',
      ],
      ['<p:each in="${none}" as="x">a<p:empty>nothing</p:empty></p:each>', 'nothing'],
      [
        '<p:each in="${{ a: [1, 2] }}" as="e"><p:each in="${e.value}" as="n">${e.key}${loop.index}</p:each>${loop.count}</p:each>',
        'a0a11',
      ],
      ['<p:each in="${later()}" as="x">${x}</p:each>.', '12.'],
      ['<p:let list="${list.length}" full-name="n${1}">${list} ${fullName}</p:let> ${list.length}', '3 n1 3'],
      [
        '<p:render fragment="n" node="${tree}"/><p:fragment name="n">(${node.name}<p:each in="${node.kids}" as="node"><p:render fragment="n"/></p:each>)</p:fragment>',
        '(a(b(c)))',
      ],
    ],
    { none: [], list: ['a', 'b', 'c'], tree: { name: 'a', kids: [{ name: 'b', kids: [{ name: 'c' }] }] } },
    { helpers: { later: async () => new Set([1, 2]) } },
  ))

test('imports and layouts, with their slots', () =>
  expectAll(
    [
      ['<p:import template="parts/card" title="${n}"/>', '<h2>1</h2>usual 1'],
      ['<p:layout template="parts/card">body<p:fill name="foot">${n + 1}</p:fill></p:layout>', '<h2></h2>body2 1'],
      ['<p:each in="${[7, 8]}" as="n"><p:import template="parts/sign"/></p:each>', '78'],
      ['<p:layout template="nested">x</p:layout>', '<h2>Outer</h2>[x]usual 1'],
    ],
    { n: 1 },
    {
      others: {
        'parts/card': '<h2>${title}</h2><p:slot/><p:slot name="foot">usual</p:slot> <p:import template="./sign"/>\n',
        'parts/sign': '${n}',
        nested: '<p:layout template="parts/card" title="Outer">[<p:slot/>]</p:layout>',
      },
    },
  ))

test('translated text, whose translations can move tags but not add any', () =>
  expectAll(
    [
      ['<p:t>Hello,\n  ${who.name}</p:t>', 'Hallo, &lt;{n}&gt;'],
      [
        '<p:t count="${1}" plural="{n} files">{n} file</p:t>, <p:t count="${2}" plural="{n} files">{n} file</p:t>',
        '1 Datei, 2 Dateien',
      ],
      ['<p:t context="month">May</p:t> <p:t x="${1 + 1}">Tea &amp; {x}</p:t>', 'Mai Tee &amp; 2'],
      [
        '<p:t>Read <p:link href="/a">the <b>terms</b></p:link><br></p:t>',
        '<br><a href="/a"><b>AGB</b></a> &lt;i&gt;lesen',
      ],
      [`<input placeholder="\${t('Search')}">`, '<input placeholder="Suche">'],
    ],
    { who: { name: '<{n}>' } },
    {
      locale: 'de',
      translations: {
        de: {
          'Hello, {name}': 'Hallo, {name}',
          '{n} file': { one: '{n} Datei', other: '{n} Dateien' },
          '@month': { May: 'Mai' },
          'Tea & {x}': 'Tee & {x}',
          'Read <link>the <b>terms</b></link><br>': '<br><link><b>AGB</b></link> <i>lesen',
          Search: 'Suche',
        },
      },
    },
  ))

describe('what fails while rendering', () => {
  test.each([
    ['\n  ${when}', /main.html, line 2, column 3: A value of type Date cannot be shown.*date\(\)/],
    ['<i title="a ${{}}"></i>', /column 13: A value of type Object cannot be part of a text/],
    ['<p:each in="${when}" as="x"></p:each>', /column 1: A value of type Date is not a list/],
    ["${url('nowhere')}", /line 1, column 3: .*nowhere/],
    ['<p:fragment name="a"><p:render fragment="a"/></p:fragment><p:render fragment="a"/>', /nested more than 100 deep/],
    ['<p:if test="${when}"><p:import template="main"/></p:if>', /nested more than 100 deep/],
  ])('%j names its place', (source, message) => expect(rendered(source, { when: new Date() })).rejects.toThrow(message))

  test('<p:try> takes back what was written, shows its fallback and logs', async () => {
    const helpers = { broken: () => Promise.reject(new Error('No weather')) }
    const page = 'a<p:try><p:title>Lost</p:title>b${broken()}${broken()}<p:fallback>c</p:fallback></p:try>d'
    const app = await siteWith({ 'app/pages/index.html': page }, { helpers })
    const html = await textOf(app.fetch('/'))
    expect(html).toContain('<body>acd</body>')
    expect(html).not.toContain('Lost')
    expect(app.logged.map(({ err }) => err?.message)).toContain('No weather')
  })
})

test('an import that the URL chooses stays within its folder', async () => {
  const app = await siteWith({
    'app/pages/index.html': '<p:import folder="help" param="topic" default="start"/>',
    'app/pages/[topic].html': '<p:import folder="help" param="topic" default="start"/>',
    ...Object.fromEntries(
      ['help/start', 'help/fees', 'help/_part', 'help/inner/deep', 'secret'].map((name) => [
        `app/templates/${name}.html`,
        name,
      ]),
    ),
  })
  const shown = await Promise.all(['/', '/?topic=', '/?topic=fees', '/fees'].map((url) => bodyOf(app.fetch(url))))
  expect(shown).toEqual(['help/start', 'help/start', 'help/fees', 'help/fees'])
  for (const topic of ['../secret', '..%2Fsecret', '/secret', '_part', 'inner/deep', 'fees.html', 'constructor', '%00'])
    expect([topic, (await app.fetch(`/?topic=${topic}`)).status]).toEqual([topic, 404])
})

test("values stay values in htmx's addresses and JSON", async () => {
  const text = '", "admin": "1&b=\\'
  const html = await rendered(
    `<a hx-get="/s?q=\${text}" hx-vals='{"a": "\\"\${text}", "b": \${text}, "c": \${none}}'></a>`,
    { text },
  )
  const { attribs } = parseDocument(html).children[0]
  expect(attribs['hx-get']).toBe(`/s?q=${encodeURIComponent(text)}`)
  expect(JSON.parse(attribs['hx-vals'])).toEqual({ a: `"${text}`, b: text, c: null })
})

test('a file is read in the charset that it declares, and without its XML declaration', async () => {
  const source = Buffer.from('<?xml version="1.0"?><meta charset="windows-1251"><b>\xc4\xe0</b>', 'latin1')
  expect(await rendered(source)).toBe('<meta charset="windows-1251"><b>Да</b>')
})

test('the rules of a tag may spell an attribute as the template does', async () => {
  const tags = { 'site:card': tag('card', { 'show-all': 'required' }) }
  expect(await rendered('<site:card show-all="yes"/>', {}, { tags, others: { card: '${showAll}' } })).toBe('yes')
})
