import type { Table } from '../model/schema/table.ts'
import type { FoundColumn, FoundTable } from '../sql/catalog.ts'
import type { Connection } from '../sql/connection.ts'
import type { ColumnShape, TableShape } from '../sql/ddl.ts'
import { columnDifferences } from './drift-columns.ts'
import { replay } from './history.ts'
import { type Layout, sameNames, shapeOf, type TableLayout } from './layout.ts'
import { tableLayout } from './model-layout.ts'
import { Ledger } from './run/ledger.ts'
import { reading } from './session.ts'
import { columnsOf } from './steps/describe.ts'

/** One way in which a database is not what the app takes it to be. */
export interface Drift {
  readonly problem: string
  readonly fix: string
}

const CHANGE_MODEL = 'Change the model to match. "purlin inspect URL --dry-run" shows what the database holds.'
const UNDO = 'That was done outside migrations. Undo it in the database; to keep it, then change the model and migrate.'

function isStranger(column: FoundColumn, known: readonly Pick<ColumnShape, 'name'>[]): boolean {
  return !known.some(({ name }) => name === column.name)
}

/** What every model relies on. Of a table that Purlin did not make, a model may know only some columns. */
function* columnProblems(found: FoundTable, layout: TableLayout, isOwn: boolean, writes: boolean): Iterable<string> {
  for (const column of layout.columns) {
    const real = found.columns.find(({ name }) => name === column.name)
    const place = `${found.name}.${column.name}`
    const isStandIn = found.key.length === 0 && layout.key.includes(column.name)
    if (!real) yield `The database has no column ${place}.`
    else
      for (const fact of columnDifferences(isStandIn ? { ...real, optional: false } : real, column, { isOwn, writes }))
        yield `${place} ${fact}.`
  }
  for (const column of found.columns.filter((real) => isStranger(real, layout.columns))) {
    const blocks = writes && !column.optional && !column.default && !column.generated && !column.increment
    if (blocks) yield `${found.name}.${column.name} is required but unknown to the app, which cannot create rows there.`
    else if (isOwn) yield `The database has a column ${found.name}.${column.name} that no migration made.`
  }
}

/** Indexes that were added by hand do no harm, and are not reported. */
function* constraintProblems(found: FoundTable, shape: TableShape, declared: TableLayout): Iterable<string> {
  if (!sameNames(found.key, shape.key))
    yield `The key of ${found.name} is (${found.key.join(', ')}) in the database, not (${shape.key.join(', ')}).`
  for (const { columns, unique } of declared.adopted ? declared.indexes : shape.indexes) {
    if (!found.indexes.some((index) => index.plain && (index.unique || !unique) && sameNames(index.columns, columns)))
      yield `The database lacks the ${unique ? 'unique ' : ''}index on ${columnsOf(found.name, columns)}.`
  }
  for (const { columns, to, onDelete } of shape.foreignKeys) {
    const real = found.foreignKeys.find((key) => key.to === to && sameNames(key.columns.toSorted(), columns.toSorted()))
    const subject = `foreign key from ${columnsOf(found.name, columns)} to ${to}`
    // A ref cannot state every rule that an adopted table may have, and then states none.
    const isUnstated = declared.adopted && onDelete === 'restrict' && real?.onDelete !== 'cascade'
    if (!real) yield `The database lacks the ${subject}.`
    else if (real.onDelete !== onDelete && !isUnstated)
      yield `The ${subject} has the delete rule ${real.onDelete}, not ${onDelete}.`
  }
}

function* migratedProblems(found: FoundTable, table: TableLayout, layout: Layout, prefix: string): Iterable<string> {
  yield* columnProblems(found, table, !table.adopted, true)
  yield* constraintProblems(found, shapeOf(table, layout, prefix), table)
}

/** What no migration sees: generated columns, and the values of an enumeration. */
function* modelDrift(found: FoundTable, table: Table): Iterable<Drift> {
  for (const { sqlName, field, kind } of table.columns) {
    const real = found.columns.find(({ name }) => name === sqlName)
    const place = `${found.name}.${sqlName}`
    if (!real && field.settings.generated) yield { problem: `The database has no column ${place}.`, fix: CHANGE_MODEL }
    const offered = kind.limits.choices?.map(({ value }) => value)
    if (offered && real?.choices && !sameNames(offered.toSorted(), real.choices.toSorted())) {
      const problem = `${place} takes ${real.choices.join(', ')} in the database, but its field offers ${offered.join(', ')}.`
      yield { problem, fix: "Change the field's choices, or the type in the database." }
    }
  }
}

/** Compares the real tables with what the applied migrations made, and with the unmanaged models. */
export async function findDrift(connection: Connection, tables: readonly Table[]): Promise<Drift[]> {
  const { tablePrefix } = connection.settings
  const real = new Map((await connection.dialect.introspect(reading(connection).run)).map((one) => [one.name, one]))
  const { entries, unfinished } = await Ledger.read(connection, [])
  // Halfway through a migration, no layout says what the tables should be.
  const applied: Layout = unfinished ? new Map() : replay(entries)
  const drift: Drift[] = []
  function compare(name: string, fix: string, problems: (found: FoundTable) => Iterable<string>): void {
    const found = real.get(name)
    const broken = found?.problem && [`"${name}" cannot be read. ${found.problem}`]
    for (const problem of found ? broken || problems(found) : [`The database has no table "${name}".`])
      drift.push({ problem, fix })
  }

  for (const table of applied.values()) {
    if (tables.some(({ baseName, managed }) => baseName === table.name && !managed)) continue
    compare(tablePrefix + table.name, UNDO, (found) => migratedProblems(found, table, applied, tablePrefix))
  }
  for (const table of tables) {
    const writes = !table.model.options.readOnly
    if (!table.managed)
      compare(table.sqlName, CHANGE_MODEL, (found) => columnProblems(found, tableLayout(table), false, writes))
    const found = real.get(table.sqlName)
    if (found) drift.push(...modelDrift(found, table))
  }
  return drift
}
