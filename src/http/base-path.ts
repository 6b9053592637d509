import { Tokenizer } from 'htmlparser2'
import { withReferences } from './assets/references.ts'
import { Reply } from './replies/reply.ts'

/** A path from the top of the site. A browser reads two slashes, or a slash and a backslash, as the start of a host. */
const FROM_TOP = /^\s*\/(?![/\\])/
const ADDRESS =
  /^(?:action|background|cite|data|formaction|href|poster|src|xlink:href|(?:data-)?hx-(?:get|post|put|patch|delete|push-url|replace-url))$/
/** In an attribute's value, what comes before each path from the top. */
const BEFORE_PATHS = {
  sources: /(?:^|,\s)\s*(?=\/(?![/\\]))|(?<=\d[wx]),(?=\/(?![/\\]))/g,
  words: /(?:^|\s)(?=\/(?![/\\]))/g,
  style: /url\(\s*(?:["']|&quot;|&#39;)?(?=\/(?![/\\]))/gi,
  refresh: /^\s*\d[\d.]*\s*[;,]\s*url\s*=\s*(?:["']|&quot;|&#39;)?(?=\/(?![/\\]))/gi,
  link: /<(?=\/(?![/\\]))/g,
}
const LISTS = new Map([
  ['srcset', BEFORE_PATHS.sources],
  ['imagesrcset', BEFORE_PATHS.sources],
  ['ping', BEFORE_PATHS.words],
  ['style', BEFORE_PATHS.style],
  ['content', BEFORE_PATHS.refresh],
])
const ADDRESS_HEADERS = ['location', 'content-location', 'hx-location', 'hx-redirect', 'hx-push-url', 'hx-replace-url']

const ignore = (): void => {}

/**
 * The path of `PUBLIC_URL`. All code in an app writes paths as if the app had its host to itself, so this is taken off
 * each request as it comes in, and put on whatever goes out. Neither is ever done twice, or has to guess.
 */
export class BasePath {
  readonly #path: string

  constructor(path: string) {
    this.#path = path
  }

  /** The address as the app knows it, or undefined if it lies outside the app. */
  inside(href: string): string | undefined {
    if (!href.startsWith(this.#path)) return undefined
    const rest = href.slice(this.#path.length)
    return rest.startsWith('/') ? rest : /^(?:$|[?#])/.test(rest) ? `/${rest}` : undefined
  }

  /** An address without the path stays, as it comes from a proxy that strips it or from a health check. */
  remove(href: string): string {
    return this.inside(href) ?? href
  }

  add(address: string): string {
    return address.replace(FROM_TOP, `${this.#path}/`)
  }

  /** A copy, because an app may send one reply many times. */
  inReply({ status, headers, body }: Reply): Reply {
    const isPage = typeof body === 'string' && /^text\/html\b/i.test(String(headers['content-type']))
    const reply = new Reply(isPage ? this.#inHtml(body) : body, undefined, { status })
    Object.assign(reply.headers, this.inHeaders(headers))
    return reply
  }

  inHeaders(given: Reply['headers']): Reply['headers'] {
    const headers = { ...given }
    const change = (name: string, how: (value: string) => string): void => {
      const value = headers[name]
      if (value) headers[name] = Array.isArray(value) ? value.map(how) : how(value)
    }
    for (const name of ADDRESS_HEADERS) change(name, (value) => this.add(value))
    change('link', (value) => this.#insert(value, BEFORE_PATHS.link))
    change('refresh', (value) => this.#insert(value, BEFORE_PATHS.refresh))
    return headers
  }

  inFile(text: string, kind: 'css' | 'js'): string {
    return withReferences(text, kind, (address) => this.add(address))
  }

  #insert(text: string, before: RegExp): string {
    return text.replace(before, (start) => start + this.#path)
  }

  #inAttribute(name: string, value: string): string {
    const before = LISTS.get(name)
    return before ? this.#insert(value, before) : ADDRESS.test(name) ? this.add(value) : value
  }

  /** By tokens, so that text, comments and scripts that only look like markup stay as they are. */
  #inHtml(html: string): string {
    let [done, copied, tag, attribute] = ['', 0, '', '']
    const change = (start: number, end: number, how: (text: string) => string): void => {
      done += html.slice(copied, start) + how(html.slice(start, end))
      copied = end
    }
    const tokenizer = new Tokenizer(
      { decodeEntities: false },
      {
        onopentagname(start, end) {
          tag = html.slice(start, end).toLowerCase()
        },
        onclosetag() {
          tag = ''
        },
        onattribname(start, end) {
          attribute = html.slice(start, end).toLowerCase()
        },
        onattribdata: (start, end) => change(start, end, (value) => this.#inAttribute(attribute, value)),
        ontext: (start, end) => tag === 'style' && change(start, end, (text) => this.inFile(text, 'css')),
        onattribentity: ignore,
        onattribend: ignore,
        oncdata: ignore,
        oncomment: ignore,
        ondeclaration: ignore,
        onend: ignore,
        onopentagend: ignore,
        onprocessinginstruction: ignore,
        onselfclosingtag: ignore,
        ontextentity: ignore,
      },
    )
    tokenizer.write(html)
    tokenizer.end()
    return done + html.slice(copied)
  }
}
