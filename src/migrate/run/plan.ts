import type { Connection } from '../../sql/connection.ts'
import { type Sql, sql } from '../../sql/sql.ts'
import { type Decisions, rowCount } from '../decisions.ts'
import type { ForeignKey, Layout, TableLayout } from '../layout.ts'
import type { Session } from '../session.ts'
import { columnsOf } from '../steps/describe.ts'
import { evolve } from '../steps/evolve.ts'
import { tableIn, withPresentNames } from '../steps/lookup.ts'
import type { Step } from '../steps/types.ts'
import { migrationDb } from './migration-db.ts'
import { createBesideAdopted, planAdoptedKey, planAdoption } from './plan-adopted.ts'
import { planAddColumn, planChangeColumn } from './plan-column.ts'
import { followKey, forgetRows, noteColumnName, noteRelationName, renameModel } from './plan-mentions.ts'
import { type Plan, type PlannedStep, Planner, refuseRows } from './planner.ts'
import { allOf, idList, Rows } from './rows.ts'

/** Works out what each step checks and runs on one connection, starting from these tables. */
export function planSteps(
  connection: Connection,
  start: Layout,
  steps: readonly Step[],
  decisions: Decisions,
  command: string,
): PlannedStep[] {
  let layout = start
  return steps.map((given) => {
    const step = withPresentNames(given, layout)
    const planner = new Planner(connection, layout, decisions, command)
    layout = evolve(layout, step)
    return { step, ...plan(planner, step, layout) }
  })
}

function plan(planner: Planner, step: Step, next: Layout): Plan {
  const { layout, ddl } = planner
  if (step.do === 'data') {
    const work = async (session: Session): Promise<unknown> => step.up?.(migrationDb(session, layout))
    return { actions: [{ work, shown: '-- This step is code, which only Purlin can run.' }] }
  }
  if (step.do === 'renameModel') return { actions: renameModel(planner, step.from, step.to) }
  if (step.do === 'createTable') {
    const table = tableIn(next, step.table)
    if (step.adopt) return planAdoption(planner, table)
    return { actions: table.adopted ? createBesideAdopted(planner, table) : ddl.createTable(planner.shape(table)) }
  }
  if ((step.do === 'dropTable' || step.do === 'dropForeignKey') && step.adopt) return { actions: [] }
  const before = tableIn(layout, step.table)
  if (step.do === 'dropTable') {
    const guard = async (session: Session): Promise<void> => {
      const count = await new Rows(session, before).count()
      if (count > 0) await planner.consent(step, `Dropping the table ${before.name} would lose its ${rowCount(count)}.`)
    }
    return {
      guard,
      asksAbout: [],
      actions: [...ddl.dropTable(planner.shape(before)), ...forgetRows(planner, before)],
    }
  }
  const after = tableIn(next, step.do === 'renameTable' ? step.to : step.table)
  const altering = (guard?: Plan['guard']): Plan => ({ guard, actions: planner.alter(before, after) })
  switch (step.do) {
    case 'renameTable':
      return { actions: [...planner.rename(before, after), ...noteRelationName(planner, before, step.to)] }
    case 'renameColumn':
      return { actions: [...planner.rename(before, after), ...noteColumnName(planner, before, step.name, step.to)] }
    case 'addColumn':
      return planAddColumn(planner, step, before, after)
    case 'changeColumn':
      return planChangeColumn(planner, step, before, after)
    case 'dropColumn': {
      const guard = async (session: Session): Promise<void> => {
        const count = await new Rows(session, before).count(filled([step.name]))
        if (count > 0)
          await planner.consent(
            step,
            `Dropping ${before.name}.${step.name} would lose its value in ${rowCount(count)}.`,
          )
      }
      const actions = [...planner.alter(before, after), ...noteColumnName(planner, before, step.name, null)]
      return { guard, actions, asksAbout: [step.name] }
    }
    case 'changeKey':
      return {
        guard: (session) => refuseDuplicates(session, before, step.key),
        actions: [...planner.alter(before, after), ...followKey(planner, before, after)],
      }
    case 'addIndex':
      return altering(step.unique ? (session) => refuseDuplicates(session, before, step.columns) : undefined)
    case 'addForeignKey':
      if (step.adopt) return planAdoptedKey(planner, step, before, after)
      return altering((session) => refuseOrphans(session, before, step, tableIn(layout, step.to)))
    case 'dropIndex':
    case 'dropForeignKey':
      return altering()
  }
}

function filled(columns: readonly string[]): Sql {
  return allOf(columns.map((name) => sql`${sql.id(name)} is not null`))
}

async function refuseDuplicates(session: Session, table: TableLayout, columns: readonly string[]): Promise<void> {
  const { rows } = await session.run(sql`select sum(copies) from (
    select count(*) as copies from ${new Rows(session, table).name} where ${filled(columns)}
    group by ${idList(columns)} having count(*) > 1) as shared`)
  const count = Number(rows[0]?.[0] ?? 0)
  if (count > 0)
    refuseRows(`${columnsOf(table.name, columns)} must be unique, but ${count} rows share their value with another.`)
}

async function refuseOrphans(
  session: Session,
  table: TableLayout,
  { columns }: ForeignKey,
  target: TableLayout,
): Promise<void> {
  const rows = new Rows(session, table)
  const matches = columns.map(
    (name, at) => sql`${sql.id('purlin_target', target.key[at] ?? '')} = ${rows.name}.${sql.id(name)}`,
  )
  const parent = sql`select 1 from ${new Rows(session, target).name} as purlin_target where ${allOf(matches)}`
  const count = await rows.count(sql`${filled(columns)} and not exists (${parent})`)
  if (count > 0) refuseRows(`${columnsOf(table.name, columns)} names no row of ${target.name} in ${rowCount(count)}.`)
}
