import { fromUnits, toUnits } from '../../core/decimal.ts'
import { Invalid } from '../../core/errors.ts'
import { Refusal } from '../../fields/kind.ts'
import type { AnyRow } from '../row-types.ts'
import type { Column } from '../schema/column.ts'

/** Checks the amounts, which may lie outside their fields' limits, and gives each its one spelling. */
export function checkedAmounts(increments: ReadonlyMap<Column, unknown>): Map<Column, unknown> {
  return new Map(
    [...increments].map(([column, given]) => {
      const amount = column.kind.accept(given)
      if (amount instanceof Refusal)
        throw new Invalid([{ field: column.name, message: amount.message }], 'The increment')
      return [column, amount]
    }),
  )
}

/** What the fields of a locked row will hold after adding to them. An empty one stays empty. */
export function incremented(row: AnyRow, amounts: ReadonlyMap<Column, unknown>): AnyRow {
  return Object.fromEntries(
    [...amounts].map(([{ name, type }, amount]) => {
      const value = row[name]
      if (value === null) return [name, null]
      if (type.type !== 'decimal') return [name, (value as number) + (amount as number)]
      const [a = 0n, b = 0n] = [value, amount].map((decimal) => toUnits(decimal as string, type.scale))
      return [name, fromUnits(a + b, type.scale)]
    }),
  )
}
