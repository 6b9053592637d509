import fc from 'fast-check'
import { Parser } from 'htmlparser2'
import { RichText } from 'purlin/content'
import { expect, test } from 'vitest'
import { render } from '../../src/view/renderer.ts'

const shown = async (text, format) => (await render(<RichText text={text} format={format} />, {}, () => {})).rest.trim()

test.each([
  ['<p onclick="x()" style="top:0" class="menu">Hi</p><script>x()</script>', '<p>Hi</p>'],
  ['<a href=" JaVa&#9;script:x()">A</a><a href="tel:1" target="_top">B</a>', '<a>A</a><a href="tel:1">B</a>'],
  ['<img src="data:text/html,x" alt="a &quot; b" onerror="x()">', '<img alt="a &quot; b">'],
  ['<form action="/logout"><input name="a"><button>Go</button></form>', 'Go'],
  ['</div></main><b>open<!-- note --><svg><a href="/">x</a></svg><style>*{}</style>', '<b>open</b>'],
  [
    '<li>stray</li><h2 id="hours">A</h2><a href="#hours">B</a><a href="#top">C</a>',
    'stray<h2 id="text-hours">A</h2><a href="#text-hours">B</a><a href="#top">C</a>',
  ],
  // biome-ignore lint/suspicious/noTemplateCurlyInString: it is what a template would run
  ['${user.email} <p:import template="secret" />', '${user.email}'],
])('%s is sanitised', async (text, expected) => {
  expect(await shown(text, 'html')).toBe(expected)
})

test('Markdown has tables and code, and is sanitised too', async () => {
  const html = await shown('|a|\n|-:|\n|~~1~~|\n\n```ts\na < b\n```\n\n[x](javascript:x()) <img src=x onerror=x()>')
  expect(html).toContain('<td align="right"><s>1</s></td>')
  expect(html).toContain('<code class="language-ts">a &lt; b')
  expect(html).toContain('[x](javascript:x()) <img src="x">')
})

test('a link finds a heading by its words', async () => {
  const html = await shown('[A](#finding-us) [B](#über)\n\n## Finding *us*!\n## Über\n## Other')
  expect(html).toContain('<a href="#text-finding-us">A</a> <a href="#text-%C3%BCber">B</a>')
  expect(html.match(/<h2.*?>/g)).toEqual(['<h2 id="text-finding-us">', '<h2 id="text-%C3%BCber">', '<h2>'])
})

test('markup that is nested too deeply is shown as text', async () => {
  expect(await shown(`${'<b>'.repeat(60_000)}end`, 'html')).toBe(`<pre>${'&lt;b&gt;'.repeat(60_000)}end</pre>`)
})

test('no mix of markup leaves anything that could run', async () => {
  const pieces =
    '<|>|/|"|\'|=| |\n|`|[a](|)|<a href=|<img src=|<svg>|<math>|<script>|</script>|<style>|<textarea>|<title>|<noscript>|<table>|<!--|-->|<![CDATA[|onerror=x|javascript:x|&#106;avascript:x|<iframe|<p |style=x'
  const texts = fc.array(fc.constantFrom(...pieces.split('|')), { maxLength: 25 }).map((all) => all.join(''))
  const property = fc.asyncProperty(texts, fc.constantFrom('html', 'markdown'), async (text, format) => {
    const onopentag = (name, attributes) => {
      expect(name).toMatch(/^(?:a|img|p|table|pre|code|br|h1|hr|blockquote|ul|li)$/)
      for (const [key, value] of Object.entries(attributes)) {
        expect(key).toMatch(/^(?:href|src|alt|title)$/)
        if (/href|src/.test(key)) expect(URL.parse(value, 'https://a.example')?.protocol ?? 'https:').toBe('https:')
      }
    }
    new Parser({ onopentag }).end(await shown(text, format))
  })
  await fc.assert(property, { numRuns: 1000, seed: 20270131 })
})
