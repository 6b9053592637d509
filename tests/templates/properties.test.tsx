import fc from 'fast-check'
import { parseDocument } from 'htmlparser2'
import { route } from 'purlin'
import { jsx } from 'purlin/jsx-runtime'
import { controller, Template } from 'purlin/templates'
import { expect, test } from 'vitest'
import { mistakesIn, siteWith, templates } from './support.ts'

// Templates are compiled at the start, so each test draws all its cases first and gives them to one app.
const draw = (arbitrary, times = 1) =>
  fc.sample(arbitrary, {
    seed: Number(process.env.TEST_SEED ?? 20270131),
    numRuns: times * Number(process.env.TEST_RUNS ?? 200),
  })
const numbered = (sources) => templates(Object.fromEntries(sources.map((source, at) => [`t${at}`, source])))

/** What each template gives, beside what `viewOf` gives in TSX. */
async function renderAll(sources, dataOf, viewOf = () => null, options = {}) {
  async function show(ctx) {
    const pairs = []
    for (const at of sources.keys())
      pairs.push([await ctx.render(<Template name={`t${at}`} data={dataOf(at)} />), await ctx.render(viewOf(at))])
    return ctx.json(pairs)
  }
  const app = await siteWith(numbered(sources), { routes: [route('/', show)], ...options })
  const response = await app.fetch('/', { headers: { accept: 'application/json' } })
  expect(app.logged.filter(({ level }) => level === 'error')).toEqual([])
  return response.json()
}

const awkward = fc.string({
  unit: fc.constantFrom(...'<>&"\'`/\\${}=; \naé😀', '${a}', '</div>', '<!--', '-->', '&amp;', 'javascript:', '<p:if>'),
  maxLength: 6,
})
const piece = fc.record({ text: awkward, isData: fc.boolean() })
const { tree } = fc.letrec((tie) => ({
  tree: fc.array(fc.oneof({ maxDepth: 4 }, piece, tie('element')), { maxLength: 4 }),
  element: fc.record({
    tag: fc.constantFrom('div', 'span', 'my-box', 'B', 'br', 'img', 'p:if', 'p:try', 'p:each'),
    attributes: fc.dictionary(
      fc.constantFrom('title', 'data-a', 'alt'),
      fc.array(piece, { minLength: 1, maxLength: 3 }),
    ),
    quote: fc.constantFrom('"', "'"),
    blank: fc.constantFrom(' ', '\r\n', '\t '),
    children: tie('tree'),
  }),
}))
const isVoid = (tag) => tag === 'br' || tag === 'img'
const STEERED = { 'p:if': ' test="${1 < 2}"', 'p:try': '', 'p:each': ' in="${[1]}" as="one"' }
const ENTITIES = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#39;', $: '&#36;', '\\': '&#92;' }

function print(nodes, values) {
  const written = ({ text, isData }) =>
    isData ? `\${values[${values.push(text) - 1}]}` : text.replace(/[&<>"'$\\]/g, (sign) => ENTITIES[sign])
  return nodes
    .map((node) => {
      if (!node.tag) return written(node)
      const { tag, attributes, quote, blank, children } = node
      const pairs = () =>
        Object.entries(attributes).map(
          ([name, value]) => `${blank}${name}=${quote}${value.map(written).join('')}${quote}`,
        )
      return `<${tag}${STEERED[tag] ?? pairs().join('')}${blank}>${isVoid(tag) ? '' : `${print(children, values)}</${tag}${blank}>`}`
    })
    .join('')
}

function viewOf(nodes) {
  return nodes.map(({ text, tag, attributes, children }) => {
    if (!tag || tag in STEERED) return text ?? viewOf(children)
    const props = Object.entries(attributes).map(([name, value]) => [name, value.map((one) => one.text).join('')])
    return jsx(tag, { ...Object.fromEntries(props), children: viewOf(children) })
  })
}

test.each([
  ['as it is', ''],
  ['while a controller changes it', '<p:controller name="edit"/><hr id="gone">'],
])('any tree renders %s just as in TSX', async (_, start) => {
  const cases = draw(tree).map((nodes) => {
    const values = []
    return { nodes, values, source: `${start}<main>${print(nodes, values)}</main>` }
  })
  function edit(view) {
    view.byId('gone').remove()
    for (const node of view.find('span')) node.append('')
  }
  const pairs = await renderAll(
    cases.map(({ source }) => source),
    (at) => ({ values: cases[at].values }),
    (at) => <main>{viewOf(cases[at].nodes)}</main>,
    { controllers: { edit: controller(edit) } },
  )
  for (const [at, [html, expected]] of pairs.entries())
    expect(html.replaceAll('&#36;', '$').replaceAll('&#92;', '\\'), cases[at].source).toBe(expected)
})

// biome-ignore format: a list
const SCRAPS = [
  '<', '>', '</', '/>', '/', '=', '"', "'", ' ', '\n', '\\', '${', '}', '{', '(', '[', '.', '?', '&', '!', 'a', '-', '😀', '${v}', '${v}',
  '<a ', '</a>', '<a href="', ' title=', '">', '<b>', '</b>', '<br ', '<li>', '<p>', '<!--', '-->', '<!doctype', '<script>', '</script>',
  '<textarea>', '</textarea>', '<p:if test="${v}">', '</p:if>', '<p:else>', '</p:else>', '<p:t>', '</p:t>', '<p:', '<p:fill name="a">',
]

function shapeOf(nodes) {
  return nodes.flatMap(({ name, type, attribs, children }) =>
    type === 'text' ? [] : [[name ?? type, Object.keys(attribs ?? {}), shapeOf(children ?? [])]],
  )
}

test('any text is either refused at a place within it, or is a template whose shape no value can change', async () => {
  const sources = draw(fc.array(fc.constantFrom(...SCRAPS), { minLength: 1, maxLength: 9 }), 6).map((scraps) =>
    scraps.join(''),
  )
  const refused = new Set()
  for (const mistake of await mistakesIn(numbered(sources))) {
    const [, at, line, column] = /^app\/templates\/t(\d+)\.html, line (\d+), column (\d+): \S/.exec(mistake).map(Number)
    expect(sources[at].split('\n')[line - 1].length + 1, sources[at]).toBeGreaterThanOrEqual(column)
    refused.add(at)
  }
  const accepted = sources.filter((source, at) => !refused.has(at) && source.includes('${v}'))
  expect(Math.min(refused.size, accepted.length)).toBeGreaterThan(10)

  const shapes = async (v) =>
    (await renderAll(accepted, () => ({ v }))).map(([html], at) => [
      accepted[at],
      shapeOf(parseDocument(html).children),
    ])
  expect(await shapes('i a="\' b=1><u>--></textarea></script><u>')).toEqual(await shapes('word'))
})

const OPERATORS = {
  '+': [5, (a, b) => a + b],
  '-': [5, (a, b) => a - b],
  '*': [6, (a, b) => a * b],
  or: [2, (a, b) => a || b],
}
const { sum } = fc.letrec((tie) => ({
  sum: fc.oneof(
    { maxDepth: 4 },
    fc.nat(9),
    fc.tuple(fc.constantFrom(...Object.keys(OPERATORS)), tie('sum'), tie('sum')),
  ),
}))

test('operators bind as usual, with no more brackets than are needed', async () => {
  function spell(term, least = 0) {
    if (typeof term === 'number') return String(term)
    const [rank] = OPERATORS[term[0]]
    const text = `${spell(term[1], rank)} ${term[0]} ${spell(term[2], rank + 1)}`
    return rank < least ? `(${text})` : text
  }
  const resultOf = (term) =>
    typeof term === 'number' ? term : OPERATORS[term[0]][1](resultOf(term[1]), resultOf(term[2]))
  const terms = draw(sum)
  const [[html]] = await renderAll([terms.map((term) => `\${${spell(term)}}`).join(' ')], () => ({}))
  expect(html.split(' ')).toEqual(terms.map((term) => String(resultOf(term))))
})
