import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { brotliDecompressSync, gunzipSync } from 'node:zlib'
import { defineModule, route, Script, Stylesheet } from 'purlin'
import { Part, Theme } from 'purlin/ui'
import { describe, expect, test } from 'vitest'
import { inBrowser } from '../support/browser.ts'
import { appWith, recordingLogger, scratchFolders, statusOf, textOf } from './support.ts'

const folderOf = scratchFolders()
const FOR_GOOD = 'public, max-age=31536000, immutable'
const LONG = 'Lorem ipsum dolor sit amet. '.repeat(100)
const accepting = (encodings, more = {}) => ({ headers: { 'accept-encoding': encodings, ...more } })
const bytesOf = async (response) => Buffer.from(await (await response).arrayBuffer())
const addressesIn = (html) => [...html.matchAll(/<(?:link|script)[^>]* (?:href|src)="([^"]+)"/g)].map(([, one]) => one)

async function siteWith(files, { view = () => 'Home', ...options } = {}) {
  const root = folderOf(Object.fromEntries(Object.entries(files).map(([name, text]) => [join('public', name), text])))
  const logger = recordingLogger()
  const routes = [
    route('/', view),
    route('/address', (ctx) => ctx.text(ctx.asset(ctx.searchParams.get('of')))),
    route('/:slug', () => 'A page'),
  ]
  const app = await appWith({ mode: 'production', root, logger, routes, ...options })
  const address = (of) => textOf(app.fetch(`/address?${new URLSearchParams({ of })}`))
  return {
    app,
    logger,
    root,
    address,
    built: async (path) => textOf(app.fetch(await address(path))),
    write(name, text) {
      writeFileSync(join(root, 'public', name), text)
      app.clock.advance({ seconds: 5 })
    },
  }
}

describe('a fingerprinted address', () => {
  test.each(['logo.png', 'img/Bär 100%.v2.png', 'docs/LICENSE', 'lib.0123456789ab.png'])(
    'of %s is kept for a year',
    async (name) => {
      const { app, address } = await siteWith({ [name]: 'content' })
      const path = await address(encodeURI(`/${name}`))
      expect(path).toMatch(/\.[\da-f]{12}(\.png)?$/)
      const response = await app.fetch(path)
      expect([response.headers.get('cache-control'), await response.text()]).toEqual([FOR_GOOD, 'content'])
      expect((await app.fetch(encodeURI(`/${name}`))).headers.get('cache-control')).toBe('public, max-age=0')
    },
  )

  test('follows the content alone, so that all servers agree', async () => {
    const sites = await Promise.all(['a', 'a', 'b'].map((content) => siteWith({ 'a.png': content })))
    const [first, same, other] = await Promise.all(sites.map(({ address }) => address('/a.png')))
    expect(same).toBe(first)
    expect(other).not.toBe(first)
  })

  test("is given for a module's files, and keeps a query and a fragment", async () => {
    const forum = defineModule({ name: 'forum', files: { '/forum': folderOf({ 'icons.svg': '<svg/>' }) } })
    const { address, built } = await siteWith({}, { modules: [forum] })
    expect(await address('/forum/icons.svg?a=1#pin')).toMatch(/^\/forum\/icons\.\w{12}\.svg\?a=1#pin$/)
    expect(await built('/forum/icons.svg')).toBe('<svg/>')
  })

  test('is not given for what is no static file', async () => {
    const { app, address } = await siteWith({ 'a.css': '', '.env': 'secret', '../private.txt': 'secret' })
    const others = ['/b.css', 'a.css', '//cdn.test/a.css', 'https://cdn.test/a.css', '/.env', '/../private.txt', '/%']
    for (const path of [...others, '/', '/a.css/b', '/a\0']) expect(await address(path)).toBe(path)
    expect(await statusOf(app.fetch('/img/gone.0123456789ab.css'))).toBe(404)
    expect(await textOf(app.fetch('/.env.0123456789ab'))).not.toContain('secret')
  })

  test.each(['a.css', 'a.png'])('of %s that is stale gets the present file, which nobody may keep', async (name) => {
    const { app, address, write } = await siteWith({ [name]: 'p{color:red}' })
    const old = await address(`/${name}`)
    await app.fetch(old)
    write(name, 'p{color:tan}')
    const response = await app.fetch(old)
    expect(response.headers.get('cache-control')).toBe('no-store')
    expect(await response.text()).toContain('tan')
    expect((await app.fetch(await address(`/${name}`))).headers.get('cache-control')).toBe(FOR_GOOD)
  })

  test('of a very large file still serves ranges', async () => {
    const { app, address } = await siteWith({ 'film.mp4': Buffer.alloc(8_000_001, 'ab') })
    const response = await app.fetch(await address('/film.mp4'), { headers: { range: 'bytes=1-3' } })
    expect([response.status, response.headers.get('cache-control')]).toEqual([206, FOR_GOOD])
    expect(await response.text()).toBe('bab')
  })

  test('is used by Stylesheet and Script, unless they have an integrity', async () => {
    const view = () => [<Stylesheet href="/a.css" />, <Script src="/a.js" />, <Script src="/b.js" integrity="x" />]
    const { app, address } = await siteWith({ 'a.css': '', 'a.js': '', 'b.js': '' }, { view })
    expect(addressesIn(await textOf(app.fetch('/')))).toEqual([
      await address('/a.css'),
      await address('/a.js'),
      '/b.js',
    ])
    expect(await address('/a.js')).not.toBe('/a.js')
  })
})

test('in development a file is served as it is, and a change shows at once', async () => {
  const { app, address, root } = await siteWith({ 'a.css': `/* ${LONG} */` }, { mode: 'development' })
  expect(await address('/a.css')).toBe('/a.css')
  expect(await textOf(app.fetch('/a.css', accepting('br')))).toBe(`/* ${LONG} */`)
  writeFileSync(join(root, 'public/a.css'), 'p { }')
  expect(await textOf(app.fetch('/a.css'))).toBe('p { }')
})

describe('a stylesheet', () => {
  const files = {
    'site.css': '@import "https://fonts.test/a.css";\n@import url(parts/card.css) layer(cards);\np { margin: 0px }',
    'parts/card.css': `.card {
      color: light-dark(red, tan);
      & b { background: url('../img/a b.png?x#y'), url(gone.png), url(data:,a); filter: url(#blur) }
    }`,
    'img/a b.png': 'first',
  }

  test('is minified with its imports inside, and its images are fingerprinted', async () => {
    const { address, built } = await siteWith(files)
    expect(await built('/site.css')).toBe(
      '@import"https://fonts.test/a.css";@layer cards{.card{color:light-dark(red,tan);& b{' +
        `background:url(${await address('/img/a b.png')}?x#y),url(/parts/gone.png),url(data:,a);filter:url(#blur)` +
        '}}}p{margin:0}\n',
    )
  })

  test.each(['parts/card.css', 'img/a b.png', 'parts/gone.png'])('gets a new address with %s', async (name) => {
    const { address, built, write } = await siteWith(files)
    const before = [await address('/site.css'), await built('/site.css')]
    write(name, 'a{top:0}')
    expect(await address('/site.css')).not.toBe(before[0])
    expect(await built('/site.css')).not.toBe(before[1])
  })

  test('takes in nothing that is not served, and may import in a circle', async () => {
    const { built } = await siteWith({
      'a.css': '@import "../private.css"; @import ".hidden.css"; @import "b.css"; a{top:0}',
      'b.css': '@import "a.css"; b{top:1px}',
      '.hidden.css': 'secret{top:0}',
      '../private.css': 'secret{top:0}',
    })
    expect(await built('/a.css')).toBe('@import"/private.css";@import"/.hidden.css";b{top:1px}a{top:0}\n')
  })

  const text = '@import "b.css";\r\np::after { content: "Größe" }\r\n'
  test.each([
    ['a byte order mark', Buffer.from(`\uFEFF${text}`)],
    ['UTF-16', Buffer.from(`\uFEFF${text}`, 'utf16le')],
    ['Windows-1252', Buffer.from(text, 'latin1')],
  ])('saved with %s reads as a clean one', async (_name, bytes) => {
    const { built } = await siteWith({ 'clean.css': text, 'saved.css': bytes, 'b.css': 'b{top:0}' })
    expect(await built('/saved.css')).toBe(await built('/clean.css'))
  })
})

describe('a script', () => {
  test('is minified, and its imports are fingerprinted, in a circle too', async () => {
    const { address, built, write } = await siteWith({
      'a.js': `import { b } from './lib/b.js' // why\nimport 'lit'\nexport const a = () => [b, import('/c.js')]`,
      'lib/b.js': `export { a as b } from '../a.js'`,
      'c.js': '',
    })
    const [a, b, c] = await Promise.all(['/a.js', '/lib/b.js', '/c.js'].map(address))
    const code = await built('/a.js')
    for (const part of [`from"${b}"`, `import("${c}")`, 'import"lit"']) expect(code).toContain(part)
    expect(code).not.toContain('why')
    expect(await built('/lib/b.js')).toContain(`from"${a}"`)
    write('c.js', 'changed()')
    expect(await address('/lib/b.js')).not.toBe(b)
  })

  test('that cannot be parsed is served as it is, with one warning that names the place', async () => {
    const { built, logger } = await siteWith({ 'a.js': 'let a\nlet = = 1' })
    expect([await built('/a.js'), await built('/a.js')]).toEqual(['let a\nlet = = 1', 'let a\nlet = = 1'])
    expect(logger.lines.map(({ err }) => err.message)).toEqual([expect.stringContaining('/a.js:2:')])
  })
})

describe('compression of files', () => {
  test.each([
    ['gzip, deflate, br, zstd', 'br'],
    ['GZIP', 'gzip'],
    ['br;q=0.5, gzip', 'gzip'],
    ['br;q=0, *', 'gzip'],
    ['*', 'br'],
    ['gzip;q=0', null],
    ['identity, gzip;q=0.1', null],
    ['deflate, ;q=, ,', null],
  ])('"%s" gets %s', async (accepted, encoding) => {
    const { app, address } = await siteWith({ 'a.txt': LONG })
    for (const path of ['/a.txt', await address('/a.txt')]) {
      const response = await app.fetch(path, accepting(accepted))
      expect(response.headers.get('content-encoding')).toBe(encoding)
      if (encoding) expect(response.headers.get('vary')).toBe('accept-encoding')
      const unpack = { br: brotliDecompressSync, gzip: gunzipSync }[encoding] ?? String
      expect(String(unpack(await bytesOf(response)))).toBe(LONG)
    }
  })

  test('a plain address is not minified, is revalidated, and follows the file', async () => {
    const { app, write, root } = await siteWith({ 'a.js': `// ${LONG}` })
    const first = await app.fetch('/a.js', accepting('gzip'))
    expect(String(gunzipSync(await bytesOf(first)))).toBe(`// ${LONG}`)
    const again = () => app.fetch('/a.js', accepting('gzip', { 'if-none-match': first.headers.get('etag') }))
    expect(await statusOf(again())).toBe(304)
    write('a.js', `// ${LONG}!`)
    expect(String(gunzipSync(await bytesOf(again())))).toBe(`// ${LONG}!`)
    rmSync(join(root, 'public/a.js'))
    mkdirSync(join(root, 'public/a.js'))
    expect(await textOf(again())).toContain('A page')
  })

  test('images and ranges are left alone, and HEAD tells the compressed size', async () => {
    const { app } = await siteWith({ 'a.png': LONG, 'a.txt': LONG })
    expect(await textOf(app.fetch('/a.png', accepting('br')))).toBe(LONG)
    expect(await textOf(app.fetch('/a.txt', accepting('br', { range: 'bytes=0-4' })))).toBe('Lorem')
    const head = await app.fetch('/a.txt', { method: 'HEAD', ...accepting('br') })
    const { length } = await bytesOf(app.fetch('/a.txt', accepting('br')))
    expect(head.headers.get('content-length')).toBe(String(length))
  })
})

describe("Purlin's own files", () => {
  const view = () => (
    <Theme>
      <Part id="part">Text</Part>
    </Theme>
  )

  test('arrive whole, and the scripts together are under 40 kB compressed', async () => {
    const { app, address, logger } = await siteWith({}, { view })
    const linked = addressesIn(await textOf(app.fetch('/')))
    expect(linked.map((path) => path.replace(/\.[\da-f]{12}\./, '.*.')).sort()).toEqual([
      '/_purlin/htmx/htmx.min.*.js',
      '/_purlin/ui/purlin.*.css',
      '/_purlin/ui/purlin.*.js',
    ])
    for (const path of linked) expect(await textOf(app.fetch(path))).not.toMatch(/(?<![.-])import\s*["({*]|@import/)

    // Each module is counted by itself too, so that one which the entry does not import is not missed.
    const names = readdirSync(new URL('../../assets/ui', import.meta.url)).filter((name) => name.endsWith('.js'))
    const scripts = await Promise.all(names.map((name) => address(`/_purlin/ui/${name}`)))
    let bytes = 0
    for (const path of new Set([...scripts, ...linked.filter((one) => one.endsWith('.js'))]))
      bytes += (await bytesOf(app.fetch(path, accepting('gzip')))).length
    expect(bytes).toBeGreaterThan(10_000)
    expect(bytes).toBeLessThan(40_000)
    expect(logger.lines).toEqual([])
  })

  inBrowser('in a browser', (open) => {
    test.each(['development', 'production'])(
      "work in %s beside the app's, whose shared module runs once",
      async (mode) => {
        const files = {
          'classic.js': 'var greeting = "Hello"; function greet() { return greeting }',
          'store.js': 'export const seen = (window.seen = [])',
          'one.js': 'import { seen } from "./store.js"; seen.push(greet())',
          'more/two.js':
            'const { seen } = await import("../store.js"); seen.push(new URL(".", import.meta.url).pathname)',
        }
        const scripts = [
          <Script src="/classic.js" type="text/javascript" />,
          <Script src="/one.js" />,
          <Script src="/more/two.js" />,
        ]
        const { app } = await siteWith(files, { mode, view: () => [view(), scripts] })
        const page = await open()
        const errors = []
        page.on('pageerror', (error) => errors.push(error))
        await page.goto(await app.listen({ port: 0, host: '127.0.0.1' }))
        await page.waitForFunction(() => window.seen?.length === 2)
        expect(await page.evaluate('[seen, typeof htmx.ajax]')).toEqual([['Hello', '/more/'], 'function'])
        expect(await page.evaluate('getComputedStyle(document.body).getPropertyValue("--accent")')).not.toBe('')
        expect(errors).toEqual([])
      },
    )
  })
})
