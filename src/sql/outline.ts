/** Texts, quoted names and comments, as SQLite and PostgreSQL read them. */
const STANDARD_QUOTING =
  /(?<!\w)[eE]'(?:[^'\\]|\\[\s\S]|'')*'|'[^']*'|"[^"]*"|`[^`]*`|--[^\n]*|\/\*[\s\S]*?\*\/|(?<![\w$])\$([A-Za-z_]\w*|)\$[\s\S]*?\$\1\$/g

const WRITE = /^(?:insert|replace|update|delete|merge)$/
const TARGET =
  /\b(?:insert|replace|update|delete)(?:\s+(?:or\s+\w+|ignore|into|from|only)\b)*\s*((?:~+|[\p{L}\p{N}_$.])+)/diu

/** A statement's own words, each in its place: comments become spaces, and whatever is quoted becomes tildes. */
export function bareWords(text: string, quoting: RegExp = STANDARD_QUOTING): string {
  return text.replace(quoting, (part) => (/^[-/#]/.test(part) ? ' ' : '~').repeat(part.length))
}

/** As much of hand-written SQL as can be told without parsing it. */
export class Outline {
  readonly words: string
  /** The words outside all parentheses. */
  readonly outer: string
  /** The main keyword in lower case, which for `with …` is the one after the definitions. */
  readonly verb: string
  readonly #text: string

  constructor(text: string, quoting?: RegExp) {
    this.#text = text
    this.words = bareWords(text, quoting)
    let depth = 0
    this.outer = this.words.replace(/[()]|[^()]+/g, (part) => {
      if (part === '(') depth++
      const kept = depth > 0 ? ' '.repeat(part.length) : part
      if (part === ')') depth--
      return kept
    })
    const first = /^[\s(;]*(\w*)/.exec(this.words)?.[1]?.toLowerCase() ?? ''
    const main = first === 'with' && /\b(?:select|values|insert|replace|update|delete|merge)\b/i.exec(this.outer)
    this.verb = main ? main[0].toLowerCase() : first
  }

  get changesRows(): boolean {
    return WRITE.test(this.verb)
  }

  /** Whether it is a query that changes nothing, and so may be nested, streamed or sent to a reader. */
  get onlyReads(): boolean {
    const writing = /(?<!\bfor\s+(?:no\s+key\s+)?)\b(?:insert(?!\s*\()|update|delete|into)\b/i
    return /^(?:select|values|with|table)$/.test(this.verb) && !writing.test(this.words)
  }

  /** The table that it writes to, as it is spelt, with any quotes. */
  get target(): string | undefined {
    const place = this.changesRows ? TARGET.exec(this.outer)?.indices?.[1] : undefined
    return place && this.#text.slice(...place)
  }
}

/** The last part of a name such as `public."Ticket"`, without its quotes. */
export function unquoted(name: string): string {
  const [, quoted, plain = ''] = /(?:["`]([^"`]*)["`]|([^."`]*))$/.exec(name) ?? []
  return quoted ?? plain
}
