import { divideRounding, fromUnits, toUnits } from '../../core/decimal.ts'
import { simpleLowerCase } from '../caseless.ts'
import { AVERAGE_EXTRA_SCALE } from '../column-type.ts'
import type { SqliteDatabase } from './library.ts'

/** A float keeps this many digits exactly. Decimals up to it are stored as numbers, longer ones as text. */
export const FLOAT_DIGITS = 15

const RANK_WIDTH = 66
const RANK_OFFSET = 10n ** BigInt(RANK_WIDTH - 1)

function units(value: unknown, scale: unknown): bigint {
  const parsed = toUnits(String(value), Number(scale))
  if (parsed === undefined) throw new Error('a decimal column holds something that is not a number')
  return parsed
}

function stored(amount: bigint, precision: unknown, scale: unknown): number | string {
  const text = fromUnits(amount, Number(scale))
  return Number(precision) <= FLOAT_DIGITS ? Number(text) : text
}

/** SQLite has no exact decimals and knows the case of ASCII letters only. Nothing stored depends on these functions. */
export function addFunctions(database: SqliteDatabase): void {
  const pure = { deterministic: true, useBigIntArguments: true }
  database.function('purlin_lower', pure, (text: unknown) => (text === null ? null : simpleLowerCase(String(text))))
  database.function('purlin_decimal', pure, (value: unknown, precision: unknown, scale: unknown) =>
    value === null ? null : stored(units(value, scale), precision, scale),
  )
  // Shifting every value above zero and padding it makes the order of the texts that of the numbers.
  database.function('purlin_decimal_rank', pure, (value: unknown, scale: unknown) =>
    value === null ? null : (units(value, scale) + RANK_OFFSET).toString().padStart(RANK_WIDTH, '0'),
  )
  database.function('purlin_decimal_unrank', pure, (rank: unknown, scale: unknown) =>
    rank === null ? null : fromUnits(BigInt(rank as string) - RANK_OFFSET, Number(scale)),
  )
  database.function(
    'purlin_decimal_add',
    pure,
    (value: unknown, amount: unknown, precision: unknown, scale: unknown) => {
      if (value === null) return null
      const sum = units(value, scale) + units(amount, scale)
      if ((sum < 0n ? -sum : sum) >= 10n ** BigInt(precision as bigint)) throw new Error('numeric field overflow')
      return stored(sum, precision, scale)
    },
  )
  addAggregate(database, 'purlin_decimal_sum', (sum, _count, scale) => fromUnits(sum, scale))
  addAggregate(database, 'purlin_decimal_avg', (sum, count, scale) =>
    fromUnits(divideRounding(sum * 10n ** BigInt(AVERAGE_EXTRA_SCALE), count), scale + AVERAGE_EXTRA_SCALE),
  )
}

function addAggregate(
  database: SqliteDatabase,
  name: string,
  finish: (sum: bigint, count: bigint, scale: number) => string,
): void {
  interface Total {
    sum: bigint
    count: bigint
    scale: number
  }
  // The libraries differ in which states they can carry from row to row, so SQLite carries only a group's number.
  const totals = new Map<number, Total>()
  let groups = 0
  database.aggregate(name, {
    start: 0,
    useBigIntArguments: true,
    step(state: number, value: unknown, scale: unknown) {
      if (value === null) return state
      const group = state || ++groups
      const { sum, count } = totals.get(group) ?? { sum: 0n, count: 0n }
      totals.set(group, { sum: sum + units(value, scale), count: count + 1n, scale: Number(scale) })
      return group
    },
    result(group: number) {
      const total = totals.get(group)
      totals.delete(group)
      return total ? finish(total.sum, total.count, total.scale) : null
    },
  })
}
