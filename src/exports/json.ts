import { formatNameOf } from '../ui/value-format.ts'
import type { Writer } from './document.ts'
import { localTimes } from './local-time.ts'
import { tablesOf, tableText } from './tables.ts'
import { jsonText, valueReader } from './values.ts'

/** One row to a line, with values as the JSON API gives them. */
export const writeJson: Writer = async ({ timeZone }, document) => {
  const tables = tablesOf(document)
  const localTime = localTimes(timeZone)
  return (async function* () {
    for (const [index, table] of tables.entries()) {
      const { name, title } = table
      const columns = table.columns.map((column) => {
        const { name, label, currency, unit } = column
        return { name, label, format: formatNameOf(column), currency, unit }
      })
      const writers = table.columns.map((column) => {
        const [key, read] = [jsonText(column.name), valueReader(column, localTime)]
        return (value: unknown): string => `${key}:${jsonText(read(value))}`
      })
      yield* tableText(
        table,
        `${index === 0 ? `{"title":${jsonText(document.title)},"tables":[` : ','}\n` +
          `{"name":${jsonText(name)},"title":${jsonText(title)},"columns":${jsonText(columns)},"rows":[`,
        (values, row) => `${row === 0 ? '' : ','}\n{${writers.map((write, at) => write(values[at])).join(',')}}`,
        '\n]}',
      )
    }
    yield '\n]}\n'
  })()
}
