import { PurlinError } from '../../core/errors.ts'

type Formula = (n: number) => number
type Operation = (a: number, b: number) => number | boolean

/** It also bounds the nesting. The longest rule in use has about 250 characters. */
const LONGEST = 1000

/** C's operators, from the loosest to the tightest. */
const LEVELS: readonly ReadonlyMap<string, Operation>[] = (
  [
    { '||': (a, b) => a !== 0 || b !== 0 },
    { '&&': (a, b) => a !== 0 && b !== 0 },
    { '==': (a, b) => a === b, '!=': (a, b) => a !== b },
    { '<': (a, b) => a < b, '<=': (a, b) => a <= b, '>': (a, b) => a > b, '>=': (a, b) => a >= b },
    { '+': (a, b) => a + b, '-': (a, b) => a - b },
    { '*': (a, b) => a * b, '/': (a, b) => Math.trunc(a / b), '%': (a, b) => a % b },
  ] as Record<string, Operation>[]
).map((level) => new Map(Object.entries(level)))

export function badPluralForms(cause: string): PurlinError {
  return new PurlinError('invalid_plural_forms', `The Plural-Forms header ${cause}.`, {
    fix: 'Write it like "nplurals=2; plural=(n != 1);".',
  })
}

/** Reads gettext's arithmetic on `n`. A catalogue comes from outside, so nothing of it is run as code. */
export function parseFormula(source: string): Formula {
  if (source.length > LONGEST) throw badPluralForms(`is longer than ${LONGEST} characters`)
  const tokens = source.match(/\w+|[=!<>]=|&&|\|\||\S/g) ?? []
  let at = 0
  const unexpected = () => badPluralForms(at < tokens.length ? `has an unexpected "${tokens[at]}"` : 'ends too soon')

  function take(token: string): boolean {
    if (tokens[at] !== token) return false
    at++
    return true
  }

  function conditional(): Formula {
    const test = binary(0)
    if (!take('?')) return test
    const yes = conditional()
    if (!take(':')) throw unexpected()
    const no = conditional()
    return (n) => (test(n) ? yes(n) : no(n))
  }

  function binary(level: number): Formula {
    const operations = LEVELS[level]
    if (!operations) return operand()
    let formula = binary(level + 1)
    while (operations.has(tokens[at] ?? '')) {
      const operation = operations.get(tokens[at++] ?? '') as Operation
      const [left, right] = [formula, binary(level + 1)]
      formula = (n) => Number(operation(left(n), right(n)))
    }
    return formula
  }

  function operand(): Formula {
    if (take('n')) return (n) => n
    if (take('!')) {
      const inner = operand()
      return (n) => Number(!inner(n))
    }
    if (take('(')) {
      const inner = conditional()
      if (!take(')')) throw unexpected()
      return inner
    }
    if (!/^\d+$/.test(tokens[at] ?? '')) throw unexpected()
    const value = Number(tokens[at++])
    return () => value
  }

  const formula = conditional()
  if (at < tokens.length) throw unexpected()
  return formula
}
