import { Forbidden } from '../../../core/errors.ts'
import { message } from '../../../core/message.ts'
import { refuseUnknownOptions } from '../../../core/options.ts'
import type { AnyRow } from '../../../model/row-types.ts'
import { isNumeric, type ValueFormat } from '../../../ui/value-format.ts'
import { invalidReport, TooLarge } from '../errors.ts'
import { type Facts, keyIn, reshaped, textOf, valueIn } from './facts.ts'
import type { NameIn } from './names.ts'
import { RecordSet, sortedRows } from './record-set.ts'
import { columnsOf, MOST_IN_MEMORY, type Rows, type Source, sourceOf } from './source.ts'
import { Tally } from './totals.ts'

const MOST_COLUMNS = 200

/** A format here is that of the cells. */
export interface CrossTabOptions<Name extends string = string> extends ValueFormat {
  /** Each of its values gets a row, in the order in which they come. */
  readonly row: Name
  /** Each of its values gets a column, in the order of those values. */
  readonly column: Name
  /** What the cells hold. Values that meet in one cell are added. */
  readonly value: Name
  /** False leaves out the sums of the rows and columns, as for averages. */
  readonly totals?: boolean
}

function nameOf(across: Facts, value: unknown): string {
  const text = value instanceof Date ? value.toISOString() : String(value ?? '')
  const length = typeof value === 'string' ? { year: 4, month: 7 }[across.format as string] : undefined
  return value === null ? `${across.name}:` : `${across.name}=${text.slice(0, length)}`
}

export async function pivot(source: Source, options: CrossTabOptions): Promise<RecordSet> {
  const { row, column, value, totals = true } = options
  const [down, across, own] = await columnsOf(source, [row, column, value])
  if (!down || !across || !own) throw new Forbidden()
  if (new Set([row, column, value]).size < 3) throw invalidReport('A cross-tab needs three different columns.')
  const lines = new Map<string, { value: unknown; cells: Map<string, Tally>; sum: Tally }>()
  const heads = new Map<string, unknown>()
  const names = new Map<string, string>()
  const unusedName = (name: string): string => (heads.has(name) ? `${name}#${heads.size + 1}` : name)
  for await (const found of (await source.rows([down, across, own])).stream()) {
    const [side, head, amount] = [down, across, own].map((facts) => valueIn(found, facts))
    const [sideKey, headKey] = [keyIn(found, down), keyIn(found, across)]
    const name = across.identity?.length
      ? (names.get(headKey) ?? unusedName(nameOf(across, head)))
      : nameOf(across, head)
    names.set(headKey, name)
    const line = lines.get(sideKey) ?? { value: side, cells: new Map<string, Tally>(), sum: new Tally('sum') }
    if (amount !== null) line.cells.set(name, (line.cells.get(name) ?? new Tally('sum')).add(amount))
    line.sum.add(amount)
    if (heads.set(name, head).size > MOST_COLUMNS || lines.set(sideKey, line).size > MOST_IN_MEMORY) {
      const limits = { columns: MOST_COLUMNS, rows: MOST_IN_MEMORY }
      throw new TooLarge(
        message('A cross-tab can have at most {columns} columns and {rows} rows. Narrow the filters.', limits),
      )
    }
  }

  const shape = reshaped(isNumeric(own) ? own : { ...own, format: 'number' }, options)
  const cell = {
    ...shape,
    text: undefined,
    read: undefined,
    sort: undefined,
    identity: undefined,
    total: totals ? ('sum' as const) : undefined,
  }
  const order = sortedRows(
    [...heads].map(([name, head]) => ({ name, head })),
    [{ ...across, name: 'head', read: undefined }],
    ['head'],
  )
  const columns: Facts[] = [
    { ...down, read: undefined, sort: undefined, total: undefined, identity: undefined },
    ...order.map(
      ({ name, head }): Facts => ({ ...cell, name, label: (ctx) => textOf(ctx, across, head) || ctx.t('None') }),
    ),
    ...(totals ? [{ ...cell, name: value, label: (ctx) => ctx.t('Total') } satisfies Facts] : []),
  ]
  const rows = [...lines.values()].map(
    (line): AnyRow => ({
      [row]: line.value,
      ...Object.fromEntries(order.map(({ name }) => [name, line.cells.get(name)?.value ?? null])),
      ...(totals && { [value]: line.sum.value }),
    }),
  )
  return new RecordSet(rows, columns, source.isFromSql)
}

/**
 * Turns the values of one column into columns. The last, under the name of `value`, holds each row's sum.
 *
 * @example await crossTab(byCountryAndYear, { row: 'country', column: 'year', value: 'total' })
 */
export async function crossTab<Given extends Rows<unknown>>(
  rows: Given,
  options: CrossTabOptions<NoInfer<NameIn<Given>>>,
): Promise<RecordSet> {
  refuseUnknownOptions('crossTab()', options, [
    'row',
    'column',
    'value',
    'totals',
    'format',
    'currency',
    'unit',
    'digits',
  ])
  return pivot(await sourceOf(rows), options)
}
