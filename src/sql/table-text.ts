import type { Facet } from './found-changes.ts'

// Edits the text of a "create table", for databases that change a column only by having all of it stated again.

/** A word, a quoted text or name, or all that stands in one pair of parentheses. */
interface Token {
  readonly word: string
  /** With the space before it, so that what is left alone comes out as it was. */
  readonly text: string
}

/** One thing that is said about a column or a table, such as `not null` or `constraint a check (…)`. */
export interface Clause {
  /** Its first keyword, or `type`. `not null` is `null`. */
  readonly sort: string
  readonly text: string
  /** The names in its first parentheses, in lower case. */
  readonly names: readonly string[]
}

/** A column's definition or, without a name, constraints of the table. */
export interface TableItem {
  readonly column: { readonly name: string; readonly text: string } | undefined
  readonly clauses: readonly Clause[]
}

const REST = /\s+|--[^\n]*|\/\*[\s\S]*?\*\/|"(?:[^"]|"")*"|`(?:[^`]|``)*`|\[[^\]]*\]|[\w$\u0080-\uffff]+|./.source
const STANDARD = new RegExp(`'(?:[^']|'')*'|${REST}`, 'g')
const WITH_BACKSLASHES = new RegExp(`'(?:[^'\\\\]|''|\\\\[\\s\\S])*'|${REST}`, 'g')

const OF_TABLE = ['constraint', 'primary', 'unique', 'check', 'foreign']
// biome-ignore format: one line reads better
const OF_COLUMN = ['not', 'null', 'default', 'collate', 'references', 'generated', 'as', 'comment', 'auto_increment', 'invisible']

function tokenise(text: string, backslashes: boolean): Token[] {
  const tokens: Token[] = []
  let [pending, depth] = ['', 0]
  for (const [piece] of text.matchAll(backslashes ? WITH_BACKSLASHES : STANDARD)) {
    // A comment that ends with its line would swallow what is put after it.
    pending += piece.startsWith('--') ? '' : piece
    depth += Number(piece === '(') - Number(piece === ')')
    if (depth > 0 || /^(?:\s|--|\/\*)/.test(piece)) continue
    tokens.push({ word: piece === ')' ? '()' : piece.toLowerCase(), text: pending })
    pending = ''
  }
  return tokens
}

/** The parts between the commas of a token in parentheses. */
function listIn({ text }: Token, backslashes: boolean): Token[][] {
  const parts: Token[][] = [[]]
  for (const token of tokenise(text.replace(/^(?:\s|\/\*[\s\S]*?\*\/)*\(|\)$/g, ''), backslashes)) {
    if (token.word === ',') parts.push([])
    else parts.at(-1)?.push(token)
  }
  return parts
}

function nameIn({ word }: Token): string {
  const [quote = ''] = word
  return /["'`[]/.test(quote) ? word.slice(1, -1).replaceAll(quote + quote, quote) : word
}

function textOf(tokens: readonly Token[]): string {
  return tokens.map(({ text }) => text).join('')
}

function startsClause(current: readonly Token[], word: string, next: string | undefined, isColumn: boolean): boolean {
  const words = current.map((token) => token.word)
  if (words[0] === 'constraint' && words.length < 3) return false
  if (!isColumn || OF_TABLE.includes(word)) return OF_TABLE.includes(word)
  if (['not', 'set', 'default', 'always'].includes(words.at(-1) ?? '') && words.at(-2) !== 'set') return false
  if (word === 'on') return next === 'update' && !words.includes('references')
  return word === 'character' ? next === 'set' : OF_COLUMN.includes(word) && next !== 'deferrable'
}

function toItem(tokens: readonly Token[], backslashes: boolean): TableItem {
  const [first] = tokens
  const isColumn = first !== undefined && !OF_TABLE.includes(first.word)
  const groups: Token[][] = [[]]
  for (const [at, token] of tokens.entries()) {
    if (isColumn && at === 0) continue
    const current = groups.at(-1) as Token[]
    if (startsClause(current, token.word, tokens[at + 1]?.word, isColumn)) groups.push([token])
    else current.push(token)
  }
  const clauses = groups.map((group, at): Clause => {
    const keyword = at === 0 ? 'type' : (group[group[0]?.word === 'constraint' ? 2 : 0]?.word ?? '')
    const list = group.find(({ word }) => word === '()')
    const names = list ? listIn(list, backslashes).flatMap(([name]) => (name ? nameIn(name) : [])) : []
    return { sort: keyword === 'not' ? 'null' : keyword.replace('auto_', ''), text: textOf(group).trim(), names }
  })
  return { column: isColumn ? { name: nameIn(first), text: first.text.trim() } : undefined, clauses }
}

/** `backslashes` says whether one escapes a quote in this database's texts. Names come in lower case. */
export function readTable(create: string, backslashes = false): { items: TableItem[]; options: string } {
  const tokens = tokenise(create, backslashes)
  const at = tokens.findIndex(({ word }) => word === '()')
  const items = listIn(tokens[at] as Token, backslashes).map((item) => toItem(item, backslashes))
  return { items, options: textOf(tokens.slice(at + 1)) }
}

/** Whether an expression has this name in it, other than within a text. */
export function usesName(expression: string, name: string, backslashes = false): boolean {
  return [...expression.matchAll(backslashes ? WITH_BACKSLASHES : STANDARD)].some(
    ([text]) => !text.startsWith("'") && nameIn({ word: text.toLowerCase(), text }) === name.toLowerCase(),
  )
}

export function readItem(definition: string, backslashes = false): TableItem {
  return toItem(tokenise(definition, backslashes), backslashes)
}

export function printItem({ column, clauses }: TableItem): string {
  return [column?.text, ...clauses.map(({ text }) => text)].filter(Boolean).join(' ')
}

/** The item with these sorts of clause taken from another. New ones go before any check, which has to come last. */
export function withClauses(item: TableItem, from: TableItem, sorts: readonly (Facet | string)[]): TableItem {
  const all = [
    ...item.clauses.filter(({ sort }) => !sorts.includes(sort)),
    ...from.clauses.filter(({ sort }) => sorts.includes(sort)),
  ]
  const rank = ({ sort }: Clause): number => ({ type: -3, character: -2, collate: -1, check: 1 })[sort] ?? 0
  return { ...item, clauses: all.toSorted((a, b) => rank(a) - rank(b)) }
}
