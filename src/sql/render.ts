import { PurlinError } from '../core/errors.ts'
import type { Statement } from './driver.ts'
import type { Grammar } from './grammar.ts'
import { Identifier, Secret, Sql, Variants } from './sql.ts'

const BEFORE_LIST = /\b(not\s+)?in\s*(\(\s*)?$/i
const CLOSING = /^\s*\)/

/** Turns a piece of SQL into the text and the values that a driver takes. */
export function render(piece: Sql, grammar: Grammar, repeatable = false): Statement {
  const writer = new StatementWriter(grammar, repeatable)
  writer.write(piece, false)
  if (writer.values.length <= grammar.maxParameters) return writer
  throw new PurlinError('invalid_sql', `A statement may bind at most ${grammar.maxParameters} values.`, {
    fix: 'Put long lists after "in", which takes any number, or split the statement.',
  })
}

class StatementWriter implements Statement {
  text = ''
  readonly values: unknown[] = []
  secrets: number[] | undefined
  readonly repeatable: boolean
  readonly #grammar: Grammar

  constructor(grammar: Grammar, repeatable: boolean) {
    this.repeatable = repeatable
    this.#grammar = grammar
  }

  write({ texts, values }: Sql, secret: boolean): void {
    let text = texts[0] as string
    for (let index = 0; index < values.length; index++) {
      const value = values[index]
      const following = texts[index + 1] as string
      const list = Array.isArray(value) ? value : secretList(value)
      if (list) {
        text = this.#writeList(text, list, following, secret || list !== value)
      } else {
        this.text += text
        this.#writeValue(value, secret)
        text = following
      }
    }
    this.text += text
  }

  #writeValue(value: unknown, secret: boolean): void {
    if (value instanceof Sql) this.write(value, secret)
    else if (value instanceof Identifier) this.text += value.names.map(this.#grammar.quote).join('.')
    else if (value instanceof Secret) this.#writeValue(value.value, true)
    else if (value instanceof Variants) this.write(this.#choose(value), secret)
    else {
      if (secret) {
        this.secrets ??= []
        this.secrets.push(this.values.length)
      }
      this.values.push(value instanceof BoundArray ? value.items.map(bindable) : bindable(value))
      this.text += this.#grammar.placeholder(this.values.length)
    }
  }

  #choose({ pieces }: Variants): Sql {
    const piece = pieces[this.#grammar.name] ?? pieces.default
    if (piece) return piece
    throw new PurlinError('invalid_sql', `This SQL has no variant for ${this.#grammar.name}.`, {
      fix: `Add one, or a default. It has: ${Object.keys(pieces).join(', ')}.`,
    })
  }

  /** Dialects spell membership differently, so the `in` before a list is taken off and written again. */
  #writeList(before: string, items: readonly unknown[], after: string, secret: boolean): string {
    const keyword = BEFORE_LIST.exec(before)
    if (!keyword || (keyword[2] && !CLOSING.test(after))) {
      throw new PurlinError('invalid_sql', `An array was bound after "${before.slice(-40).trim()}".`, {
        fix: 'An array belongs directly after "in". Elsewhere, use sql.join(items) or JSON.stringify(items).',
      })
    }
    this.text += before.slice(0, keyword.index)
    this.write(this.#grammar.inList(items.map(bindable), keyword[1] !== undefined), secret)
    return keyword[2] ? after.replace(CLOSING, '') : after
  }
}

/** The items of `sql.secret([…])`. */
function secretList(piece: unknown): unknown[] | undefined {
  const inner = piece instanceof Sql && piece.texts[0] === '' && piece.values.length === 1 && piece.values[0]
  return inner instanceof Secret && Array.isArray(inner.value) ? inner.value : undefined
}

/** A whole array as one parameter, for databases that have arrays. */
export class BoundArray {
  readonly items: readonly unknown[]

  constructor(items: readonly unknown[]) {
    this.items = items
  }
}

export function bindable(value: unknown): unknown {
  const type = typeof value
  if (type === 'string' || type === 'bigint' || type === 'boolean' || value === null) return value
  if (Number.isFinite(value) || value instanceof Uint8Array) return value
  if (value instanceof Date && !Number.isNaN(value.getTime())) return value
  const shown = type === 'object' && !(value instanceof Date) ? 'An object' : type === 'function' ? 'A function' : value
  throw new PurlinError('invalid_sql', `${String(shown)} cannot be bound in SQL.`, {
    fix: 'Bind text, a number, a boolean, a Date, bytes or null; use JSON.stringify for JSON.',
  })
}
