import fc from 'fast-check'
import { DomUtils, parseDocument } from 'htmlparser2'
import { raw, Title } from 'purlin'
import { jsx } from 'purlin/jsx-runtime'
import { beforeAll, expect, test } from 'vitest'
import { inBrowser } from '../support/browser.ts'
import { viewer } from './support.ts'

const PIECES = [
  ...'<>&"\'`=/\\;:(){} \n\té🚢',
  ...['&amp;', '&#60;', '<!--', '-->', '/*', ']]>', '<script>', '</script>', '</textarea>', '</title>', '</pre>'],
  '"><img src=x onerror=window.ran=1>',
]
const texts = fc.string({ unit: fc.constantFrom(...PIECES), maxLength: 8 })
const blanks = fc.string({ unit: fc.constantFrom('', '', '\t', '\n', '\r'), maxLength: 2 })
const spelling = (scheme) =>
  fc.tuple(...[...scheme].flatMap((letter) => [fc.constantFrom(letter, letter.toUpperCase()), blanks]))
const codeUrls = fc
  .tuple(fc.constantFrom('', ' ', '\x01', '\n'), fc.constantFrom('javascript', 'vbscript', 'data').chain(spelling))
  .map((parts) => `${parts.flat().join('')}:window.ran=1`)

// Without a policy, so that only the renderer stands between a text and the browser.
const { app, html, page: show } = viewer({ security: { csp: false } })

test('any text comes back from an element and an attribute as it went in', async () => {
  const property = fc.asyncProperty(fc.oneof(texts, fc.string({ unit: 'grapheme' })), async (text) => {
    const elements = DomUtils.findAll(() => true, parseDocument(await html(<p title={text}>{text}</p>)).children)
    expect(elements.map((p) => [p.attribs, DomUtils.textContent(p)])).toEqual([[{ title: text }, text]])
  })
  await fc.assert(property, { seed: 1, numRuns: 300 })
})

test('no spelling of a URL that runs code survives in any attribute that takes one', async () => {
  const places = [
    'a href',
    'a HREF',
    'a xlink:href',
    'form action',
    'button formaction',
    'iframe src',
    'object data',
    'set to',
  ]
  const property = fc.asyncProperty(codeUrls, fc.constantFrom(...places), async (url, place) => {
    const [tag, name] = place.split(' ')
    expect(new URL(url).protocol).toMatch(/^(javascript|vbscript|data):$/)
    expect(await html(jsx(tag, { [name]: url }))).toBe(`<${tag} ${name}="about:invalid#blocked"></${tag}>`)
  })
  await fc.assert(property, { seed: 2, numRuns: 300 })
})

test.each(['/a:b', '?q=javascript:1', 'mailto:a@b.test', 'https://a.test/javascript:'])('%s is kept', async (href) => {
  expect(await html(jsx('a', { href }))).toBe(`<a href="${href}"></a>`)
})

inBrowser('in a browser', (open) => {
  let url
  beforeAll(async () => {
    url = await app.listen({ port: 0 })
  })
  async function visit(view) {
    await show(view)
    const page = await open()
    await page.goto(url)
    return page
  }

  test('text stays text in every place that it can go', async () => {
    const samples = [...PIECES, ...fc.sample(texts, { seed: 3, numRuns: 200 })]
    const Indirect = async ({ text }) => ['', text]
    const page = await visit([
      <Title>{'</title><script>window.ran=1</script>'}</Title>,
      samples.map((text) => (
        <section data-text={text}>
          <p>{text}</p>
          <pre>
            <Indirect text={text} />
          </pre>
          <textarea>{text}</textarea>
          <svg>
            <title>{text}</title>
          </svg>
          <script type="application/json">{JSON.stringify(text)}</script>
        </section>
      )),
    ])
    const seen = await page.$$eval('body > *', (sections) =>
      sections.map(({ dataset, children: [p, pre, textarea, svg, script] }) => [
        dataset.text,
        ...[p, pre, svg].map((element) => element.textContent),
        textarea.value,
        JSON.parse(script.text),
      ]),
    )
    expect(seen).toEqual(samples.map((text) => Array(6).fill(text)))
    expect(await page.title()).toBe('</title><script>window.ran=1</script>')
    expect(await page.evaluate('window.ran')).toBeUndefined()
  })

  test('a value in a style object can neither add a property nor swallow the next', async () => {
    const samples = ['red;top:1px', ...PIECES, ...fc.sample(texts, { seed: 4, numRuns: 200 })]
    const page = await visit(samples.map((color) => <p style={{ color, left: '2px' }} />))
    const seen = await page.$$eval('p', (all) => all.map(({ style }) => `${style.top}|${style.left}`))
    expect(samples.filter((_, index) => seen[index] !== '|2px')).toEqual([])
  })

  test('quotes and brackets still work in a style object', async () => {
    const style = {
      'font-family': '"A (b", serif',
      width: 'calc((1px + 2px) * 2)',
      content: 'url("data:image/png;base64,AA")',
    }
    const page = await visit(<p style={style} />)
    expect(await page.$eval('p', ({ style }) => [style.fontFamily, style.width, style.content])).toEqual([
      style['font-family'],
      'calc(6px)',
      style.content,
    ])
  })

  test('links and frames run nothing, unless they are raw', async () => {
    const page = await visit([
      fc.sample(codeUrls, { seed: 5, numRuns: 50 }).map((href) => <a href={href}>Profile</a>),
      <iframe title="a" src="javascript:parent.ran=1" />,
      <iframe title="b" srcdoc="<script>parent.ran=1</script>" />,
      <iframe title="c" srcdoc={raw('<script>parent.trusted=1</script>')} />,
    ])
    expect(new Set(await page.$$eval('a', (links) => links.map((link) => link.protocol)))).toEqual(new Set(['about:']))
    expect(await page.evaluate('[window.ran, window.trusted]')).toEqual([undefined, 1])
  })
})

inBrowser('under the default policy', (open) => {
  const guarded = viewer()

  test('only a script with the nonce runs', async () => {
    const Own = (_props, ctx) => <script nonce={ctx.nonce}>{raw('window.own=1')}</script>
    await guarded.page([raw('<script>window.ran=1</script>'), <Own />])
    const page = await open()
    await page.goto(await guarded.app.listen({ port: 0 }))
    expect(await page.evaluate('[window.ran, window.own]')).toEqual([undefined, 1])
  })
})
