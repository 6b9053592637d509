import { setImmediate } from 'node:timers/promises'
import PdfDocument from 'pdfkit'
import { shortened } from '../../charts/labels.ts'
import { message } from '../../core/message.ts'
import type { WorkContext } from '../../work/context.ts'
import { hostOf } from '../../work/host.ts'
import type { ExportDocument, ExportTable, Writer } from '../document.ts'
import { Unexportable } from '../tables.ts'
import { readTables, type TextTable } from './cells.ts'
import { chartPages } from './chart.ts'
import { fitsIn } from './columns.ts'
import { Flow, MARGIN, type Page, type Pages } from './flow.ts'
import { COLOURS, Pen } from './pen.ts'
import { PAPERS, type PdfHost } from './settings.ts'
import { tablePages } from './table.ts'
import { typesetterFor } from './typesetter.ts'

const TITLE = { size: 18, bold: true }
const NOTE = { size: 9 }
const FOOTER = { size: 7.5 }
const MOST_NAMED = 20

function* pagesOf(flow: Flow, { title, notes, parts }: ExportDocument, tables: Map<ExportTable, TextTable>): Pages {
  yield* flow.paragraph(title, TITLE)
  flow.skip(3)
  for (const note of notes) yield* flow.paragraph(note, NOTE, COLOURS.soft)
  const unlessRepeated = (own: string): string => (own === title && parts.length === 1 ? '' : own)
  for (const part of parts) {
    const table = 'table' in part && tables.get(part.table)
    if (table) yield* tablePages(flow, table, unlessRepeated(table.title))
    if ('chart' in part) yield* chartPages(flow, part.chart, unlessRepeated(part.chart.title))
  }
  yield flow.turn()
}

function footerOf({ ctx, type, width, height }: Flow, title: string, page: number, pages: number): Page {
  const y = MARGIN + height + 24
  const name = shortened({ widthOf: (text) => type.widthOf(text, FOOTER) }, title, width * 0.7)
  const number = ctx.t('Page {page} of {pages}', { page, pages })
  return [
    ...type.lines(name, FOOTER).map((line) => (pen: Pen) => pen.write(line, MARGIN, y, 'start', COLOURS.soft)),
    ...type.lines(number, FOOTER).map((line) => (pen: Pen) => pen.write(line, MARGIN + width, y, 'end', COLOURS.soft)),
  ]
}

function refuseMissing(missing: ReadonlySet<string>): void {
  if (missing.size === 0) return
  const codeOf = (character: string) => (character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0')
  const named = [...missing].slice(0, MOST_NAMED).map((character) => `${character} (U+${codeOf(character)})`)
  const characters = [...named, ...(missing.size > MOST_NAMED ? ['…'] : [])].join(', ')
  throw new Unexportable(
    message(
      'The PDF has no font for these characters: {characters}. Choose another format, or have a font added to pdf.fonts in the configuration.',
      { characters },
    ),
  )
}

function emptyPdf(ctx: WorkContext, title: string): PDFKit.PDFDocument {
  return new PdfDocument({
    autoFirstPage: false,
    pdfVersion: '1.7',
    // No standard font is loaded.
    font: '',
    lang: ctx.locale,
    displayTitle: true,
    info: { Title: title, Creator: 'Purlin', CreationDate: new Date(ctx.app.clock.now()) },
  })
}

/** Lays the whole document out before it gives a byte, and then draws each page when the one before has been taken. */
export const writePdf: Writer = async (ctx, document) => {
  const settings = hostOf<PdfHost>(ctx).pdfSettingsOf(ctx.siteName)
  const type = await typesetterFor(settings, ctx.app.root, ctx.direction)
  const tables = await readTables(ctx, type, document)
  refuseMissing(type.missing)
  const [short, long] = PAPERS[settings.paper]
  const upright = [...tables.values()].every(({ columns }) => fitsIn(columns, short - 2 * MARGIN))
  const size: [number, number] = upright ? [short, long] : [long, short]
  const flow = new Flow(ctx, type, size)

  let count = 0
  for (const _page of pagesOf(flow, document, tables)) {
    footerOf(flow, document.title, ++count, count)
    await setImmediate()
  }
  refuseMissing(type.missing)

  async function* bytes(): AsyncGenerator<Uint8Array> {
    const pdf = emptyPdf(ctx, document.title)
    const pen = new Pen(pdf, ctx.direction === 'rtl')
    let number = 0
    for (const page of pagesOf(flow, document, tables)) {
      pdf.addPage({ size, margin: 0 })
      for (const draw of [...page, ...footerOf(flow, document.title, ++number, count)]) draw(pen)
      for (let written = pdf.read(); written; written = pdf.read()) yield written as Buffer
      await setImmediate()
    }
    pdf.end()
    yield* pdf as AsyncIterable<Buffer>
  }
  return bytes()
}
