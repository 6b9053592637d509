import { snakeCase } from '../../core/names.ts'
import type { FoundColumn, FoundTable } from '../../sql/catalog.ts'
import { DatabaseError } from '../../sql/database-error.ts'
import { LONGEST_NAME } from '../../sql/names.ts'
import type { Session } from '../session.ts'
import type { Note } from './plan.ts'
import { readColumn } from './read-column.ts'
import type { Reading } from './reading.ts'
import { couldBeKey, type Sample, sampleTable } from './sample.ts'

export interface SurveyedColumn extends FoundColumn {
  readonly reading: Reading
}

/** A table with the columns that fields can hold, and with the key that its model is to have. */
export interface Survey {
  readonly found: FoundTable
  readonly columns: readonly SurveyedColumn[]
  readonly key: readonly string[]
}

function isTooLong(name: string): boolean {
  return Buffer.byteLength(name) > LONGEST_NAME
}

function readColumns(table: FoundTable, sample: Sample, notes: Note[]): SurveyedColumn[] {
  const joining = [table.key, ...table.foreignKeys.map(({ columns }) => columns)].flat()
  const indexed = [...joining, ...table.indexes.flatMap(({ plain, columns }) => (plain ? columns : []))]
  return table.columns.flatMap((column) => {
    const { name, declared } = column
    const note = (text: string): unknown => notes.push({ place: `${table.name}.${name}`, text })
    const use = { joins: joining.includes(name), isIndexed: indexed.includes(name) }
    const reading = isTooLong(name) ? undefined : readColumn(column, sample.get(column) ?? [], use)
    if (reading?.note) note(reading.note)
    if (reading) return { ...column, reading }
    const cause = isTooLong(name) ? `its name is over ${LONGEST_NAME} bytes` : `no field holds its values (${declared})`
    const isNeeded = !column.optional && !column.default && !column.generated && !table.view
    note(`is left out: ${cause}.${isNeeded ? ' It is required, so the model cannot create rows.' : ''}`)
    return []
  })
}

/** The primary key, or else what can stand in for one. */
async function chooseKey(
  session: Session,
  table: FoundTable,
  columns: readonly SurveyedColumn[],
  sample: Sample,
): Promise<readonly string[]> {
  // Two timestamps within one millisecond read the same, and a write to one row would reach both.
  const usable = columns.filter(
    ({ reading, generated }) =>
      !generated && !['float', 'json'].includes(reading.kind) && reading.storedAs !== 'microseconds',
  )
  const among = (some: readonly SurveyedColumn[], names: readonly string[]): boolean =>
    names.length > 0 && names.every((name) => some.some((column) => column.name === name))
  if (among(usable, table.key)) return table.key
  const required = usable.filter(({ optional }) => !optional)
  const index = table.indexes.find(({ unique, plain, columns }) => unique && plain && among(required, columns))
  if (index) return index.columns
  const linked = [...new Set(table.foreignKeys.flatMap((key) => key.columns))]
  const isLink = table.foreignKeys.length === 2 && linked.length === table.columns.length
  const ids = table.columns.filter((column) => snakeCase(column.name) === 'id' && sample.get(column)?.length)
  const hope = isLink ? linked : table.view ? ids.map(({ name }) => name) : []
  return among(usable, hope) && (await couldBeKey(session, table.name, hope)) ? hope : []
}

/** Gives nothing, and says why, for a table of which no model can be made. */
export async function surveyTable(session: Session, found: FoundTable, notes: Note[]): Promise<Survey | undefined> {
  function leaveOut(cause: string): undefined {
    notes.push({ place: found.name, text: `is left out: ${cause}` })
  }
  if (found.problem) return leaveOut(found.problem)
  if (isTooLong(found.name)) return leaveOut(`its name is over ${LONGEST_NAME} bytes.`)
  if (found.columns.length === 0) return leaveOut('none of its columns can be read.')
  try {
    const sample = await sampleTable(session, found)
    const columns = readColumns(found, sample, notes)
    if (!columns.some(({ reading }) => reading.kind !== 'json')) return leaveOut('it has no column to sort rows by.')
    return { found, columns, key: await chooseKey(session, found, columns, sample) }
  } catch (error) {
    if (!(error instanceof DatabaseError) || error.code.startsWith('connection_')) throw error
    return leaveOut(error.message)
  }
}
