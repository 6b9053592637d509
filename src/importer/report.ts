import { PurlinError } from '../core/errors.ts'
import { inEnglish, type Message } from '../core/message.ts'
import type { FileFormat } from '../tabular/sheet.ts'

/** Reading stops after this many. */
export const MOST_PROBLEMS = 100
const LONGEST_QUOTE = 100
const PROBLEMS_IN_MESSAGE = 5

/** One thing that is wrong with a file, a column, a row or a cell. */
export interface ImportProblem {
  /** As a spreadsheet numbers it. */
  readonly row?: number | undefined
  /** The column's letter. */
  readonly column?: string | undefined
  readonly header?: string | undefined
  /** The start of what the cell holds. */
  readonly text?: string | undefined
  readonly message: Message
  /** The option of the import that would settle it. */
  readonly option?: string | undefined
}

export interface ImportColumn {
  readonly letter: string
  readonly header: string
  /** Where it goes, like `title` or `author.email`. Null if it is left out, and undefined if that is not known. */
  readonly target: string | null | undefined
  /** Its first cell that is not empty. */
  readonly example: string
}

/** Somewhere that a column can go. */
export interface ImportTarget {
  readonly name: string
  /** In the visitor's language. */
  readonly label: string
  /** False if a column for it is passed over, as for a computed field. */
  readonly isRead: boolean
}

export type Outcome = 'created' | 'updated' | 'unchanged'

/** One of the first rows, with each cell as it was understood. */
export interface SampleRow {
  readonly row: number
  readonly outcome: Outcome | 'failed'
  readonly cells: readonly string[]
}

/** What an import did or, in a preview or after a problem, would have done. */
export interface ImportReport extends Readonly<Record<Outcome, number>> {
  /** The rows of the file, without its header and empty ones. */
  readonly total: number
  /** At most 100. */
  readonly problems: readonly ImportProblem[]
  /** What was assumed or passed over. */
  readonly notes: readonly Message[]
  /** The fields by which rows were matched. */
  readonly by: readonly string[]
  readonly columns: readonly ImportColumn[]
  readonly targets: readonly ImportTarget[]
  readonly sample: readonly SampleRow[]
  /** As much as was found out. */
  readonly format: Partial<FileFormat>
}

/** A report while it is being written. */
export type Tally = { -readonly [Name in keyof ImportReport]: ImportReport[Name] } & {
  problems: ImportProblem[]
  sample: SampleRow[]
}

export function quoted(text: string): string {
  return text.length > LONGEST_QUOTE ? `${[...text.slice(0, LONGEST_QUOTE)].slice(0, -1).join('')}…` : text
}

/** In English, like `Row 7, column C (Price), "abc": Enter a number.` */
export function describeProblem({ row, column, header, text, message }: ImportProblem): string {
  const place = [row && `row ${row}`, column ? `column ${column}${header ? ` (${header})` : ''}` : header]
  const where = [...place, text && JSON.stringify(text)].filter(Boolean).join(', ')
  return (where && `${where.replace(/^./, (first) => first.toUpperCase())}: `) + inEnglish(message)
}

/** A file was not imported, and nothing has changed. A 422. */
export class ImportFailed extends PurlinError<'import_failed'> {
  readonly report: ImportReport

  constructor(report: ImportReport) {
    const { problems } = report
    const more = problems.length > PROBLEMS_IN_MESSAGE ? ['There are more problems.'] : []
    const lines = ['Nothing was imported.', ...problems.slice(0, PROBLEMS_IN_MESSAGE).map(describeProblem), ...more]
    super('import_failed', lines.join('\n'), { status: 422, brief: problems[0]?.message })
    this.report = report
  }
}
