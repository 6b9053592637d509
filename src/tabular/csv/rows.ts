import { CsvError, parse } from 'csv-parse'
import { message } from '../../core/message.ts'
import { isEmpty, LONGEST_ROW, MOST_COLUMNS, rowTooLarge, type SheetRow, Unreadable } from '../sheet.ts'
import { unguarded } from './guard.ts'

function badQuotes(row: number): Unreadable {
  const problem = message(
    'A quotation mark opens a cell here, and none closes it at its end. Inside a cell, double it.',
  )
  return new Unreadable(problem, { row })
}

/** Stray quotation marks are let through, as in `5" nail`. One that has swallowed the next line is not. */
function isRunaway(cell: string, raw: string): boolean {
  return cell.startsWith('"') && /[\r\n]/.test(cell) && !raw.includes(`"${cell.replaceAll('"', '""')}"`)
}

/** The rows that are not empty. The parser is fed by hand, so that the rows before a broken one still arrive. */
export async function* csvRows(
  text: AsyncIterable<string>,
  separator: string,
  trim: boolean,
): AsyncGenerator<SheetRow> {
  const found: SheetRow[] = []
  let number = 0
  function take({ record, raw }: { record: string[]; raw: string }): null {
    number++
    if (record.every(isEmpty)) return null
    if (record.length > MOST_COLUMNS) throw rowTooLarge(number)
    if (record.some((cell) => isRunaway(cell, raw))) throw badQuotes(number)
    found.push({ number, cells: record.map(unguarded) })
    return null
  }
  const parser = parse({
    delimiter: separator,
    record_delimiter: ['\r\n', '\n', '\r'],
    relax_column_count: true,
    relax_quotes: true,
    trim,
    raw: true,
    ignore_last_delimiters: MOST_COLUMNS + 1,
    max_record_size: LONGEST_ROW,
    on_record: take as never,
  }).on('error', () => undefined)

  async function* feed(piece?: string): AsyncGenerator<SheetRow> {
    const error = await new Promise((done) => (piece === undefined ? parser.end(done) : parser.write(piece, done)))
    yield* found.splice(0)
    if (!(error instanceof CsvError)) {
      if (error) throw error
    } else throw error.code === 'CSV_MAX_RECORD_SIZE' ? rowTooLarge(number + 1) : badQuotes(number + 1)
  }
  try {
    for await (const piece of text) yield* feed(piece)
    yield* feed()
  } finally {
    parser.destroy()
  }
}
