import { buffer } from 'node:stream/consumers'
import { importFile } from 'purlin'
import { ZipFile } from 'yazl'
import { inEnglish } from '../../src/core/message.ts'
import { columnLetter } from '../../src/tabular/sheet.ts'
import { failure } from '../data/support.ts'

export const csv = (...lines) => Buffer.from(`${lines.join('\r\n')}\r\n`)

/** Each problem of a report, like `C3 Enter a number.` */
export const problemsOf = ({ problems }) =>
  problems.map(({ column = '', row = '', message }) => `${column}${row} ${inEnglish(message)}`.trim())

/** The problems of an import that must fail. */
export async function refusals(...args) {
  const error = await failure(importFile(...args))
  if (!error.report) throw error
  return problemsOf(error.report)
}

export const countsOf = ({ created, updated, unchanged }) => [created, updated, unchanged]

export function zipOf(parts) {
  const zip = new ZipFile()
  for (const [name, text] of Object.entries(parts)) zip.addBuffer(Buffer.from(text), name)
  zip.end()
  return buffer(zip.outputStream)
}

const KIND = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships'
const links = (pairs) =>
  `<Relationships>${pairs.map(([type, target], at) => `<Relationship Id="r${at}" Type="${KIND}/${type}" Target="${target}"/>`).join('')}</Relationships>`

/** A number with one of the formats that every test workbook has. */
export const styled = (format, number) => ({
  xml: `s="${['date', 'moment', 'time', 'postcode'].indexOf(format) + 1}"><v>${number}</v>`,
})

/** An XLSX file from lists of rows by sheet name. A cell is a text, a number, a boolean, null or `{ xml }`. */
export function workbook(sheets, { properties = '', parts = {} } = {}) {
  const texts = []
  function inner(value) {
    if (typeof value === 'object') return value.xml
    if (typeof value !== 'string') return `${typeof value === 'boolean' ? 't="b"' : ''}><v>${Number(value)}</v>`
    return `t="s"><v>${texts.push(value.replaceAll('&', '&amp;').replaceAll('<', '&lt;')) - 1}</v>`
  }
  const rowXml = (cells, at) =>
    `<row r="${at + 1}">${cells.map((value, column) => (value === null ? '' : `<c r="${columnLetter(column)}${at + 1}" ${inner(value)}</c>`)).join('')}</row>`
  const names = Object.keys(sheets)
  const filled = Object.values(sheets).map((rows, at) => [
    `xl/sheet${at}.xml`,
    `<worksheet><sheetData>${rows.map(rowXml).join('')}</sheetData></worksheet>`,
  ])
  return zipOf({
    '_rels/.rels': links([['officeDocument', 'xl/workbook.xml']]),
    'xl/workbook.xml': `<workbook><workbookPr ${properties}/><sheets>${names.map((name, at) => `<sheet name="${name}" r:id="r${at}"/>`).join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': links([
      ...names.map((_, at) => ['worksheet', `sheet${at}.xml`]),
      ['styles', 'styles.xml'],
      ['sharedStrings', 'texts.xml'],
    ]),
    'xl/styles.xml': `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="yyyy\\-mm\\-dd hh:mm"/><numFmt numFmtId="165" formatCode="00000"/></numFmts><cellXfs>${[0, 14, 164, 20, 165].map((id) => `<xf numFmtId="${id}"/>`).join('')}</cellXfs></styleSheet>`,
    'xl/texts.xml': `<sst>${texts.map((text) => `<si><t>${text}</t></si>`).join('')}</sst>`,
    ...Object.fromEntries(filled),
    ...parts,
  })
}
