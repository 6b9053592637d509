import { inCreationOrder, type TableLayout } from '../layout.ts'
import type { Step } from '../steps/types.ts'

/** The steps by which migrations take over tables that are there already. */
export function adoptionSteps(tables: readonly TableLayout[]): Step[] {
  const ordered = inCreationOrder(tables)
  return [
    ...ordered.map(({ table: { name, model, columns, key, increment, indexes, foreignKeys } }): Step => {
      return { do: 'createTable', adopt: true, table: name, model, columns, key, increment, indexes, foreignKeys }
    }),
    ...ordered.flatMap(({ table, later }) =>
      later.map((key): Step => ({ do: 'addForeignKey', adopt: true, table: table.name, ...key })),
    ),
  ]
}
