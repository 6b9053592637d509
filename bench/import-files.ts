import { createWriteStream } from 'node:fs'
import { Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { ZipFile } from 'yazl'

const HEADER = ['id', 'customer', 'note', 'amount', 'paid', 'soldAt']
const KIND = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships'

/** The header and the rows. Each text differs, so a reader that kept them would grow with the file. */
function* table(rows: number, word: string): Generator<string[]> {
  yield HEADER
  for (let n = 1; n <= rows; n++) {
    const soldAt = new Date(Date.UTC(2025, 0, 1, 0, n)).toISOString().slice(0, 16).replace('T', ' ')
    const note = `${word} ${n} `.padEnd(200, 'lorem ipsum')
    yield [String(n), `Customer ${n}`, note, (n * 1.01).toFixed(2), n % 2 ? 'yes' : 'no', soldAt]
  }
}

function streamOf(rows: Iterable<string[]>, write: (cells: string[], at: number) => string, ...around: string[]) {
  function* pieces(): Generator<string> {
    let [text, at] = [around[0] ?? '', 0]
    for (const cells of rows) {
      text += write(cells, at++)
      if (text.length < 65_536) continue
      yield text
      text = ''
    }
    yield text + (around[1] ?? '')
  }
  return Readable.from(pieces(), { objectMode: false })
}

/** `word` starts each note. */
export function writeCsv(path: string, rows: number, word: string): Promise<void> {
  return pipeline(
    streamOf(table(rows, word), (cells) => `${cells.join(',')}\r\n`),
    createWriteStream(path),
  )
}

/** Every cell is a shared text, which is the hardest case for a reader's memory. */
export function writeXlsx(path: string, rows: number, word: string): Promise<void> {
  const link = (type: string, part: string) => `<Relationship Id="${type}" Type="${KIND}/${type}" Target="${part}"/>`
  const lists = {
    '_rels/.rels': `<Relationships>${link('officeDocument', 'book.xml')}</Relationships>`,
    '_rels/book.xml.rels': `<Relationships>${link('worksheet', 'sheet.xml')}${link('sharedStrings', 'texts.xml')}</Relationships>`,
    'book.xml': '<workbook><sheets><sheet name="Sales" r:id="worksheet"/></sheets></workbook>',
  }
  const texts = (cells: string[]) => cells.map((text) => `<si><t>${text}</t></si>`).join('')
  const row = (cells: string[], at: number) =>
    `<row>${cells.map((_, column) => `<c t="s"><v>${at * cells.length + column}</v></c>`).join('')}</row>`
  const zip = new ZipFile()
  for (const [name, xml] of Object.entries(lists)) zip.addBuffer(Buffer.from(xml), name)
  zip.addReadStream(streamOf(table(rows, word), texts, '<sst>', '</sst>'), 'texts.xml')
  zip.addReadStream(streamOf(table(rows, word), row, '<worksheet><sheetData>', '</sheetData></worksheet>'), 'sheet.xml')
  zip.end()
  return pipeline(zip.outputStream, createWriteStream(path))
}
