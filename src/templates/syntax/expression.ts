import type { PurlinError } from '../../core/errors.ts'
import { fileError } from '../../core/text-file.ts'
import type { Expression } from './nodes.ts'
import type { Source } from './source.ts'

const TOKEN =
  /(\s*)(\d+(?:\.\d+)?|[\p{L}_][\p{L}\p{N}_]*|'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*"|[=!]==?|[<>]=|&&|\|\||\?\?|\?\.(?!\d)|.|$)/suy
const NAME = /^[\p{L}_]/u
/** From the loosest to the tightest. */
const LEVELS = [['??'], ['or'], ['and'], ['==', '!='], ['<', '<=', '>', '>='], ['+', '-'], ['*', '/', '%']]
const SPELLINGS = new Map(Object.entries({ '||': 'or', '&&': 'and', '===': '==', '!==': '!=', '?.': '.' }))
const CONSTANTS = new Map(Object.entries({ true: true, false: false, null: null }))
const ESCAPES = new Map(Object.entries({ n: '\n', t: '\t' }))
const MOST_TOKENS = 500
/** Each level of brackets takes a dozen calls, and Node 24's stack does not hold 500 levels of those. */
const DEEPEST = 50

/** Names that lead from data to the code behind it. */
export const FORBIDDEN_KEYS: ReadonlySet<string> = new Set(['__proto__', 'constructor', 'prototype'])

/** Reads the expression whose `${` is at `start`. One with a mistake is reported, and stands for nothing. */
export function readExpression(source: Source, start: number): { expression: Expression; end: number } {
  const read = source.attempt(start, () => new ExpressionParser(source, start).parse())
  if (read) return read
  const rest = /[^}\n]*\}/y
  rest.lastIndex = start
  return {
    expression: { is: 'literal', value: null, at: start },
    end: rest.test(source.text) ? rest.lastIndex : start + 2,
  }
}

class ExpressionParser {
  readonly #source: Source
  readonly #start: number
  #token = ''
  #at = 0
  #end: number
  #count = 0
  #depth = 0

  constructor(source: Source, start: number) {
    this.#source = source
    this.#start = start
    this.#end = start + 2
  }

  parse(): { expression: Expression; end: number } {
    this.#next()
    const expression = this.#choice()
    if (this.#token !== '}') throw this.#unexpected('"}"')
    return { expression, end: this.#end }
  }

  /** Moves on, and gives the token that it leaves. */
  #next(): string {
    if (++this.#count > MOST_TOKENS) throw this.#mistake(this.#start, 'This expression is too long.', 'Use a helper.')
    const left = this.#token
    TOKEN.lastIndex = this.#end
    const [, blanks = '', token = ''] = TOKEN.exec(this.#source.text) ?? []
    this.#at = this.#end + blanks.length
    this.#end = this.#at + token.length
    this.#token = SPELLINGS.get(token) ?? token
    return left
  }

  #take(token: string): boolean {
    return this.#token === token && this.#next() === token
  }

  #expect(token: string): void {
    if (!this.#take(token)) throw this.#unexpected(`"${token}"`)
  }

  #choice(): Expression {
    if (++this.#depth > DEEPEST) throw this.#mistake(this.#start, 'This expression is too long.', 'Use a helper.')
    const test = this.#binary(0)
    this.#depth--
    if (!this.#take('?')) return test
    const first = this.#choice()
    this.#expect(':')
    return { is: 'operation', operator: '?', items: [test, first, this.#choice()], at: test.at }
  }

  #binary(level: number): Expression {
    const [operators, at] = [LEVELS[level], this.#at]
    if (!operators) return this.#unary()
    // As in speech, "not a == b" denies the comparison.
    if (operators.includes('==') && this.#take('not'))
      return { is: 'operation', operator: '!', items: [this.#binary(level)], at }
    let left = this.#binary(level + 1)
    while (operators.includes(this.#token))
      left = { is: 'operation', operator: this.#next(), items: [left, this.#binary(level + 1)], at }
    return left
  }

  #unary(): Expression {
    const at = this.#at
    if (this.#take('!')) return { is: 'operation', operator: '!', items: [this.#unary()], at }
    if (this.#take('-'))
      return { is: 'operation', operator: '-', items: [{ is: 'literal', value: 0, at }, this.#unary()], at }
    let value = this.#primary()
    for (;;) {
      if (this.#take('.')) value = { is: 'member', of: value, key: { is: 'literal', at, value: this.#name() }, at }
      else if (this.#take('[')) {
        value = { is: 'member', of: value, key: this.#choice(), at }
        this.#expect(']')
      } else if (this.#take('(')) value = { is: 'call', name: this.#callee(value), items: this.#items(')'), at }
      else return value
    }
  }

  #callee(called: Expression): string {
    if (called.is === 'name') return called.name
    if (called.is === 'member' && called.key.is === 'literal') return `${this.#callee(called.of)}.${called.key.value}`
    throw this.#mistake(called.at, 'Only a helper can be called.', 'Add one to the option helpers.')
  }

  #primary(): Expression {
    const [token, at] = [this.#token, this.#at]
    if (/^\d/.test(token)) return { is: 'literal', value: Number(this.#next()), at }
    if (/^['"]./s.test(token)) return { is: 'literal', value: this.#text(), at }
    if (CONSTANTS.has(token)) return { is: 'literal', value: CONSTANTS.get(this.#next()) ?? null, at }
    if (this.#take('[')) return { is: 'list', items: this.#items(']'), at }
    if (this.#take('{')) return this.#object(at)
    if (this.#take('(')) {
      const inner = this.#choice()
      this.#expect(')')
      return inner
    }
    if (!NAME.test(token) || ['and', 'or', 'not'].includes(token)) throw this.#unexpected('a value')
    return { is: 'name', name: this.#name(), at }
  }

  #object(at: number): Expression {
    const keys: string[] = []
    const items = this.#items('}', () => {
      const start = this.#at
      const name = /^['"]./s.test(this.#token) ? this.#text() : this.#name()
      keys.push(name)
      return this.#take(':') ? this.#choice() : { is: 'name', name, at: start }
    })
    return { is: 'object', keys, items, at }
  }

  #items(closer: string, read = () => this.#choice()): Expression[] {
    const items: Expression[] = []
    while (!this.#take(closer)) {
      items.push(read())
      if (this.#token !== closer && !this.#take(',')) throw this.#unexpected(`"," or "${closer}"`)
    }
    return items
  }

  #text(): string {
    return this.#next()
      .slice(1, -1)
      .replace(/\\(.)/gsu, (_, sign: string) => ESCAPES.get(sign) ?? sign)
  }

  #name(): string {
    if (!NAME.test(this.#token)) throw this.#unexpected('a name')
    if (FORBIDDEN_KEYS.has(this.#token)) throw this.#mistake(this.#at, `An expression cannot read "${this.#token}".`)
    return this.#next()
  }

  #unexpected(wanted: string): PurlinError {
    if (this.#token === '') return this.#mistake(this.#start, 'This expression is not closed.', 'End it with "}".')
    const fix = this.#token === '=' ? 'Compare with "==".' : undefined
    return this.#mistake(this.#at, `The expression needs ${wanted} here, and has ${this.#token.slice(0, 40)}.`, fix)
  }

  #mistake(at: number, problem: string, fix?: string): PurlinError {
    return fileError(this.#source.placeOf(at), problem, fix)
  }
}
