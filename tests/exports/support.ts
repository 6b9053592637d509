import { buffer } from 'node:stream/consumers'
import { promisify } from 'node:util'
import { parseXml } from '@rgrove/parse-xml'
import { parse } from 'csv-parse/sync'
import { fromBuffer } from 'yauzl'

export const bytesOf = async (response) => Buffer.from(await (await response).arrayBuffer())

export const csvOf = async (response) => parse(await bytesOf(response), { bom: true })

/** A table of these lists of values. */
export const tableOf = (columns, rows, title = 'Sales') => ({
  name: 'sales',
  title,
  columns: columns.map((column, at) => ({ name: `c${at}`, label: `Column ${at}`, ...column })),
  count: async () => rows.length,
  async *rows() {
    for (const row of rows) yield Array.isArray(row) ? { values: row } : row
  },
})

export const documentOf = (...tables) => ({ title: 'Sales', notes: [], parts: tables.map((table) => ({ table })) })

/** The elements of this name, at any depth. */
export const elements = (node, name) =>
  (node.children ?? []).flatMap((child) => (child.name === name ? child : elements(child, name)))

/** Every part of a workbook by its path, read by a parser that refuses what is not well-formed. */
async function partsOf(bytes) {
  const zip = await promisify(fromBuffer)(bytes, {})
  const entries = []
  await new Promise((done) => zip.on('entry', (entry) => entries.push(entry)).on('end', done))
  const parts = {}
  for (const entry of entries) {
    const stream = await promisify(zip.openReadStream).call(zip, entry)
    parts[entry.fileName] = parseXml(String(await buffer(stream)))
  }
  return parts
}

/** Each sheet's name, root element and rows. A cell is its text, or `[number, format]`, or a boolean. */
export async function sheetsOf(response) {
  const parts = await partsOf(await bytesOf(response))
  const styles = parts['xl/styles.xml']
  const patterns = new Map(
    elements(styles, 'numFmt').map(({ attributes }) => [attributes.numFmtId, attributes.formatCode]),
  )
  const formats = elements(elements(styles, 'cellXfs')[0], 'xf').map(
    ({ attributes: { numFmtId } }) => patterns.get(numFmtId) ?? Number(numFmtId),
  )
  const cellOf = ({ attributes: { t, s }, text }) =>
    t === 'inlineStr' ? text : t === 'b' ? text === '1' : [Number(text), formats[s]]
  return elements(parts['xl/workbook.xml'], 'sheet').map(({ attributes: { name } }, at) => {
    const root = parts[`xl/worksheets/sheet${at + 1}.xml`]
    return { name, root, rows: elements(root, 'row').map((row) => elements(row, 'c').map(cellOf)) }
  })
}
