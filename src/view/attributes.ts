import { PurlinError } from '../core/errors.ts'
import { escapeHtml, neutraliseUrl } from './escape.ts'
import { memoise } from './memoise.ts'
import { type Props, RawHtml } from './node.ts'
import { declarations } from './style.ts'

type AttributeKind = 'plain' | 'url' | 'handler' | 'document' | 'animated' | 'trueOrFalse'

const URLS = new Set('action background cite data formaction href manifest ping poster src xlink:href'.split(' '))
const TRUE_OR_FALSE = new Set(['contenteditable', 'draggable', 'spellcheck', 'value'])
const ANIMATED = new Set(['by', 'from', 'to', 'values'])
const MEDIA_TAGS = new Set(['audio', 'image', 'img', 'link', 'source', 'track', 'video'])

export const attributeKind = memoise((written): AttributeKind => {
  if (!/^[a-z_:@][\w:.@-]*$/i.test(written)) {
    throw new PurlinError('invalid_attribute', `${JSON.stringify(written.slice(0, 80))} cannot name an attribute.`, {
      fix: 'Use only letters, digits, hyphens and colons.',
    })
  }
  const name = written.toLowerCase()
  if (name.startsWith('on')) return 'handler'
  if (name === 'srcdoc') return 'document'
  if (URLS.has(name)) return 'url'
  if (ANIMATED.has(name)) return 'animated'
  return name.startsWith('aria-') || TRUE_OR_FALSE.has(name) ? 'trueOrFalse' : 'plain'
})

/** The attributes of an opening tag, each with a space before it. */
export function renderAttributes(tag: string, props: Props): string {
  let html = ''
  for (const name in props) {
    if (name === 'children') continue
    const value = props[name]
    if (value === undefined || value === null) continue
    html += renderAttribute(tag, name, attributeKind(name), value)
  }
  return html
}

/** Renders the values of one attribute, for a template that knows its name beforehand. */
export function attributeWriter(tag: string, name: string): (value: unknown) => string {
  const kind = attributeKind(name)
  return (value) => (value === undefined || value === null ? '' : renderAttribute(tag, name, kind, value))
}

function renderAttribute(tag: string, name: string, kind: AttributeKind, value: NonNullable<unknown>): string {
  if (typeof value === 'boolean' && kind !== 'trueOrFalse') return value ? ` ${name}` : ''
  const text = value instanceof RawHtml ? value.html : defuse(tag, name, kind, asText(tag, name, value))
  return ` ${name}="${escapeHtml(text)}"`
}

/** Quoting keeps a value inside its attribute. This deals with attributes whose value the browser acts on. */
function defuse(tag: string, name: string, kind: AttributeKind, text: string): string {
  switch (kind) {
    case 'url':
      return neutraliseUrl(text, MEDIA_TAGS.has(tag))
    case 'document':
      return escapeHtml(text)
    case 'animated':
      // An SVG animation can write any of these values into a link's href.
      return text.replace(/[^;]+/g, (step) => neutraliseUrl(step, false))
    case 'handler':
      throw new PurlinError('inline_handler', `The attribute ${name} of <${tag}> would run its text as code.`, {
        fix: 'Add the listener from a file that <Script src> loads.',
      })
    default:
      return text
  }
}

function asText(tag: string, name: string, value: NonNullable<unknown>): string {
  if (typeof value === 'string') return value
  if (typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean') return String(value)
  if (value instanceof URL) return value.href
  if (value instanceof Date) return value.toISOString()
  if (name === 'class' && Array.isArray(value)) return value.filter(Boolean).join(' ')
  if (name === 'style' && typeof value === 'object') return declarations(value)
  throw new PurlinError(
    'invalid_attribute',
    `The attribute ${name} of <${tag}> was given a value of type ${typeof value}.`,
    {
      fix: 'Give it a string. Pages are rendered on the server, so an attribute cannot hold a function or an object.',
    },
  )
}
