import type { ChartData } from '../charts/chart.ts'
import type { ValueFormat } from '../ui/value-format.ts'
import type { WorkContext } from '../work/context.ts'

export const EXPORT_FORMATS = ['csv', 'xlsx', 'pdf', 'json', 'xml'] as const

export type ExportFormat = (typeof EXPORT_FORMATS)[number]

export interface ExportColumn extends ValueFormat {
  /** Unique in its table. JSON and XML use it. */
  readonly name: string
  /** Already translated. */
  readonly label: string
  readonly align?: 'start' | 'center' | 'end' | undefined
  /** Its numbers are neither grouped nor rounded in a workbook, as suits an id, a year or a coordinate. */
  readonly bare?: boolean | undefined
  /** How a person reads a value, where that is not how it is stored, as with a choice. The PDF uses it. */
  readonly text?: ((value: unknown) => string) | undefined
}

export interface ExportRow {
  /** One for each column, as a row holds them: a decimal or a date as text, an instant as a `Date`, nothing as `null`. */
  readonly values: readonly unknown[]
  /** Only the PDF has these rows, so that in the other formats a column's sum counts each value once. `texts` say how their values read. */
  readonly sums?:
    | { readonly of: 'group' | 'all'; readonly label: string; readonly texts?: readonly string[] }
    | undefined
}

export interface ExportTable {
  readonly name: string
  readonly title: string
  readonly columns: readonly ExportColumn[]
  /** The number of rows, without those of sums. It is asked only by a format that has a limit. */
  count(): Promise<number>
  /** Each call reads them anew. */
  rows(): AsyncIterable<ExportRow>
}

/** What an export holds, whatever its format. Only the PDF has the notes and charts, and a CSV file has one table. */
export interface ExportDocument {
  readonly title: string
  /** Lines beneath the title, such as the filters. */
  readonly notes: readonly string[]
  readonly parts: readonly ({ readonly table: ExportTable } | { readonly chart: ChartData })[]
}

/** Writes one format. Whatever it cannot hold, it refuses before it gives the stream of bytes. */
export type Writer = (ctx: WorkContext, document: ExportDocument) => Promise<AsyncIterable<Uint8Array | string>>
