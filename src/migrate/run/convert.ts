import { isDeepStrictEqual } from 'node:util'
import { fromUnits, toUnits } from '../../core/decimal.ts'
import { Refusal } from '../../fields/kind.ts'
import type { ColumnType } from '../../sql/column-type.ts'
import { fitted, kindOf } from '../values.ts'

/** A value in its new type, or `null` if it has none there. `exact` is false if anything was lost on the way. */
export interface Converted {
  readonly value: unknown
  readonly exact: boolean
}

const NUMBERS = ['integer', 'bigint', 'float', 'decimal']

/** Values are converted here and not by SQL, because the databases spell and round them differently. */
export function converter(from: ColumnType, to: ColumnType): (value: unknown) => Converted {
  const [there, back] = [nearest(from, to), nearest(to, from)]
  const { format } = kindOf(to)
  // "12.50" and "12.5" are the same number, and spaces mean nothing to JSON. A leading zero may be part of a code.
  const essence = (text: string): string => {
    if (to.type === 'json') return text.replace(/\s/g, '')
    if (to.type === 'uuid') return text.toLowerCase()
    return NUMBERS.includes(to.type) && /^-?\d+\.\d+$/.test(text) ? text.replace(/\.?0*$/, '') : text
  }
  return (old) => {
    const value = there(old)
    if (value === null) return { value, exact: false }
    const isSame = isDeepStrictEqual(back(value), old)
    return {
      value,
      exact:
        isSame || (from.type === 'text' && to.type !== 'bytes' && essence(format(value)) === essence(old as string)),
    }
  }
}

function nearest(from: ColumnType, to: ColumnType): (value: unknown) => unknown {
  const [source, target] = [kindOf(from), kindOf(to)]

  function spell(value: unknown): string {
    if (from.type === 'bytes') return Buffer.from(value as Uint8Array).toString()
    if (from.type === 'boolean' && NUMBERS.includes(to.type)) return value ? '1' : '0'
    if (from.type === 'date' && to.type === 'instant') return `${value}T00:00:00Z`
    if (from.type === 'instant' && to.type === 'date') return source.format(value).slice(0, 10)
    return source.format(value)
  }

  function read(text: string): unknown {
    if (to.type === 'text') return to.max && text.length > to.max ? [...text].slice(0, to.max).join('') : text
    if (to.type === 'bytes') return new Uint8Array(Buffer.from(text).subarray(0, to.max))
    if (to.type === 'boolean' && NUMBERS.includes(from.type)) return Number(text) !== 0
    if (to.type === 'float' || !NUMBERS.includes(to.type)) return target.parse(text)
    const scale = to.type === 'decimal' ? to.scale : 0
    const units = toUnits(text.trim(), scale)
    return target.parse(units === undefined ? text : fromUnits(units, scale))
  }

  return (value) => {
    const converted = fitted(read(spell(value)), target)
    return converted instanceof Refusal ? null : converted
  }
}
