import { setImmediate } from 'node:timers/promises'
import { ErrorBoundary, Head, raw, Script, Stylesheet, Title } from 'purlin'
import { jsx } from 'purlin/jsx-runtime'
import { describe, expect, test } from 'vitest'
import { viewer } from './support.ts'

const { html, page, logger } = viewer()
const META = '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'
const headOf = async (view) => (await page(view)).match(/<head>(.*)<\/head>/s)[1].replace(META, '')

async function Later({ turns = 1, children }) {
  for (let turn = 0; turn < turns; turn++) await setImmediate()
  return children
}

function Broken() {
  throw new Error('broken')
}

describe('elements', () => {
  test.each([
    ['p', { children: [0, 1n, true, false, null, undefined, ['a', ['b']]] }, '<p>01ab</p>'],
    ['p', { children: [`<&>"'`, raw('<br>')] }, '<p>&lt;&amp;&gt;&quot;&#39;<br></p>'],
    ['input', { required: true, disabled: false, name: null, value: 0 }, '<input required value="0">'],
    ['p', { 'aria-hidden': false, draggable: true }, '<p aria-hidden="false" draggable="true"></p>'],
    ['p', { class: ['a', false, null, 'b'] }, '<p class="a b"></p>'],
    ['p', { style: { '--n': 0, color: 'red', top: null } }, '<p style="--n:0;color:red"></p>'],
    ['time', { datetime: new Date(0) }, '<time datetime="1970-01-01T00:00:00.000Z"></time>'],
    ['a', { href: new URL('https://a.test/?b&c') }, '<a href="https://a.test/?b&amp;c"></a>'],
    ['a', { href: raw('javascript:go("a")') }, '<a href="javascript:go(&quot;a&quot;)"></a>'],
    ['img', { src: 'data:image/png;base64,AA' }, '<img src="data:image/png;base64,AA">'],
    ['clipPath', { clipPathUnits: 'a' }, '<clipPath clipPathUnits="a"></clipPath>'],
    ['style', { children: raw('a>b{}') }, '<style>a>b{}</style>'],
  ])('%s %#', async (tag, props, expected) => expect(await html(jsx(tag, props))).toBe(expected))

  test.each([
    ['p', { children: { html: '<b>' } }, 'invalid_child'],
    ['p', { children: new Date() }, 'invalid_child'],
    ['p', { children: Promise.resolve('a') }, 'invalid_child'],
    ['p', { title: {} }, 'invalid_attribute'],
    ['p', { 'a onclick': 'go()' }, 'invalid_attribute'],
    ['p', { ONCLICK: 'go()' }, 'inline_handler'],
    ['p onclick=go()', {}, 'invalid_tag_name'],
    ['SCRIPT', { children: 'go()' }, 'inline_code'],
    ['script', { TYPE: 'module', type: 'application/json', children: 'go()' }, 'inline_code'],
    ['style', { children: 'a{}' }, 'inline_code'],
    [undefined, {}, 'invalid_component'],
  ])('%s with %j is refused', (tag, props, code) => expect(html(jsx(tag, props))).rejects.toMatchObject({ code }))
})

describe('components', () => {
  test('async ones keep their order, and all get the request', async () => {
    const Path = (_props, ctx) => ctx.path
    const view = (
      <p>
        <Later turns={3}>a</Later>b
        <Later>
          <i>
            <Path />
          </i>
        </Later>
      </p>
    )
    expect(await html(view)).toBe('<p>ab<i>/</i></p>')
  })

  test('a child that is not shown is never run', async () => {
    const Closed = () => 'closed'
    expect(
      await html(
        <Closed>
          <Broken />
        </Closed>,
      ),
    ).toBe('closed')
  })

  test('twenty thousand async rows do not exhaust the stack', async () => {
    const Row = async () => 'x'
    expect(await html(Array(20_000).fill(<Row />))).toBe('x'.repeat(20_000))
  })
})

describe('the document', () => {
  const start = `<!doctype html><html lang="en"><head>${META}<title>T</title></head>`
  const title = <Title>T</Title>

  test('whatever a page leaves out is supplied, once', async () => {
    expect(await page([title, 'a'])).toBe(`${start}<body>a</body></html>`)
    expect(await page(<body class="b">{title}</body>)).toBe(`${start}<body class="b"></body></html>`)
    expect(
      await page(
        <html lang="en">
          <body>{title}</body>
        </html>,
      ),
    ).toBe(`${start}<body></body></html>`)
  })

  test("a page's title replaces its layout's, and an SVG's is left alone", async () => {
    const view = (
      <html lang="de">
        <head>
          <title>Default</title>
        </head>
        <body>
          <Title site="A&B" />
          <Later>
            <Title>{'</title>'}</Title>
          </Later>
          <svg>
            <title>Icon</title>
          </svg>
        </body>
      </html>
    )
    expect(await page(view)).toBe(
      '<!doctype html><html lang="de"><head><title>&lt;/title&gt; · A&amp;B</title></head>' +
        '<body><svg><title>Icon</title></svg></body></html>',
    )
  })

  test('styles and scripts are added once, in the order first asked for', async () => {
    const widget = [<Stylesheet href="/a.css" />, <Script src="/a.js" />]
    expect(await headOf([widget, <Stylesheet href="/b.css" />, <Later>{widget}</Later>])).toBe(
      '<link rel="stylesheet" href="/a.css"><script type="module" src="/a.js"></script><link rel="stylesheet" href="/b.css">',
    )
  })

  test('of head blocks with one name, the last wins', async () => {
    const about = (text) => (
      <Head name="about">
        <meta content={text} />
      </Head>
    )
    expect(await headOf([about('site'), about('page')])).toBe('<meta content="page">')
  })
})

describe('an error boundary', () => {
  test.each([
    ['at once', <Broken />],
    [
      'later',
      <Later>
        <Broken />
      </Later>,
    ],
    [
      'in the head',
      <Head>
        <Later>
          <Broken />
        </Later>
      </Head>,
    ],
    [
      'in preformatted text',
      <pre>
        <Broken />
      </pre>,
    ],
  ])('takes back all of a part that fails %s, and logs the error', async (_when, failing) => {
    logger.lines.length = 0
    const view = (
      <p>
        a
        <ErrorBoundary fallback={(error) => <i>{error.message}</i>}>
          <Stylesheet href="/a.css" />
          <b>half{failing}</b>
        </ErrorBoundary>
        z
      </p>
    )
    expect(await html(view)).toBe('<p>a<i>broken</i>z</p>')
    expect(logger.lines).toMatchObject([{ level: 'error', err: { message: 'broken' }, requestId: expect.any(String) }])
  })

  test('shows sound children, and passes a failing fallback outwards', async () => {
    expect(await html(<ErrorBoundary fallback="no">yes</ErrorBoundary>)).toBe('yes')
    const inner = (
      <ErrorBoundary fallback={<Broken />}>
        <Broken />
      </ErrorBoundary>
    )
    expect(await html(<ErrorBoundary fallback="outer">{inner}</ErrorBoundary>)).toBe('outer')
  })
})
