import { formatNameOf } from '../ui/value-format.ts'
import type { ExportColumn, Writer } from './document.ts'
import { localTimes } from './local-time.ts'
import { NOT_IN_XML, XML_DECLARATION, xmlAttributes, xmlText } from './markup.ts'
import { tablesOf, tableText } from './tables.ts'
import { plainText, valueReader } from './values.ts'

function columnElement(column: ExportColumn): string {
  const { name, label, currency, unit } = column
  return `<column${xmlAttributes({ name, label, format: formatNameOf(column), currency, unit })}/>\n`
}

/** What follows a cell's name. */
function cellEnd(value: unknown): string {
  if (value === null) return ' null="true"/>'
  const text = plainText(value)
  if (text.search(NOT_IN_XML) < 0) return `>${xmlText(text)}</cell>`
  return ` encoding="base64">${Buffer.from(text).toString('base64')}</cell>`
}

/** Names are attributes, since a column's name need not be one that an element can have. */
export const writeXml: Writer = async ({ timeZone }, document) => {
  const tables = tablesOf(document)
  const localTime = localTimes(timeZone)
  return (async function* () {
    for (const [index, table] of tables.entries()) {
      const { name, title, columns } = table
      const writers = columns.map((column) => {
        const [start, read] = [`<cell${xmlAttributes({ name: column.name })}`, valueReader(column, localTime)]
        return (value: unknown): string => start + cellEnd(read(value))
      })
      const opening = index === 0 ? `${XML_DECLARATION}<export${xmlAttributes({ title: document.title })}>\n` : ''
      yield* tableText(
        table,
        `${opening}<table${xmlAttributes({ name, title })}>\n${columns.map(columnElement).join('')}`,
        (values) => `<row>${writers.map((write, at) => write(values[at])).join('')}</row>\n`,
        '</table>\n',
      )
    }
    yield '</export>\n'
  })()
}
