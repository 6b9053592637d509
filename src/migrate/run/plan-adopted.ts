import { PurlinError } from '../../core/errors.ts'
import type { FoundTable } from '../../sql/catalog.ts'
import type { TableShape } from '../../sql/ddl.ts'
import { type ForeignKey, sameNames, type TableLayout } from '../layout.ts'
import type { Session } from '../session.ts'
import type { Action, LateSql, Plan, Planner } from './planner.ts'

async function lookUp({ connection, run }: Session, name: string): Promise<FoundTable | undefined> {
  return (await connection.dialect.introspect(run, name))[0]
}

function mismatch(problem: string): PurlinError {
  return new PurlinError('table_mismatch', problem, { fix: 'See all that differs with: purlin check' })
}

/** A database would drop or narrow such an index along with the column, and say nothing. */
function refuseLostIndex(found: FoundTable, before: TableShape, after: TableShape): void {
  const has = ({ columns }: TableShape, name: string): boolean => columns.some((column) => column.name === name)
  for (const index of found.indexes.filter(({ plain }) => !plain)) {
    const lost = index.columns.find((name) => has(before, name) && !has(after, name))
    if (lost === undefined) continue
    throw new PurlinError(
      'table_mismatch',
      `The index ${index.name}, which no model declares, uses ${found.name}.${lost}.`,
      {
        fix: 'Drop it by hand, and make it again afterwards if it is still wanted.',
      },
    )
  }
}

/** The checks that would go if a column were replaced. */
export async function checksOn(session: Session, table: TableShape, column: string): Promise<readonly string[]> {
  return (await lookUp(session, table.name))?.columns.find(({ name }) => name === column)?.checks ?? []
}

/** Changes a table whose constraints and exact types are known only to the database. */
export function alterAsFound(before: TableShape, after: TableShape): LateSql {
  return {
    shown: `-- Purlin writes the change to ${before.name} here, from the definition that the database has for it.`,
    async statements(session) {
      const found = await lookUp(session, before.name)
      if (!found) throw mismatch(`The database has no table "${before.name}".`)
      refuseLostIndex(found, before, after)
      return session.connection.dialect.alterFound(session.run, found, before, after)
    },
  }
}

/** Its foreign keys come afterwards, since their columns may have to take the exact types of their targets. */
export function createBesideAdopted(planner: Planner, table: TableLayout): Action[] {
  const bare = { ...table, foreignKeys: [] }
  return [...planner.ddl.createTable(planner.shape(bare)), ...planner.alter(bare, table)]
}

export function planAdoptedKey(planner: Planner, key: ForeignKey, before: TableLayout, after: TableLayout): Plan {
  const shape = planner.shape(before)
  const addition = alterAsFound(shape, planner.shape(after))
  async function statements(session: Session): Promise<readonly string[]> {
    const present = (await lookUp(session, shape.name))?.foreignKeys ?? []
    const isThere = present.some(({ columns }) => sameNames(columns.toSorted(), key.columns.toSorted()))
    return isThere ? [] : addition.statements(session)
  }
  return { actions: [{ statements, shown: '-- Purlin adds this foreign key here, unless the database has it.' }] }
}

/** A table that is there is left exactly as it is. A new database gets it made. */
export function planAdoption(planner: Planner, table: TableLayout): Plan {
  const shape = planner.shape(table)
  async function statements(session: Session): Promise<string[]> {
    const found = await lookUp(session, shape.name)
    if (!found) return planner.ddl.createTable(shape)
    if (found.view) throw mismatch(`"${shape.name}" is a view, which migrations cannot take over.`)
    const missing = shape.columns.find(({ name }) => !found.columns.some((column) => column.name === name))
    if (missing) throw mismatch(`The table "${shape.name}" has no column "${missing.name}".`)
    return []
  }
  return { actions: [{ statements, shown: `-- Purlin makes ${shape.name} here, unless the database has it.` }] }
}
