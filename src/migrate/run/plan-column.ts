import type { ColumnShape, Literal } from '../../sql/ddl.ts'
import { sql } from '../../sql/sql.ts'
import { obtainFill, rowCount } from '../decisions.ts'
import { type TableLayout, typeOf } from '../layout.ts'
import type { Session } from '../session.ts'
import { withColumnRenamed } from '../steps/evolve.ts'
import { columnIn } from '../steps/lookup.ts'
import type { StepOf } from '../steps/types.ts'
import { checkLiteral } from '../values.ts'
import { converter } from './convert.ts'
import { checksOn } from './plan-adopted.ts'
import { type Plan, type Planner, type RowWork, refuseRows, rowStatement } from './planner.ts'
import { Rows } from './rows.ts'

/** Holds a column's converted values until the old one is gone. */
const DRAFT = 'purlin_converted'

function withLooseColumn(table: TableLayout, column: ColumnShape): TableLayout {
  return { ...table, columns: [...table.columns, { ...column, optional: true, default: undefined }] }
}

interface Filling extends RowWork {
  /** Makes sure of a value, if `count` finds rows that need one. */
  prepare(count: () => Promise<number>): Promise<void>
}

/** Gives the empty cells of `target` a value: the step's, the column's default, or one that is asked for. */
function filling(
  planner: Planner,
  table: TableLayout,
  column: ColumnShape,
  given: Literal | undefined,
  target = column.name,
): Filling {
  const place = `${table.name}.${column.name}`
  let value = given === undefined ? column.default : checkLiteral(given, column, place)
  const condition = `${planner.connection.grammar.quote(target)} is null`
  const text = (fill: Literal): string =>
    planner.updateText(table, target, planner.ddl.literal(fill, column), condition)
  return {
    shown: value === undefined ? `-- Rows without a value in ${place} need one here.` : text(value),
    work: async ({ run }) => value !== undefined && run(text(value)),
    async prepare(count) {
      const rows = value === undefined ? await count() : 0
      if (rows > 0) value = await obtainFill(planner.decisions, table.name, column, rows, planner.command)
    },
  }
}

export function planAddColumn(
  planner: Planner,
  step: StepOf<'addColumn'>,
  before: TableLayout,
  after: TableLayout,
): Plan {
  const { column, fill, numbered } = step
  if (fill === undefined && !numbered && (column.optional || column.default !== undefined)) {
    return { actions: planner.alter(before, after) }
  }
  const loose = withLooseColumn(before, column)
  const around = (work: RowWork): Plan['actions'] => [
    ...planner.alter(before, loose),
    work,
    ...planner.alter(loose, after),
  ]
  if (!numbered) {
    const values = filling(planner, before, column, fill)
    return {
      guard: (session) => values.prepare(() => new Rows(session, before).count()),
      asksAbout: [column.name],
      actions: around(values),
    }
  }
  async function work(session: Session): Promise<void> {
    const rows = new Rows(session, loose)
    let number = 0
    for await (const row of rows.read([])) await rows.update(row, { [column.name]: ++number })
  }
  return { actions: around({ work, shown: `-- Purlin numbers the rows in ${before.name}.${column.name} here.` }) }
}

export function planChangeColumn(
  planner: Planner,
  step: StepOf<'changeColumn'>,
  before: TableLayout,
  after: TableLayout,
): Plan {
  const { column } = step
  const old = columnIn(before, column.name)
  const isInPlace = keepsSpelling(old, column)
  const values = filling(planner, before, column, step.fill, isInPlace ? column.name : DRAFT)
  const fills = old.optional && !column.optional ? [values] : []
  const plan = isInPlace
    ? planResize(planner, step, before, after, fills)
    : planConversion(planner, step, before, after, fills)
  return {
    actions: plan.actions,
    asksAbout: [column.name, ...(isInPlace ? [] : before.key)],
    async guard(session) {
      await plan.guard?.(session)
      if (fills.length > 0)
        await values.prepare(() => new Rows(session, before).count(sql`${sql.id(old.name)} is null`))
    },
  }
}

/** Whether every database can make the change by itself, and with the same result. */
function keepsSpelling(old: ColumnShape, column: ColumnShape): boolean {
  if (old.type === 'decimal' && column.type === 'decimal') {
    return column.scale >= old.scale && column.precision - column.scale >= old.precision - old.scale
  }
  return old.type === column.type || (old.type === 'integer' && column.type === 'bigint')
}

function lengthLimit(column: ColumnShape): number {
  return ('max' in column ? column.max : undefined) ?? Number.POSITIVE_INFINITY
}

function planResize(
  planner: Planner,
  step: StepOf<'changeColumn'>,
  before: TableLayout,
  after: TableLayout,
  fills: RowWork[],
): Plan {
  const { name, type } = step.column
  const max = lengthLimit(step.column)
  if (max >= lengthLimit(columnIn(before, name))) return { actions: [...fills, ...planner.alter(before, after)] }
  const quoted = planner.connection.grammar.quote(name)
  // The databases disagree on what length() counts, but not on substr().
  const isLonger = `length(substr(${quoted}, ${max + 1})) > 0`
  const cut = rowStatement(planner.updateText(before, name, `substr(${quoted}, 1, ${max})`, isLonger))
  let mayCut = false
  return {
    async guard(session) {
      const count = await new Rows(session, before).count(sql.raw(isLonger))
      if (count === 0) return
      const found = `${before.name}.${name} is longer than ${max} ${type === 'text' ? 'characters' : 'bytes'} in ${rowCount(count)}`
      if (before.key.includes(name)) refuseRows(`${found}, and a key is never cut.`)
      await planner.consent(step, `${found}, where the rest would be cut off.`)
      mayCut = true
    },
    // A script gets the statement only if the migration consents, since nobody is asked.
    actions: [
      {
        work: async (session) => mayCut && cut.work(session),
        shown: step.allowDataLoss ? cut.shown : `-- No value in ${before.name}.${name} may be longer than ${max} here.`,
      },
      ...fills,
      ...planner.alter(before, after),
    ],
  }
}

/** Fills a new column beside the old one, which stays whole until that has worked. */
function planConversion(
  planner: Planner,
  step: StepOf<'changeColumn'>,
  before: TableLayout,
  after: TableLayout,
  fills: RowWork[],
): Plan {
  const { column } = step
  const { name } = column
  const place = `${before.name}.${name}`
  const convert = converter(columnIn(before, name), column)
  const loose = withLooseColumn(before, { ...column, name: DRAFT })
  const swapped = withColumnRenamed(after, name, DRAFT)

  let mayAlter = false

  async function guard(session: Session): Promise<void> {
    const checks = before.adopted ? await checksOn(session, planner.shape(before), name) : []
    if (checks.length > 0)
      await planner.consent(step, `Converting ${place} replaces its column, which would lose: ${checks.join(', ')}.`)
    let [altered, emptied] = [0, 0]
    for await (const row of new Rows(session, before).read([name])) {
      const converted = row[name] === null ? undefined : convert(row[name])
      if (converted?.value === null) emptied++
      else if (converted?.exact === false) altered++
    }
    if (altered + emptied === 0) return
    const found = `${place} has a value that ${typeOf(column)} cannot hold`
    if (emptied > 0 && !column.optional) refuseRows(`${found} in ${rowCount(emptied)}.`)
    if (before.key.includes(name)) refuseRows(`${found} exactly in ${rowCount(altered)}, and a key is never altered.`)
    const fates = [altered > 0 && `${altered} would be cut or rounded`, emptied > 0 && `${emptied} would be emptied`]
    await planner.consent(
      step,
      `${found} exactly in ${rowCount(altered + emptied)}: ${fates.filter(Boolean).join(' and ')}.`,
    )
    mayAlter = true
  }

  async function work(session: Session): Promise<void> {
    const rows = new Rows(session, loose)
    for await (const row of rows.read([name, DRAFT])) {
      const { value, exact } = row[name] === null ? { value: null, exact: true } : convert(row[name])
      if (!exact && !mayAlter) refuseRows(`${place} has just been given a value that ${typeOf(column)} cannot hold.`)
      if (value !== null || row[DRAFT] !== null) await rows.update(row, { [DRAFT]: value })
    }
  }

  return {
    guard,
    actions: [
      ...planner.alter(before, loose),
      { work, shown: `-- Purlin converts each value of ${place} into ${DRAFT} here. Do not go on without that.` },
      ...fills,
      ...planner.alter(loose, swapped),
      ...planner.rename(swapped, after),
    ],
  }
}
