import { nearestName } from '../../core/suggest.ts'
import type { Expression, Syntax, Value } from './syntax.ts'
import { TextQueryError, type Token, tokensOf } from './tokens.ts'

const MOST_DEPTH = 16
const MOST_ITEMS = 20

const SIGNS = new Map(
  Object.entries({ '=': 'eq', '==': 'eq', '!=': 'ne', '<>': 'ne', '<': 'lt', '<=': 'lte', '>': 'gt', '>=': 'gte' }),
)
const WORD_OPERATORS = new Map(
  Object.entries({
    contains: 'contains',
    like: 'like',
    has: 'has',
    'starts with': 'startsWith',
    'ends with': 'endsWith',
  }),
)
const QUANTIFIERS = new Map<string, 'some' | 'every' | 'none'>([
  ['some', 'some'],
  ['every', 'every'],
  ['no', 'none'],
  ['none', 'none'],
])
const CONSTANTS = ['true', 'false', 'null']
const CLAUSES = ['where', 'group by', 'having', 'order by', 'limit', 'offset']

export function parseQuery(text: string): Syntax {
  return new Parser(text).query()
}

type Draft = { -readonly [Name in keyof Syntax]: Syntax[Name] }

interface Comparison {
  readonly operator: string
  readonly operands: readonly Token[]
  readonly negated: boolean
}

class Parser {
  readonly #text: string
  readonly #tokens: readonly Token[]
  #at = 0

  constructor(text: string) {
    this.#text = text
    this.#tokens = tokensOf(text)
  }

  query(): Syntax {
    const query: Draft = {}
    const reshape = (): void => {
      query.reshapesAt ??= this.#tokens[this.#at - 1]?.at
    }
    if (this.#take('select') && !this.#take('*')) {
      reshape()
      query.select = this.#list(() => ({
        value: this.#value(),
        alias: this.#take('as') ? this.#name().value : undefined,
      }))
    }
    if (this.#at > 0 && this.#sees('from'))
      this.#fail('A query has no "from": its rows are chosen already.', 'Leave it out.')
    // In a search box, "where" may be left out.
    const isBare = this.#at === 0 && this.#next.sort !== 'end' && !this.#startsClause()
    if (isBare || this.#take('where')) query.where = this.#or(0)
    if (this.#take('group by')) {
      reshape()
      query.groupBy = this.#list(() => this.#value())
    }
    if (this.#take('having')) {
      reshape()
      query.having = this.#or(0)
    }
    if (this.#take('order by'))
      query.orderBy = this.#list(() => ({ value: this.#value(), descending: !this.#take('asc') && this.#take('desc') }))
    if (this.#take('limit')) query.limit = this.#count()
    if (this.#take('offset')) query.offset = this.#count()
    if (this.#next.sort !== 'end') this.#expected('the end of the query', ['and', 'or', 'asc', 'desc', ...CLAUSES])
    return query
  }

  #startsClause(): boolean {
    const takesNumber = this.#tokens[this.#at + 1]?.sort === 'number'
    return CLAUSES.some((words) => this.#sees(words) && (takesNumber || (words !== 'limit' && words !== 'offset')))
  }

  #or(depth: number): Expression {
    return this.#joined('or', () => this.#joined('and', () => this.#factor(depth)))
  }

  #joined(is: 'and' | 'or', part: () => Expression): Expression {
    const first = part()
    const parts = [first]
    while (this.#take(is)) parts.push(part())
    return parts.length > 1 ? { is, parts } : first
  }

  #factor(depth: number): Expression {
    if (depth > MOST_DEPTH) this.#fail(`A query may be nested at most ${MOST_DEPTH} levels deep.`)
    if (this.#take('not')) return { is: 'not', part: this.#factor(depth + 1) }
    if (this.#sees('(')) return this.#bracketed(() => this.#or(depth + 1))

    const quantifier = this.#next.sort === 'word' ? QUANTIFIERS.get(this.#next.value.toLowerCase()) : undefined
    if (!quantifier || !['word', 'name'].includes(this.#tokens[this.#at + 1]?.sort ?? '')) return this.#test()
    this.#at++
    const relation = this.#name()
    const part = quantifier === 'every' || this.#sees('(') ? this.#bracketed(() => this.#or(depth + 1)) : undefined
    return { is: quantifier, relation, part }
  }

  #test(): Expression {
    const value = this.#value()
    const { at } = this.#next
    const { negated, ...comparison } = this.#comparison() ?? this.#refuseTest(value)
    const part: Expression = { is: 'test', value, at, ...comparison }
    return negated ? { is: 'not', part } : part
  }

  #comparison(): Comparison | undefined {
    const sign = this.#next.sort === 'sign' && SIGNS.get(this.#next.value)
    if (sign) {
      this.#advance()
      return { operator: sign === 'ne' ? 'eq' : sign, operands: [this.#literal()], negated: sign === 'ne' }
    }
    if (this.#take('is')) {
      const negated = this.#take('not')
      if (!this.#take('null') && !this.#take('empty')) this.#expected('"null"', ['null', 'empty'])
      return { operator: 'isNull', operands: [], negated }
    }
    const negated = this.#take('not')
    if (this.#take('in')) {
      const operands = this.#bracketed(() => (this.#sees(')') ? [] : this.#list(() => this.#literal(), Infinity)))
      return { operator: 'in', operands, negated }
    }
    if (this.#take('between')) {
      const low = this.#literal()
      this.#need('and')
      return { operator: 'between', operands: [low, this.#literal()], negated }
    }
    for (const [words, operator] of WORD_OPERATORS) {
      if (this.#take(words)) return { operator, operands: [this.#literal()], negated }
    }
    return undefined
  }

  /** The slip may be in the word before: "wehre status" reads as a field and an odd operator. */
  #refuseTest({ path, at }: Value): never {
    const first = path.length === 1 && at === this.#tokens[0]?.at ? path[0]?.value : undefined
    const meant = first && this.#next.sort !== 'end' && nearestName(first, ['select', 'where'])
    if (meant) throw new TextQueryError(this.#text, at, `"${first}" cannot start a query.`, `Did you mean "${meant}"?`)
    return this.#expected('a test such as =, <, in or contains', ['is', 'in', 'between', ...WORD_OPERATORS.keys()])
  }

  #value(): Value {
    const first = this.#name()
    if (first.sort !== 'word' || !this.#sees('(')) return { at: first.at, path: this.#path(first) }
    return this.#bracketed(() => {
      const distinct = this.#take('distinct')
      const path = !distinct && this.#take('*') ? [] : this.#path(this.#name())
      return { at: first.at, call: first, path, distinct, ...(this.#take(',') && { timeZone: this.#literal() }) }
    })
  }

  #path(first: Token): Token[] {
    const path = [first]
    while (this.#take('.')) path.push(this.#name())
    return path
  }

  #name(): Token {
    if (this.#next.sort !== 'word' && this.#next.sort !== 'name') this.#expected('the name of a field')
    return this.#advance()
  }

  #literal(): Token {
    const { sort, value, at } = this.#next
    if (sort === 'text' || sort === 'number') return this.#advance()
    if (CONSTANTS.some((word) => this.#take(word))) return { sort, value: value.toLowerCase(), at }
    if (sort === 'word') this.#fail(`"${value}" is not a value.`, `Put text in quotes: "${value}".`)
    return this.#expected('a value')
  }

  #count(): number {
    if (!/^\d{1,9}$/.test(this.#next.value) || this.#next.sort !== 'number') this.#expected('a whole number')
    return Number(this.#advance().value)
  }

  #list<T>(item: () => T, most = MOST_ITEMS): T[] {
    const items = [item()]
    while (this.#take(',')) if (items.push(item()) > most) this.#fail(`A clause may list at most ${most} things.`)
    return items
  }

  #bracketed<T>(inside: () => T): T {
    this.#need('(')
    const result = inside()
    this.#need(')')
    return result
  }

  get #next(): Token {
    return this.#tokens[this.#at] as Token
  }

  #advance(): Token {
    return this.#tokens[this.#at++] as Token
  }

  #sees(words: string): boolean {
    return words.split(' ').every((word, ahead) => {
      const token = this.#tokens[this.#at + ahead]
      return (token?.sort === 'word' || token?.sort === 'sign') && token.value.toLowerCase() === word
    })
  }

  #take(words: string): boolean {
    const isThere = this.#sees(words)
    if (isThere) this.#at += words.split(' ').length
    return isThere
  }

  #need(words: string): void {
    if (!this.#take(words)) this.#expected(`"${words}"`, [words])
  }

  #expected(what: string, keywords: readonly string[] = []): never {
    const { sort, value } = this.#next
    const firstWords = new Map(keywords.map((words) => [words.split(' ')[0] ?? '', words]))
    const near = sort === 'word' ? firstWords.get(nearestName(value, firstWords.keys()) ?? '') : undefined
    const fix =
      near === value.toLowerCase()
        ? `Clauses go in this order: select, ${CLAUSES.join(', ')}.`
        : near && `Did you mean "${near}"?`
    return this.#fail(
      `Expected ${what}, but ${sort === 'end' ? 'the query ends' : `found "${value.slice(0, 40)}"`}.`,
      fix,
    )
  }

  #fail(problem: string, fix?: string): never {
    throw new TextQueryError(this.#text, this.#next.at, problem, fix)
  }
}
