import { setImmediate } from 'node:timers/promises'
import { type Message, message } from '../core/message.ts'
import { columnLetter, type Sheet, type SheetRow, textOf } from '../tabular/sheet.ts'
import type { Entry } from './changes.ts'
import type { PreviewOptions } from './options.ts'
import { type ImportProblem, MOST_PROBLEMS, quoted, type Tally } from './report.ts'
import { type Plan, Writer } from './writer.ts'

const BATCH_ROWS = 250
const BATCH_CHARACTERS = 1_000_000
const SAMPLE_ROWS = 10

async function* batchesOf(sheet: Sheet, size: number, first: number): AsyncGenerator<SheetRow[]> {
  const batch: SheetRow[] = []
  let [characters, count] = [0, 0]
  for await (const row of sheet.rows()) {
    for (const cell of row.cells) characters += textOf(cell).length
    batch.push(row)
    if (++count === first) break
    if (batch.length < size && characters < BATCH_CHARACTERS) continue
    yield batch.splice(0)
    characters = 0
  }
  if (batch.length > 0) yield batch
}

/** What is wrong with a row whatever its cells hold. */
function shapeProblem({ format, headers }: Sheet, { cells }: SheetRow): Message | undefined {
  if (format.type === 'csv' && cells.length < headers.length) {
    const counts = { count: cells.length, expected: headers.length }
    return message('This row ends after column {count} of {expected}. Add what is missing, or remove the row.', counts)
  }
  const isHeader = headers.length > 1 && headers.every((header, at) => header === textOf(cells[at]).trim())
  return isHeader ? message('This row repeats the header. Remove it.') : undefined
}

/** A cell that no column takes would be lost. In CSV it is often the rest of a text that has a separator in it. */
function shapeProblems(sheet: Sheet, row: SheetRow, { columns }: Tally): Entry['problems'] {
  const problem = shapeProblem(sheet, row)
  if (problem) return [{ message: problem }]
  const index = row.cells.findIndex((cell, at) => columns[at]?.target === undefined && textOf(cell).trim() !== '')
  if (index < 0) return []
  const stray = message('This cell has no header. Check the row for a stray separator, or leave the column out.')
  return [{ index, message: stray, option: 'columns' }]
}

function located(
  entry: Entry,
  { columns, info }: Plan,
  { headers }: Sheet,
  t: (text: string) => string,
): ImportProblem[] {
  const placed = entry.problems
    .map((one) => ({ ...one, index: one.index ?? columns.find(({ target }) => target.property === one.field)?.index }))
    .sort((one, other) => (one.index ?? -1) - (other.index ?? -1))
  return placed.map(({ field, index, message: text, option }) => {
    const row = entry.number
    if (index !== undefined)
      return {
        row,
        column: columnLetter(index),
        header: headers[index],
        text: quoted(textOf(entry.cells[index])),
        message: text,
        option,
      }
    const label = info.fields.find(({ name }) => name === field)?.label
    return { row, header: label ? t(label) : field, message: text }
  })
}

/** Writes the rows of a file, and notes in the tally what becomes of them. It must run in a transaction. */
export async function pour(
  sheet: Sheet,
  plan: Plan,
  tally: Tally,
  options: PreviewOptions,
  t: (text: string) => string,
): Promise<void> {
  const { columns } = plan
  const total = Math.min(tally.total, options.first ?? Infinity)
  const writer = new Writer(plan)
  // A row may name the one before it as its parent.
  const size = columns.some(({ looksBack }) => looksBack) ? 1 : BATCH_ROWS
  let done = 0
  await options.onProgress?.({ done, total })
  for await (const rows of batchesOf(sheet, size, total)) {
    const read: unknown[][] = []
    for (const column of columns) read.push(await column.read(rows.map(({ cells }) => cells[column.index] ?? '')))
    const entries = rows.map(
      (row, at): Entry => ({
        ...row,
        values: read.map((values) => values[at]),
        problems: shapeProblems(sheet, row, tally),
      }),
    )
    const outcomes = await writer.write(entries)
    for (const [at, entry] of entries.entries()) {
      const outcome = entry.problems.length > 0 ? 'failed' : (outcomes[at] ?? 'unchanged')
      if (outcome === 'failed') tally.problems.push(...located(entry, plan, sheet, t))
      else tally[outcome]++
      if (tally.sample.length < SAMPLE_ROWS) {
        const cells = tally.columns.map((_, index) => quoted(textOf(entry.cells[index])))
        for (const [place, column] of columns.entries())
          cells[column.index] = column.shown(entry.cells[column.index] ?? '', entry.values[place])
        tally.sample.push({ row: entry.number, outcome, cells })
      }
      if (tally.problems.length >= MOST_PROBLEMS) return void tally.problems.splice(MOST_PROBLEMS)
    }
    done += rows.length
    await options.onProgress?.({ done, total })
    // SQLite never waits, so without this pause the server would answer nobody meanwhile.
    await setImmediate()
  }
}
