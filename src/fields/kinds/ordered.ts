import { PurlinError } from '../../core/errors.ts'
import { refuseUnknownOptions } from '../../core/options.ts'
import type { ColumnType } from '../../sql/column-type.ts'
import { type Kind, type KindName, Refusal, refuse } from '../kind.ts'

/** The least and the greatest value allowed, both included. */
export interface Range<Value> {
  readonly min?: Value
  readonly max?: Value
}

type Ordered = number | bigint | string | Date

interface OrderedKind<Value> {
  readonly name: KindName
  readonly column: ColumnType
  accept(value: unknown): Value | Refusal
  /** Turns text into what `accept` takes. */
  fromText?(text: string): unknown
  format?(value: Value): string
  /** What to compare, when the value itself does not compare rightly with `<`. */
  rank?(value: Value): Ordered
}

/** A kind whose values have an order, and so may be given a range. */
export function orderedKind<Value extends Ordered>(kind: OrderedKind<Value>, range: Range<Value>): Kind<Value> {
  const { name, column, accept, fromText = (text) => text, format = String, rank = (value) => value } = kind
  refuseUnknownOptions(`field.${name}()`, range, ['min', 'max'])
  const [min, max] = [range.min, range.max].map((bound) => {
    const accepted = bound === undefined ? undefined : accept(bound)
    if (!(accepted instanceof Refusal)) return accepted
    throw new PurlinError('invalid_field', `field.${name}() cannot have ${String(bound)} as a bound.`, {
      fix: 'Give min and max as values of the field itself.',
    })
  })
  if (min !== undefined && max !== undefined && rank(min) > rank(max)) {
    throw new PurlinError('invalid_field', `field.${name}() has a min above its max.`, { fix: 'Swap them.' })
  }
  return {
    name,
    column,
    limits: { min, max },
    accept,
    limit(value) {
      if (min !== undefined && rank(value) < rank(min))
        return refuse('The least allowed is {min}.', { min: format(min) }, 'min')
      if (max !== undefined && rank(value) > rank(max))
        return refuse('The most allowed is {max}.', { max: format(max) }, 'max')
      return undefined
    },
    parse: (text) => accept(fromText(text.trim())),
    format,
  }
}
