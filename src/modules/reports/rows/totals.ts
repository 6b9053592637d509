import { divideRounding, fromUnits, toUnits } from '../../../core/decimal.ts'
import { compare } from '../../../model/paging/array.ts'
import { AVERAGE_EXTRA_SCALE } from '../../../sql/column-type.ts'
import { invalidReport } from '../errors.ts'

export const TOTALS = ['sum', 'avg', 'min', 'max', 'count'] as const

export type TotalName = (typeof TOTALS)[number]

const FINEST_SCALE = 40

function placesOf(text: string): number {
  const [, fraction = '', exponent = '0'] = /(?:\.(\d*))?(?:e([+-]?\d+))?$/i.exec(text) ?? []
  return Math.max(fraction.length - Number(exponent), 0)
}

/** Decimals come as text, and nothing says what they are in a worked-out column or in untyped SQL. */
function areDecimals(...values: unknown[]): boolean {
  return values.every((value) => /^-?(?:0|[1-9]\d*)(?:\.\d+)?$/.test(String(value))) && String(values).includes('.')
}

/** Orders values as the databases do: empty ones apart, text by code point, decimals by their worth. */
export function compareValues(a: unknown, b: unknown, isNumeric: boolean): number {
  if (isNumeric) {
    const rough = Number(a) - Number(b)
    if (rough !== 0 || a === b) return rough
    return Number((toUnits(String(a), FINEST_SCALE) ?? 0n) - (toUnits(String(b), FINEST_SCALE) ?? 0n))
  }
  return compare(a, b)
}

/** One figure about values that come one at a time. It adds in decimal, so that 0.1 and 0.2 make 0.3. */
export class Tally {
  readonly #total: TotalName
  readonly #isNumeric: boolean
  #count = 0
  #units = 0n
  #scale = 0
  #type = 'number'
  #best: unknown = null

  constructor(total: TotalName, isNumeric = true) {
    this.#total = total
    this.#isNumeric = isNumeric
  }

  add(value: unknown): this {
    if (value === null || value === undefined) return this
    this.#count++
    if (this.#total === 'sum' || this.#total === 'avg') this.#sum(value)
    else if (this.#total !== 'count') {
      const side = this.#total === 'min' ? -1 : 1
      const isNumeric = this.#isNumeric || areDecimals(value, this.#best)
      if (this.#best === null || compareValues(value, this.#best, isNumeric) * side > 0) this.#best = value
    }
    return this
  }

  /** A decimal if any value was one. The sum of nothing is zero, and its other figures are empty. */
  get value(): unknown {
    if (this.#total === 'count') return this.#count
    if (this.#total === 'min' || this.#total === 'max') return this.#best
    const sum = fromUnits(this.#units, this.#scale)
    if (this.#total === 'sum')
      return this.#type === 'string' ? sum : this.#type === 'bigint' ? this.#units : Number(sum)
    if (this.#count === 0) return null
    if (this.#type !== 'string') return Number(sum) / this.#count
    const mean = divideRounding(this.#units * 10n ** BigInt(AVERAGE_EXTRA_SCALE), BigInt(this.#count))
    return fromUnits(mean, this.#scale + AVERAGE_EXTRA_SCALE)
  }

  #sum(value: unknown): void {
    const text = String(value)
    const scale = Math.max(this.#scale, placesOf(text))
    const units = toUnits(text, scale)
    if (units === undefined) throw invalidReport(`"${text.slice(0, 40)}" is not a number, so it has no ${this.#total}.`)
    this.#units = this.#units * 10n ** BigInt(scale - this.#scale) + units
    this.#scale = scale
    if (typeof value !== 'number' && this.#type !== 'string') this.#type = typeof value
    if (this.#type === 'bigint' && scale > 0) this.#type = 'string'
  }
}
