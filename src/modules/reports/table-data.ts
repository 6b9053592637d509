import { Forbidden } from '../../core/errors.ts'
import { camelCase } from '../../core/names.ts'
import type { Listing } from '../../model/paging/listing.ts'
import type { AnyRow } from '../../model/row-types.ts'
import { formatNameOf, isNumeric } from '../../ui/value-format.ts'
import type { WorkContext } from '../../work/context.ts'
import { invalidReport } from './errors.ts'
import type { ReportColumn, TableOptions } from './parts.ts'
import { type Facts, keyOf, named, ofValues, reshaped, textOf, valueIn } from './rows/facts.ts'
import { sortValue } from './rows/record-set.ts'
import type { Source } from './rows/source.ts'
import { Tally } from './rows/totals.ts'

const SAMPLE_SIZE = 50
const MONEY_PLACES = 4

export interface Column extends Facts, Pick<ReportColumn, 'tone' | 'href' | 'cell'> {
  readonly align: 'start' | 'center' | 'end' | undefined
  /** False for one that has only a cell. */
  readonly hasValue: boolean
  /** The same as its name, unless the table shows one column twice. */
  readonly id: string
  /** Whether it shows only the day, month or year of its values. */
  readonly isPeriod: boolean
}

/** The totals of some rows, by the id of their column. */
export type Sums = ReadonlyMap<string, unknown>

/** Adds up rows that come one at a time. */
export class Summer {
  readonly #tallies: readonly (readonly [Column, Tally])[]

  constructor(columns: readonly Column[]) {
    this.#tallies = columns.flatMap((column) =>
      column.total ? [[column, new Tally(column.total, isNumeric(column))] as const] : [],
    )
  }

  add(row: AnyRow): this {
    for (const [column, tally] of this.#tallies) tally.add(valueIn(row, column))
    return this
  }

  get sums(): Sums {
    return new Map(this.#tallies.map(([{ id }, { value }]) => [id, value]))
  }
}

/** A float's last digits are noise, which would show in an amount of money that is exported. */
function withoutNoise(facts: Facts): Facts {
  const tidy = (value: unknown): unknown =>
    typeof value === 'number' ? Number(value.toFixed(Math.max(facts.digits ?? 0, MONEY_PLACES))) : value
  return formatNameOf(facts) === 'money' ? { ...facts, read: (row) => tidy(valueIn(row, facts)) } : facts
}

async function factsOf(
  source: Source,
  column: ReportColumn,
  sample: () => Promise<AnyRow[]>,
): Promise<Facts | undefined> {
  if (column.name !== undefined) return source.column(column.name)
  const { label, value, format, currency, unit } = column
  const values = value && !(format ?? currency ?? unit) ? (await sample()).map((row) => ({ value: value(row) })) : []
  return {
    ...ofValues('value', values, false),
    ...named(camelCase(label) || 'value', label),
    read: value ?? (() => null),
    sort: false,
  }
}

/** What brings the rows of a subtotal together. A related row whose name has no order goes by its key alone. */
function groupingOf(column: Facts | undefined): Facts[] {
  const keys = column ? [...(column.sort === false ? [] : [column]), ...(column.identity ?? [])] : []
  return column?.sort === false && keys.some(({ sort }) => sort === false) ? [] : keys
}

/** A table for one viewer: the columns that they may read, and the rows in an order. */
export class TableData {
  readonly columns: readonly Column[]
  /** The column of the subtotals. */
  readonly group: Column | undefined
  readonly #source: Source

  private constructor(source: Source, columns: readonly Column[], group: Column | undefined) {
    this.#source = source
    this.columns = columns
    this.group = group
  }

  static async of(source: Source, { columns: given = source.names, subtotals }: TableOptions): Promise<TableData> {
    const listed = given.map((one): ReportColumn => (typeof one === 'string' ? { name: one } : one))
    const wanted =
      subtotals && !listed.some(({ name }) => name === subtotals) ? [{ name: subtotals }, ...listed] : listed
    const sample = async () => (await (await source.rows([])).page({ size: SAMPLE_SIZE })).items
    const columns: Column[] = []
    for (const column of wanted) {
      const found = await factsOf(source, column, sample)
      if (!found) continue
      const { tone, href, cell, total = found.total } = column
      const adds = (total === 'sum' || total === 'avg') && formatNameOf(found) === 'text'
      const facts = withoutNoise(reshaped(adds ? { ...found, format: 'number' } : found, column))
      if (facts.format === 'money' && !facts.currency)
        throw invalidReport(`The column "${facts.name}" has no currency.`, "Give it one, like currency: 'EUR'.")
      const twins = columns.filter(({ name }) => name === facts.name).length
      columns.push({
        ...facts,
        ...{ tone, href, cell, total: total || undefined },
        id: twins > 0 ? `${facts.name}_${twins + 1}` : facts.name,
        align: column.align ?? (isNumeric(facts) ? 'end' : undefined),
        isPeriod: facts.format !== found.format && ['date', 'month', 'year'].includes(facts.format as string),
        hasValue: column.name !== undefined || column.value !== undefined,
      })
    }
    if (columns.length === 0 && wanted.length > 0) throw new Forbidden()
    // Rows cannot be put in the order of what the viewer may read only on some.
    const group = columns.find((column) => column.name === subtotals && groupingOf(column).length > 0)
    return new TableData(source, columns, group)
  }

  get hasTotals(): boolean {
    return this.columns.some(({ total }) => total)
  }

  /** The rows' own order, if that is by a column. */
  get usualSort(): string | undefined {
    const [own = ''] = this.#source.sorts
    const column = this.group ?? this.columns.find(({ name, sort }) => (sort ?? name) === own.replace(/^-/, ''))
    if (column?.sort === false) return undefined
    return column && (own === `-${column.sort ?? column.name}` ? `-${column.id}` : column.id)
  }

  /** The ids of the columns that a viewer can sort by. */
  get sortable(): string[] {
    return this.columns.flatMap(({ id, sort }) => (sort === false ? [] : id))
  }

  /** `sort` is a column's id, with `-` before it for the greatest first. */
  async rows(sort: string | undefined): Promise<Listing<AnyRow>> {
    const { group, columns } = this
    const termOf = ({ name, sort }: Facts): string => sort || name
    const column = columns.find(({ id }) => id === sort?.replace(/^-/, ''))
    const asked = column ? [(sort === column.id ? '' : '-') + termOf(column)] : []
    if (!group && !column) return this.#source.rows(columns)
    const all = [...asked, ...this.#source.sorts]
    const isGroup = (one: string): boolean => group !== undefined && one.replace(/^-/, '') === termOf(group)
    const first = groupingOf(group).map((key) => (key === group && all.find(isGroup)) || termOf(key))
    return this.#source.rows(columns, [...first, ...all.filter((one) => !isGroup(one))])
  }

  /** The same for the rows that share a subtotal. */
  groupKey(ctx: WorkContext, row: AnyRow): string {
    const { group } = this
    if (!group) return ''
    if (group.identity?.length)
      return groupingOf(group)
        .map((key) => keyOf(valueIn(row, key)))
        .join('\0')
    return group.isPeriod ? textOf(ctx, group, valueIn(row, group)) : keyOf(sortValue(row, group))
  }

  /** The totals of all rows, and of the groups that these rows are in, by `groupKey`. */
  async totals(ctx: WorkContext, members: readonly AnyRow[]): Promise<{ all: Sums; byGroup: Map<string, Sums> }> {
    const totalled = this.columns.filter(({ total }) => total)
    const { query } = this.#source
    const { group } = this
    const groupsByEquality = !group || group.identity?.length || !(group.isPeriod || group.caseless)
    if (query && groupsByEquality && totalled.every(({ sort }) => sort)) {
      const figures = Object.fromEntries(totalled.map(({ total, sort }, at) => [`t${at}`, { [total as string]: sort }]))
      const sumsOf = (row: AnyRow): Sums => new Map(totalled.map(({ id }, at) => [id, row[`t${at}`]]))
      const keys = groupingOf(group)
      const [lead] = keys
      const keyOfGroup = (row: AnyRow): string => keys.map((_key, at) => keyOf(row[`k${at}`])).join('\0')
      const found = lead
        ? await query
            .groupBy(Object.fromEntries(keys.map(({ sort }, at) => [`k${at}`, sort])))
            .aggregate(figures)
            .having({ k0: { in: members.map((row) => valueIn(row, lead)) } })
            .all()
        : []
      return {
        all: sumsOf(await query.aggregate(figures)),
        byGroup: new Map(found.map((row) => [keyOfGroup(row), sumsOf(row)])),
      }
    }
    const all = new Summer(totalled)
    const summers = new Map(members.map((row) => [this.groupKey(ctx, row), new Summer(totalled)]))
    for await (const row of (await this.#source.rows(this.columns)).stream()) {
      all.add(row)
      if (group) summers.get(this.groupKey(ctx, row))?.add(row)
    }
    return { all: all.sums, byGroup: new Map([...summers].map(([key, { sums }]) => [key, sums])) }
  }
}

/** How a column's total reads. A count is a plain number, and an average has the places of what it is the average of. */
function totalFacts(column: Column, value: unknown): Facts {
  if (column.total === 'count') return { ...named(column.name), format: 'number' }
  if (column.total === 'min' || column.total === 'max') return column
  const places = typeof value === 'string' ? (value.split('.')[1]?.length ?? 0) : 0
  const digits =
    column.digits ?? (column.total === 'avg' && column.format !== 'percent' ? Math.max(places - 4, 2) : undefined)
  return { ...column, text: undefined, digits }
}

/** A total as text, with the word that keeps any but a sum from being taken for one. */
export function totalText(ctx: WorkContext, column: Column, sums: Sums): { kind: string; text: string } {
  const value = sums.get(column.id) ?? null
  const text = textOf(ctx, totalFacts(column, value), value)
  const kinds = { sum: '', avg: ctx.t('Average'), min: ctx.t('Least'), max: ctx.t('Greatest'), count: ctx.t('Count') }
  return { kind: column.total && text ? kinds[column.total] : '', text }
}
