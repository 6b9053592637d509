import { type Schema, sanitize } from 'hast-util-sanitize'
import { Parser } from 'htmlparser2'
import { escapeHtml } from '../../view/escape.ts'

type Element = Extract<ReturnType<typeof sanitize>, { type: 'element' }>
type Node = Element['children'][number]

const DEEPEST = 100
const ID_PREFIX = 'text-'
const VOID = new Set(['br', 'hr', 'img', 'wbr'])

// It leaves out what a layout is built from, such as div and section, so that no end tag here can close one of those.
// biome-ignore format: lists of words
const SCHEMA: Schema = {
  tagNames: [
    'a', 'abbr', 'b', 'bdi', 'blockquote', 'br', 'caption', 'cite', 'code', 'dd', 'del', 'details', 'dl', 'dt', 'em',
    'figcaption', 'figure', 'h1', 'h2', 'h3', 'h4', 'h5', 'h6', 'hr', 'i', 'img', 'ins', 'kbd', 'li', 'mark', 'ol', 'p', 'pre',
    'q', 's', 'samp', 'small', 'span', 'strong', 'sub', 'summary', 'sup', 'table', 'tbody', 'td', 'tfoot', 'th', 'thead',
    'time', 'tr', 'u', 'ul', 'var', 'wbr',
  ],
  strip: ['script', 'style', 'template', 'head', 'title', 'iframe', 'object', 'svg', 'math', 'noscript', 'textarea', 'select'],
  attributes: {
    '*': ['id', 'lang', 'title', ['dir', 'ltr', 'rtl', 'auto']],
    a: ['href'],
    code: [['class', /^language-[\w+#-]+$/]],
    details: ['open'],
    img: ['src', 'alt', 'width', 'height'],
    ol: ['start', 'reversed'],
    td: ['colspan', 'rowspan', 'align'],
    th: ['colspan', 'rowspan', 'align', 'scope'],
    time: ['datetime'],
  },
  ancestors: { li: ['ol', 'ul'], dd: ['dl'], dt: ['dl'], caption: ['table'], tbody: ['table'], thead: ['table'], tfoot: ['table'], tr: ['table'], td: ['table'], th: ['table'] },
  protocols: { href: ['http', 'https', 'mailto', 'tel'], src: ['http', 'https'] },
  clobber: ['id'],
  clobberPrefix: ID_PREFIX,
}

/** Reading stops where the nesting gets too deep: the parser slows with depth, and the rest of this file recurses. */
function parse(html: string): { children: Node[]; ids: Set<string>; isWhole: boolean } {
  const children: Node[] = []
  const open = [children]
  const ids = new Set<string>()
  let isWhole = true
  const parser: Parser = new Parser({
    onopentag(tagName, properties) {
      const element: Element = { type: 'element', tagName, properties, children: [] }
      open.at(-1)?.push(element)
      if (properties.id) ids.add(properties.id)
      if (open.push(element.children) <= DEEPEST) return
      isWhole = false
      parser.pause()
    },
    onclosetag: () => open.pop(),
    ontext: (value) => open.at(-1)?.push({ type: 'text', value }),
  })
  parser.end(html)
  return { children, ids, isWhole }
}

const textOf = (node: Node): string =>
  node.type === 'element' ? node.children.map(textOf).join('') : node.type === 'text' ? node.value : ''

const elementsIn = (nodes: readonly Node[]): Element[] =>
  nodes.flatMap((node) => (node.type === 'element' ? [node, ...elementsIn(node.children)] : []))

/** Gives an id to each heading that a link in the text names by its words, as `#finding-us` does. */
function nameLinkedHeadings(nodes: readonly Node[], ids: Set<string>): void {
  const elements = elementsIn(nodes)
  const links = new Set(elements.map(({ properties }) => properties.href))
  for (const heading of elements.filter(({ tagName, properties }) => /^h[1-6]$/.test(tagName) && !properties.id)) {
    const words = textOf(heading).trim().toLowerCase()
    const slug = words.replace(/[^\p{L}\p{M}\p{N}\s_-]/gu, '').replace(/\s/g, '-')
    // Markdown percent-encodes its links.
    const id = [slug, encodeURI(slug)].find((one) => one && links.has(`#${one}`) && !ids.has(one))
    if (id === undefined) continue
    heading.properties.id = id
    ids.add(id)
  }
}

function write(node: Node, ids: ReadonlySet<string>): string {
  if (node.type !== 'element') return node.type === 'text' ? escapeHtml(node.value) : ''
  const { tagName, properties, children } = node
  const attributes = Object.entries(properties).map(([name, value]) => {
    const text = String(value)
    const isOwnAnchor = name === 'href' && text.startsWith('#') && ids.has(text.slice(1))
    return ` ${name}="${escapeHtml(isOwnAnchor ? `#${ID_PREFIX}${text.slice(1)}` : text)}"`
  })
  const start = `<${tagName}${attributes.join('')}>`
  return VOID.has(tagName) ? start : `${start}${children.map((child) => write(child, ids)).join('')}</${tagName}>`
}

/** The HTML with only what a text needs, every tag closed; undefined if its tags are nested more than 100 deep. */
export function sanitise(html: string): string | undefined {
  const { children, ids, isWhole } = parse(html)
  if (!isWhole) return undefined
  nameLinkedHeadings(children, ids)
  const tree = sanitize({ type: 'root', children }, SCHEMA) as { children: Node[] }
  return tree.children.map((node) => write(node, ids)).join('')
}
