import { Readable } from 'node:stream'
import { ZipFile } from 'yazl'
import type { Writer } from '../document.ts'
import { tablesOf } from '../tables.ts'
import { contentTypes, relationships, sheetNames, sheetPath, workbook } from './package.ts'
import { Sheet } from './sheet.ts'
import { Styles } from './styles.ts'

/** Each is made when its turn comes. */
type Parts = readonly (readonly [path: string, content: () => string | AsyncIterable<string>])[]

/** After a failure, the archive gets no directory, and so no program opens it. */
async function* zipped(parts: Parts, mtime: Date): AsyncGenerator<Uint8Array> {
  const zip = new ZipFile()
  const output = zip.outputStream as Readable
  const fail = (error: Error): void => void output.destroy(error)
  let current: Readable | undefined
  zip.on('error', fail)
  for (const [path, content] of parts)
    zip.addReadStreamLazy(path, { mtime }, (give) => {
      if (output.destroyed) return
      current = Readable.from(content(), { objectMode: false }).on('error', fail)
      give(null, current)
    })
  zip.end()
  try {
    yield* output
  } finally {
    current?.destroy()
  }
}

/** A workbook with a sheet for each table. */
export const writeXlsx: Writer = async (ctx, document) => {
  const tables = tablesOf(document)
  const styles = new Styles()
  const names = sheetNames(tables.map(({ title }) => title))
  const sheets = tables.map((table) => new Sheet(ctx, table, styles))
  for (const sheet of sheets) await sheet.checkCount()
  for (const sheet of sheets) await sheet.survey()

  const links = [...sheets.map((_, at) => ['worksheet', sheetPath(at)] as const), ['styles', 'styles.xml'] as const]
  const parts: Parts = [
    ['[Content_Types].xml', () => contentTypes(sheets.length)],
    ['_rels/.rels', () => relationships([['officeDocument', 'xl/workbook.xml']])],
    ['xl/_rels/workbook.xml.rels', () => relationships(links)],
    ...sheets.map((sheet, at) => [`xl/${sheetPath(at)}`, () => sheet.xml()] as const),
    // These two tell what the sheets have turned out to hold.
    ['xl/workbook.xml', () => workbook(sheets.map(({ end }, at) => ({ name: names[at] as string, end })))],
    ['xl/styles.xml', () => styles.toXml()],
  ]
  return zipped(parts, ctx.app.clock.now())
}
