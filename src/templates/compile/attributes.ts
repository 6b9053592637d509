import { attributeKind, attributeWriter } from '../../view/attributes.ts'
import { escapeHtml } from '../../view/escape.ts'
import type { Evaluate } from '../run/output.ts'
import type { Hole, Part } from '../run/sequence.ts'
import { asJson, asText } from '../run/values.ts'
import { type Attribute, attributeOf, type Element, fixedText, type Piece, soleExpression } from '../syntax/nodes.ts'
import type { Compiler } from './compiler.ts'
import { compileExpression, located } from './expression.ts'

/** The addresses whose content runs as part of the page, so that a template has to say where they lead. */
const LOADS_CODE = new Set([
  'script src',
  'script href',
  'script xlink:href',
  'p:script src',
  'p:stylesheet href',
  'base href',
  'object data',
  'embed src',
])
const LINK_TO_CODE = /(?:^|\s)(?:stylesheet|preload|modulepreload|manifest)(?:\s|$)/i
const FIXED_ORIGIN = /^(?:https?:)?\/\/[^/\\]+\/|^\/(?![/\\])|^\.\.?\//
/** Attributes that htmx runs as code, or reads as code after a prefix. */
const HTMX_CODE = /^(?:data-)?hx-(?:on|vars|trigger)/
/** Attributes that Alpine and Vue run as code. */
const DIRECTIVE = /^[@:]|^v-|^x-(?:bind|data|effect|for|html|id|if|init|model|modelable|on|show|text)\b/
const HTMX_URL = /^(?:data-)?hx-(?:get|post|put|patch|delete|push-url|replace-url)$/
const HTMX_JSON = /^(?:data-)?hx-(?:vals|headers|request)$/
/** The tags that hand their attributes to an element. */
const ELEMENT_TAGS = /^[^:]+$|^p:(?:link|image|script|stylesheet)$/

/** An attribute's value: `true` without one, its text, the value of its one expression, or its pieces joined. */
export function compileValue(element: Element, attribute: Attribute, compiler: Compiler): Evaluate {
  const { value: pieces, at } = attribute
  const fixed = pieces ? fixedText(attribute) : true
  if (fixed !== undefined || !pieces) return () => fixed

  const name = attribute.name.toLowerCase()
  const isOfElement = ELEMENT_TAGS.test(element.tag)
  const danger = isOfElement ? dangerIn(element, attribute, name) : undefined
  if (danger)
    compiler.source.report(at, `An expression cannot be made safe in "${name}" of <${element.written}>.`, danger)
  if (isOfElement && name === 'style') return compileStyle(attribute, compiler)
  const sole = soleExpression(attribute)
  if (sole) return compileExpression(sole, compiler)
  if (HTMX_JSON.test(name)) return compileJson(pieces, compiler)
  if (HTMX_URL.test(name)) return joined(pieces, compiler, encoderFor(pieces))
  const isUrl = attributeKind(name) === 'url' && (isOfElement || name === 'href' || name === 'src' || name === 'action')
  return joined(pieces, compiler, isUrl ? encoderFor(pieces) : undefined)
}

/** An element's attribute that has expressions, as parts of its start tag. `whole` gives its value. */
export function compileWritten(tag: string, attribute: Attribute, whole: Evaluate, compiler: Compiler): Part[] {
  const { name, at, value: pieces = [] } = attribute
  const kind = name.toLowerCase() === 'style' ? 'style' : attributeKind(name)
  const takesText = kind === 'plain' || kind === 'trueOrFalse'
  const writing = (place: number, html: (value: unknown) => string): Hole['write'] => {
    const checked = located(compiler.source, place, html)
    return (value, output) => {
      output.html += checked(value)
    }
  }
  const [first] = pieces
  // Only its scheme makes an address harmful, so one whose start is fixed can be written piece by piece.
  const isSettled = takesText || (kind === 'url' && typeof first === 'string' && /^(?:[/#?.]|https?:)/.test(first))
  const hasOwnEscaping = [HTMX_JSON, HTMX_URL].some((names) => names.test(name.toLowerCase()))
  if (!isSettled || hasOwnEscaping || soleExpression(attribute))
    return [{ evaluate: whole, write: writing(at, attributeWriter(tag, name)), takesText, attribute: name }]

  const encode = takesText ? (text: string) => text : encoderFor(pieces)
  const parts = pieces.map((piece, index): Part => {
    if (typeof piece === 'string') return escapeHtml(piece)
    const write = writing(piece.at, (value) => escapeHtml(encode(asText(value), index)))
    return { evaluate: compileExpression(piece, compiler), write, takesText }
  })
  return [` ${name}="`, ...parts, '"']
}

/** What to do instead, if no escaping would make an expression harmless here. */
function dangerIn(element: Element, attribute: Attribute, name: string): string | undefined {
  const { tag } = element
  const [first] = attribute.value ?? []
  const start = typeof first === 'string' ? first : ''
  const kind = attributeKind(name)
  const isCode = kind === 'handler' || HTMX_CODE.test(name) || DIRECTIVE.test(name)
  if (isCode || (HTMX_JSON.test(name) && !/^\s*\{/.test(start)))
    return 'Put the value in a data- attribute, and read it from a script.'
  if (kind === 'document' && !soleExpression(attribute)) return 'Give the frame a src.'
  if (kind === 'url' && /^\s*(?:javascript|vbscript):/i.test(start)) return 'Move the code to a script.'
  if (tag === 'meta' && attributeOf(element, 'http-equiv')) return 'Let the controller set a header, or redirect.'
  if (`${tag} ${name}` === 'script type' || name === 'attributename') return 'Write it out.'
  if (!loadsCode(element, name) || FIXED_ORIGIN.test(start)) return undefined
  const call = soleExpression(attribute)
  const isAsset = call?.is === 'call' && call.name === 'asset' && call.items[0]?.is === 'literal'
  return isAsset ? undefined : 'Write out how the address starts, as in "/assets/${name}".'
}

function loadsCode(element: Element, name: string): boolean {
  if (element.tag !== 'link' || name !== 'href') return LOADS_CODE.has(`${element.tag} ${name}`)
  const rel = attributeOf(element, 'rel')
  // An expression could make it any kind of link.
  return rel !== undefined && LINK_TO_CODE.test(fixedText(rel) ?? 'stylesheet')
}

/** A value that starts an address is an address itself. A later one is a segment or a parameter. */
function encoderFor([first]: readonly Piece[]): (text: string, index: number) => string {
  const isContact = typeof first === 'string' && /^(?:mailto|tel|sms):$/i.test(first)
  return (text, index) => {
    if (index === 0 || /^[\w.~-]*$/.test(text)) return text
    // Going through bytes replaces the lone surrogates that encodeURIComponent throws on.
    const encoded = encodeURIComponent(text.toWellFormed())
    return isContact && index === 1 ? encoded.replaceAll('%40', '@').replaceAll('%2B', '+') : encoded
  }
}

function joined(
  pieces: readonly Piece[],
  compiler: Compiler,
  encode?: (text: string, index: number) => string,
): Evaluate<string> {
  const parts = pieces.map((piece, index): Evaluate<string> => {
    if (typeof piece === 'string') return () => piece
    const value = compileExpression(piece, compiler)
    return located(compiler.source, piece.at, (scope) =>
      encode ? encode(asText(value(scope)), index) : asText(value(scope)),
    )
  })
  return (scope) => {
    let text = ''
    for (const part of parts) text += part(scope)
    return text
  }
}

/** A value between quotes stays within them, and any other is written as JSON. */
function compileJson(pieces: readonly Piece[], compiler: Compiler): Evaluate<string> {
  let isQuoted = false
  const parts = pieces.map((piece): Evaluate<string> => {
    if (typeof piece === 'string') {
      for (const [sign] of piece.matchAll(/\\.|"/gs)) if (sign === '"') isQuoted = !isQuoted
      return () => piece
    }
    const value = compileExpression(piece, compiler)
    const write = isQuoted ? (item: unknown) => asJson(asText(item)).slice(1, -1) : asJson
    return located(compiler.source, piece.at, (scope) => write(value(scope)))
  })
  return (scope) => parts.map((part) => part(scope)).join('')
}

/** Gives a style object, whose values the renderer keeps within their properties. */
function compileStyle({ value = [], at }: Attribute, compiler: Compiler): Evaluate {
  const declarations: Piece[][] = [[]]
  for (const piece of value) {
    // A semicolon that is followed by no property, as in a data: URL, is part of a value.
    const [own, ...further] = typeof piece === 'string' ? piece.split(/;(?=\s*(?:[\w-]+\s*:|$))/) : [piece]
    declarations.at(-1)?.push(own as Piece)
    declarations.push(...further.map((text) => [text]))
  }
  const properties = declarations.flatMap(([first = '', ...rest]) => {
    const [, property, start = ''] = (typeof first === 'string' && /^\s*([\w-]+)\s*:\s*(.*)$/s.exec(first)) || []
    if (property) return [[property, joined([start, ...rest], compiler)] as const]
    if (rest.length > 0 || typeof first !== 'string')
      compiler.source.report(
        at,
        'In a style, an expression can only be the value of a property.',
        'Write it like style="color: ${color}".',
      )
    return []
  })
  return (scope) => Object.fromEntries(properties.map(([property, text]) => [property, text(scope) || null]))
}
