import { PurlinError } from '../../core/errors.ts'

const LONGEST_QUERY = 4000

/** A query in text that cannot be read, or does not fit its model. A 400. */
export class TextQueryError extends PurlinError<'invalid_query'> {
  /** Where the trouble starts, counted from 1. */
  readonly line: number
  readonly column: number

  constructor(text: string, at: number, problem: string, fix?: string) {
    const lines = text.slice(0, at).split('\n')
    const column = [...(lines.at(-1) ?? '')].length + 1
    super('invalid_query', `${lines.length > 1 ? `Line ${lines.length}, column` : 'Column'} ${column}: ${problem}`, {
      status: 400,
      fix,
    })
    this.line = lines.length
    this.column = column
  }
}

export interface Token {
  /** A `name` was in backticks, and so is never a keyword. */
  readonly sort: 'word' | 'name' | 'text' | 'number' | 'sign' | 'end'
  readonly value: string
  readonly at: number
}

// Phones and word processors turn straight quotes into curly ones.
const CLOSING_QUOTES: Readonly<Record<string, string>> = {
  '"': '"',
  "'": "'",
  '`': '`',
  '“': '”"',
  '„': '“”"',
  '‘': "’'",
}
const PLAIN =
  /\s+|(?<number>-?\d+(?:\.\d+)?(?:e[+-]?\d+)?)|(?<word>[\p{L}_][\p{L}\p{N}_]*)|(?<sign><=|>=|!=|<>|==|[=<>(),.*])/iuy
const BARE_DATE = /^(?:\d{4}-\d\d-\d\d|\d\d:\d\d(?::\d\d)?)/
/** For the habits of other languages. */
const INSTEAD: Readonly<Record<string, string>> = {
  '&': 'Write "and".',
  '|': 'Write "or".',
  '!': 'Write "not" or "!=".',
  ';': 'Leave it out.',
  ':': 'Compare with "=".',
  '[': 'Put a list in round brackets.',
}

export function tokensOf(text: string): Token[] {
  if (typeof text !== 'string') throw new TextQueryError('', 0, 'The query must be text.')
  if (text.length > LONGEST_QUERY)
    throw new TextQueryError(text, LONGEST_QUERY, `A query may have at most ${LONGEST_QUERY} characters.`)
  const tokens: Token[] = []
  for (let at = 0; at < text.length; ) {
    const closing = CLOSING_QUOTES[text.charAt(at)]
    if (closing) {
      const { value, end } = quoted(text, at, closing)
      tokens.push({ sort: closing === '`' ? 'name' : 'text', value, at })
      at = end
      continue
    }
    PLAIN.lastIndex = at
    const match = PLAIN.exec(text)
    if (!match) {
      const [character] = text.slice(at, at + 2)
      const fix = INSTEAD[character ?? ''] ?? 'Put text in quotes.'
      throw new TextQueryError(text, at, `${JSON.stringify(character)} has no meaning here.`, fix)
    }
    const bare = match.groups?.number && BARE_DATE.exec(text.slice(at, at + 10))?.[0]
    if (bare) throw new TextQueryError(text, at, 'A date or a time needs quotes.', `Write it like "${bare}".`)
    const sort = (['number', 'word', 'sign'] as const).find((name) => match.groups?.[name])
    if (sort) tokens.push({ sort, value: match[0], at })
    at += match[0].length
  }
  return [...tokens, { sort: 'end', value: '', at: text.length }]
}

/** A backslash keeps a quote or another backslash. Before anything else it is itself, as `like` needs it to be. */
function quoted(text: string, start: number, closing: string): { value: string; end: number } {
  let value = ''
  for (let at = start + 1; at < text.length; at++) {
    const character = text.charAt(at)
    if (closing.includes(character)) return { value, end: at + 1 }
    value += character === '\\' && `\\${closing}`.includes(text.charAt(at + 1)) ? text.charAt(++at) : character
  }
  throw new TextQueryError(text, start, 'This quote is never closed.')
}
