import { PurlinError } from '../core/errors.ts'
import { inEnglish, type Message, message } from '../core/message.ts'
import type { ExportDocument, ExportTable } from './document.ts'

/** The format that was asked for cannot hold the document. A 422, whose page gives the reason. */
export class Unexportable extends PurlinError<'unexportable'> {
  constructor(brief: Message) {
    super('unexportable', inEnglish(brief), { status: 422, brief })
  }
}

/** For the formats that hold nothing but tables. */
export function tablesOf({ parts }: ExportDocument): [ExportTable, ...ExportTable[]] {
  const [first, ...others] = parts.flatMap((part) => ('table' in part ? part.table : []))
  if (!first) throw new Unexportable(message('There is no table to export. Choose PDF.'))
  return [first, ...others]
}

/** How much text is gathered before it is passed on. */
const PIECE = 32_000

/**
 * A table as text, without its rows of sums. Nothing is given before the first rows are read, so a query that fails
 * at once still ends in an error page.
 */
export async function* tableText(
  table: ExportTable,
  start: string,
  rowText: (values: readonly unknown[], index: number) => string,
  end: string,
): AsyncGenerator<string> {
  let text = start
  let index = 0
  for await (const { values, sums } of table.rows()) {
    if (sums) continue
    text += rowText(values, index++)
    if (text.length < PIECE) continue
    yield text
    text = ''
  }
  yield text + end
}
