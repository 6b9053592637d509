import { decodeHTMLAttribute } from 'entities/decode'
import { nearestName } from '../../core/suggest.ts'
import { tagNamed } from '../../view/tags.ts'
import { readExpression } from './expression.ts'
import { ENDED_BY } from './implied-ends.ts'
import type { Attribute, Element, Node, Piece } from './nodes.ts'
import type { Source } from './source.ts'

const DEEPEST = 200
const TAG_NAME = /[a-z][a-z\d._-]*(?::[a-z][a-z\d._-]*)?/iy
const ATTRIBUTE_NAME = /[a-z_:@][\w:.@-]*/iy
const BLANKS = /[ \t\n\f]*/y

/** Reads a template. It reports each mistake to the source and goes on, so that one run finds them all. */
export function parseMarkup(source: Source): Node[] {
  return new MarkupParser(source).parse()
}

export function kindOf(tag: string): ReturnType<typeof tagNamed>['kind'] {
  return tag.includes(':') ? 'ordinary' : tagNamed(tag).kind
}

class MarkupParser {
  readonly #source: Source
  readonly #text: string
  readonly #roots: Node[] = []
  readonly #open: Element[] = []
  #at = 0

  constructor(source: Source) {
    this.#source = source
    this.#text = source.text
  }

  parse(): Node[] {
    while (this.#at < this.#text.length) {
      this.#content(/</g)
      const start = this.#at
      if (this.#match(/<!--/y)) this.#comment(start)
      else if (this.#match(/<(?:!doctype|\?xml)[^<>]*>/iy)) continue
      else if (this.#match(/<\/(?=[a-z])/iy)) this.#endTag(start)
      else if (this.#match(/<(?=[a-z])/iy)) this.#startTag(start)
      else if (this.#match(/<\/?(?=\$\{)/y))
        this.#source.report(start, 'An expression cannot be the name of a tag.', 'Choose with <p:if>, or write &lt;.')
      else if (this.#match(/</y)) this.#add({ is: 'text', html: '&lt;', at: start })
    }
    this.#closeTo(0)
    return this.#roots
  }

  #match(sticky: RegExp): string | undefined {
    sticky.lastIndex = this.#at
    const found = sticky.exec(this.#text)?.[0]
    this.#at += found?.length ?? 0
    return found
  }

  #add(node: Node): void {
    const siblings = this.#open.at(-1)?.children ?? this.#roots
    const last = siblings.at(-1)
    if (node.is === 'text' && last?.is === 'text')
      siblings[siblings.length - 1] = { ...last, html: last.html + node.html }
    else siblings.push(node)
  }

  /** Text and expressions, up to the first match of `end` that is outside an expression. */
  #pieces(end: RegExp): Piece[] {
    const stop = new RegExp(`(\\\\?\\$\\{)|${end.source}|$`, end.flags)
    const pieces: Piece[] = []
    let text = ''
    for (;;) {
      stop.lastIndex = this.#at
      const { index, 1: opening } = stop.exec(this.#text) as RegExpExecArray
      text += this.#text.slice(this.#at, index)
      this.#at = index
      if (opening === '\\${') {
        text += '${'
        this.#at += opening.length
        continue
      }
      if (text) pieces.push(text)
      if (!opening) return pieces
      const { expression, end: after } = readExpression(this.#source, index)
      pieces.push({ ...expression, at: expression.is === 'call' ? expression.at : index })
      text = ''
      this.#at = after
    }
  }

  #content(end: RegExp): void {
    const at = this.#at
    for (const piece of this.#pieces(end))
      this.#add(
        typeof piece === 'string' ? { is: 'text', html: piece, at } : { is: 'value', expression: piece, at: piece.at },
      )
  }

  #comment(start: number): void {
    const end = this.#text.indexOf('-->', start + 2)
    this.#at = end === -1 ? this.#text.length : end + 3
    const html = this.#text.slice(start, this.#at)
    if (end === -1) this.#source.report(start, 'This comment is not closed.', 'End it with -->.')
    else if (!/^<!--(?:\[if |<!\[endif)/.test(html)) return
    else if (!html.includes('${')) this.#add({ is: 'text', html, at: start })
    else this.#source.report(start + html.indexOf('${'), 'An expression cannot stand in a conditional comment.')
  }

  #startTag(at: number): void {
    const written = this.#match(TAG_NAME) as string
    const tag = written.toLowerCase()
    const attributes = this.#attributes(written)
    const ending = this.#match(/\/?>/y)
    if (!ending) this.#source.report(at, `The tag <${written}> does not end.`, 'Add its ">".')

    while (ENDED_BY.get(this.#open.at(-1)?.tag ?? '')?.has(tag)) this.#open.pop()
    const element: Element = { is: 'element', tag, written, attributes, children: [], at }
    this.#add(element)
    if (ending !== '>' || kindOf(tag) === 'void') return
    if (this.#open.push(element) > DEEPEST) {
      this.#source.report(at, `Tags are nested more than ${DEEPEST} deep here.`, 'Look for end tags that are missing.')
      this.#open.length = 0
      this.#at = this.#text.length
    } else if (kindOf(tag) === 'code' || tag === 'textarea') this.#content(new RegExp(`</${tag}(?=[\\s/>])`, 'gi'))
  }

  #attributes(tag: string): Attribute[] {
    const attributes = new Map<string, Attribute>()
    for (;;) {
      this.#match(BLANKS)
      const at = this.#at
      if (this.#match(/(?=\/?>|<|$)/y) !== undefined) return [...attributes.values()]
      const name = this.#match(ATTRIBUTE_NAME)
      if (!name) {
        this.#stray(tag)
        continue
      }
      if (attributes.has(name.toLowerCase())) this.#source.report(at, `<${tag}> has "${name}" twice.`, 'Remove one.')
      attributes.set(name.toLowerCase(), {
        name,
        at,
        value: this.#match(/[ \t\n]*=[ \t\n]*/y) ? this.#value(at) : undefined,
      })
    }
  }

  #stray(tag: string): void {
    const at = this.#at
    if (this.#text.startsWith('${', at)) {
      this.#source.report(at, 'An expression cannot name a tag or an attribute.', 'Write it as a value: hidden="${…}".')
      this.#pieces(/[\s<>]/g)
    } else {
      const stray = this.#match(/.[^\s<>]*/sy) as string
      this.#source.report(
        at,
        `${stray.slice(0, 40)} cannot be an attribute of <${tag}>.`,
        'Check the quotes before it.',
      )
    }
  }

  #value(at: number): Piece[] {
    const quote = this.#match(/["']/y)
    const curly = quote ? undefined : this.#match(/[“”„‘’‚][^“”‘’<>]*[“”‘’]?/y)
    if (curly) {
      this.#source.report(at, "This attribute's value is in curly quotes.", 'Write straight ones: "…".')
      return []
    }
    const pieces = this.#pieces(quote ? new RegExp(quote, 'g') : /[\s>]|(?<=\})\/>/g)
    if (quote && !this.#match(/./y))
      this.#source.report(at, "This attribute's value is not closed.", `End it with ${quote}.`)
    return pieces.map((piece) => (typeof piece === 'string' ? decodeHTMLAttribute(piece) : piece))
  }

  #endTag(at: number): void {
    const written = this.#match(TAG_NAME) as string
    const tag = written.toLowerCase()
    if (!this.#match(/\s*>/y)) this.#source.report(at, `The tag </${written}> does not end.`, 'Add its ">".')
    const depth = this.#open.findLastIndex((element) => element.tag === tag)
    if (depth !== -1) {
      this.#closeTo(depth + 1)
      this.#open.pop()
      return
    }
    const innermost = this.#open.at(-1)?.tag ?? ''
    const needsNone = kindOf(tag) === 'void' || tag === 'p'
    const meant = !needsNone && !ENDED_BY.has(innermost) && nearestName(tag, [innermost])
    // Taking it as meant keeps one slip from being reported twice.
    if (meant) this.#open.pop()
    const fix = tag === 'p' ? 'A paragraph ends by itself where a block, such as a <div>, starts.' : 'Remove it.'
    this.#source.report(at, `</${written}> closes nothing.`, meant ? `Did you mean "</${meant}>"?` : fix)
  }

  #closeTo(depth: number): void {
    for (const { tag, written, at } of this.#open.splice(depth)) {
      if (!ENDED_BY.has(tag))
        this.#source.report(at, `<${written}> is not closed.`, `Add </${written}>, or end it with "/>".`)
    }
  }
}
