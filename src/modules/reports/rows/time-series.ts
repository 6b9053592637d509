import { message } from '../../../core/message.ts'
import type { Flat } from '../../../core/objects.ts'
import { refuseUnknownOptions } from '../../../core/options.ts'
import { startOfDayIn, wallClock } from '../../../core/time-zone.ts'
import type { DateRange } from '../../../fields/kinds/date-range.ts'
import type { AnyModel } from '../../../model/model.ts'
import type { Listing } from '../../../model/paging/listing.ts'
import type { Query } from '../../../model/query/query.ts'
import { termAt } from '../../../model/query/term.ts'
import type { Path } from '../../../model/query-types.ts'
import { outlineOf } from '../../../model/reflect/listings.ts'
import type { AnyQuery } from '../../../model/reflect/rows.ts'
import type { AnyRow, Mode } from '../../../model/row-types.ts'
import { PERIODS } from '../../../model/summary/buckets.ts'
import type { Aggregates, Figures } from '../../../model/summary/types.ts'
import type { Period } from '../../../sql/grammar.ts'
import { isNumeric } from '../../../ui/value-format.ts'
import type { WorkContext } from '../../../work/context.ts'
import { invalidReport, TooLarge } from '../errors.ts'
import { type Facts, formatOfPeriod, named, valueIn } from './facts.ts'
import type { NameIn } from './names.ts'
import { RecordSet } from './record-set.ts'
import { columnsOf, type Rows, sourceOf } from './source.ts'
import { Tally, TOTALS, type TotalName } from './totals.ts'

const MOST_PERIODS = 10_000
const PERIOD_LABELS = { day: message('Day'), week: message('Week'), month: message('Month'), year: message('Year') }

export interface TimeSeriesOptions<Name extends string, F> {
  /** The date or instant that says when a row is. */
  readonly of: Name
  /** Weeks start on Monday. */
  readonly by: Period
  /** The days to cover. Default: from the first row to the last. */
  readonly range?: DateRange | null | undefined
  /** What to work out for each period, as for `aggregate()`. */
  readonly figures: F
}

type LooseFigures<Name> = Readonly<
  Record<string, { readonly [T in TotalName]?: T extends 'count' ? Name | '*' : Name }>
>

/**
 * Keeps the rows whose date or instant lies within these days, as the viewer's clocks count them. Without a range, all.
 *
 * @example during(ctx, ctx.db(Ticket), 'createdAt', filters.period)
 */
export function during<M extends AnyModel, R, As extends Mode>(
  ctx: WorkContext,
  query: Query<M, R, As>,
  path: NoInfer<Path<M>>,
  range: DateRange | null | undefined,
): Query<M, R, As> {
  const outline = outlineOf(query)
  const kind = outline.is === 'rows' ? termAt(outline.spec.table, path).kind.name : undefined
  if (kind !== 'date' && kind !== 'instant')
    throw invalidReport(`"${path}" is not a date or an instant of a model's query.`)
  if (!range) return query
  const { from, to } = range
  const test =
    kind === 'date'
      ? { between: [from, to] }
      : { gte: startOfDayIn(ctx.timeZone, from), ...(to < '9999-12-31' && { lt: startOfDayIn(ctx.timeZone, to, 1) }) }
  return query.where(path.split('.').reduceRight<object>((inner, name) => ({ [name]: inner }), test) as never)
}

function startOf(period: Period, day: string): string {
  if (period === 'year' || period === 'month') return `${day.slice(0, period === 'year' ? 4 : 7)}-01-01`.slice(0, 10)
  const date = new Date(day)
  if (period === 'week') date.setUTCDate(date.getUTCDate() - ((date.getUTCDay() + 6) % 7))
  return date.toISOString().slice(0, 10)
}

function periodsBetween(period: Period, from: string, to: string): string[] {
  const all: string[] = []
  for (const date = new Date(startOf(period, from)); date <= new Date(to); ) {
    if (all.push(date.toISOString().slice(0, 10)) > MOST_PERIODS)
      throw new TooLarge(
        message('A time series can have at most {max} periods. Narrow the filters.', { max: MOST_PERIODS }),
      )
    if (period === 'day' || period === 'week') date.setUTCDate(date.getUTCDate() + (period === 'day' ? 1 : 7))
    else date.setUTCMonth(date.getUTCMonth() + (period === 'month' ? 1 : 12))
  }
  return all
}

type Options = TimeSeriesOptions<string, Readonly<Record<string, object>>>

interface Found {
  readonly byPeriod: Map<string, AnyRow>
  readonly columns: readonly Facts[]
  readonly isFromSql: boolean
  /** Figures that show how a zero is spelt. */
  readonly sample: AnyRow | undefined
}

async function groupedInSql(ctx: WorkContext, query: AnyQuery, { of, by, range, figures }: Options): Promise<Found> {
  const rows = during(ctx, query as never, of as never, range) as unknown as AnyQuery
  const groups = rows.groupBy({ period: { [by]: of, timeZone: ctx.timeZone } }).aggregate(figures)
  const columns = await columnsOf(await sourceOf(groups as unknown as Listing<AnyRow>), Object.keys(figures))
  const found = await groups
    .having({ period: { isNull: false } })
    .limit(MOST_PERIODS + 1)
    .all()
  const sample = found[0] ?? (await rows.aggregate(figures))
  return { byPeriod: new Map(found.map((row) => [row.period as string, row])), columns, isFromSql: false, sample }
}

function dayOf(ctx: WorkContext, value: unknown, name: string): string {
  if (value instanceof Date) return wallClock(value, ctx.timeZone).slice(0, 10)
  if (typeof value === 'string' && /^\d{4}-\d\d-\d\d$/.test(value)) return value
  throw invalidReport(
    `"${name}" holds ${JSON.stringify(String(value).slice(0, 40))}, which is neither a date nor an instant.`,
    'For SQL, say what it is with .as().',
  )
}

async function groupedHere(ctx: WorkContext, rows: Rows<unknown>, { of, by, range, figures }: Options): Promise<Found> {
  const source = await sourceOf(rows)
  const [when] = (await columnsOf(source, [of])) as [Facts]
  const wanted: { total: TotalName; input: Facts | undefined; facts: Facts }[] = []
  for (const [name, figure] of Object.entries(figures)) {
    refuseUnknownOptions(`The figure "${name}"`, figure, TOTALS)
    const [total = 'count', path = '*'] = (Object.entries(figure)[0] ?? []) as [TotalName?, string?]
    const input = path === '*' ? undefined : await source.column(path)
    const { format, currency, unit, digits } =
      total === 'count' || !input || input.format === 'text' ? ({ format: 'number' } as Facts) : input
    wanted.push({ total, input, facts: { ...named(name), format, currency, unit, digits } })
  }
  const tallies = new Map<string, Tally[]>()
  for await (const row of (await source.rows([when])).stream()) {
    const value = valueIn(row, when)
    const day = value === null ? undefined : dayOf(ctx, value, of)
    if (!day || (range && (day < range.from || day > range.to))) continue
    const own = tallies.get(startOf(by, day)) ?? wanted.map(({ total, facts }) => new Tally(total, isNumeric(facts)))
    tallies.set(startOf(by, day), own)
    for (const [at, { input }] of wanted.entries()) own[at]?.add(input ? valueIn(row, input) : 1)
  }
  const rowOf = (own: Tally[]): AnyRow =>
    Object.fromEntries(wanted.map(({ facts }, at) => [facts.name, own[at]?.value]))
  const byPeriod = new Map([...tallies].map(([period, own]) => [period, rowOf(own)]))
  const [sample] = byPeriod.values()
  return { byPeriod, columns: wanted.map(({ facts }) => facts), isFromSql: source.isFromSql, sample }
}

/** Spelt like the other values of its column. */
function zeroLike(sample: unknown): unknown {
  if (typeof sample === 'string') return sample.replace(/^-?\d+/, '0').replace(/\d/g, '0')
  return typeof sample === 'bigint' ? 0n : 0
}

/**
 * One row for each day, week, month or year, in the viewer's time zone. `period` holds its first day. In a period without
 * rows, counts and sums are zero and other figures are empty.
 *
 * @example await timeSeries(ctx, invoices, { of: 'issued', by: 'month', range, figures: { total: { sum: 'total' } } })
 */
export function timeSeries<M extends AnyModel, R, As extends Mode, const F extends Aggregates<M>>(
  ctx: WorkContext,
  rows: Query<M, R, As>,
  options: TimeSeriesOptions<NoInfer<Path<M>>, F>,
): Promise<RecordSet<Flat<{ period: string } & Figures<M, F>>>>
export function timeSeries<Given extends Rows<unknown>, const F extends LooseFigures<NameIn<Given>>>(
  ctx: WorkContext,
  rows: Given,
  options: TimeSeriesOptions<NoInfer<NameIn<Given>>, F>,
): Promise<RecordSet<Flat<{ period: string } & { -readonly [Name in keyof F]: string | number | null }>>>
export async function timeSeries(ctx: WorkContext, rows: Rows<unknown>, options: Options): Promise<unknown> {
  refuseUnknownOptions('timeSeries()', options, ['of', 'by', 'range', 'figures'])
  const { by, range, figures } = options
  refuseUnknownOptions('"by" of timeSeries()', { [by]: true }, PERIODS)
  if (Object.hasOwn(figures, 'period')) throw invalidReport('A figure of a time series cannot be named "period".')
  const covered = range && periodsBetween(by, range.from, range.to)
  const given = await (typeof rows === 'function' ? rows() : rows)
  const { query } = 'where' in given ? await sourceOf(given) : {}
  const { byPeriod, columns, isFromSql, sample } = await (query
    ? groupedInSql(ctx, query, options)
    : groupedHere(ctx, given, options))

  const found = [...byPeriod.keys()].sort()
  const periods = covered ?? (found[0] ? periodsBetween(by, found[0], found.at(-1) as string) : [])
  const adds = (name: string): boolean => ['sum', 'count'].some((total) => total in (figures[name] as object))
  const empty = Object.fromEntries(
    columns.map(({ name }) => [
      name,
      adds(name) || 'countDistinct' in (figures[name] as object) ? zeroLike(sample?.[name]) : null,
    ]),
  )
  return new RecordSet(
    periods.map((period) => ({ period, ...(byPeriod.get(period) ?? empty) })),
    [
      { name: 'period', label: (reader) => reader.t(PERIOD_LABELS[by]), ...formatOfPeriod(by) },
      ...columns.map((facts) => ({ ...facts, total: adds(facts.name) ? ('sum' as const) : undefined })),
    ],
    isFromSql,
  )
}
