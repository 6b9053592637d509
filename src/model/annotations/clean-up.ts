import { sql } from '../../sql/sql.ts'
import type { Access } from '../access.ts'
import type { AnyModel } from '../model.ts'
import type { Table } from '../schema/table.ts'
import type { RowSet } from '../write/cascade.ts'
import { ANNOTATION_MODELS, StoredLink, StoredProperty, StoredTag } from './models.ts'

/** Where a row can be named: a model, its column for the row's model, and that for the row's key. */
export const MENTIONS: readonly (readonly [AnyModel, string, string])[] = [
  [StoredLink, 'fromModel', 'fromKey'],
  [StoredLink, 'toModel', 'toKey'],
  [StoredTag, 'model', 'rowKey'],
  [StoredProperty, 'model', 'rowKey'],
]

/** Whether any row of these tables has a link, a tag or a property. It is all that most deletes pay for them. */
export async function hasAnnotations({ caller }: Access, tables: Iterable<Table>): Promise<boolean> {
  const { schema, connections } = caller.database
  const isOwn = ({ model }: Table): boolean => ANNOTATION_MODELS.some((own) => own === model)
  const names = [...tables].filter((table) => !table.implicit && !isOwn(table)).map(({ name }) => name)
  if (names.length === 0 || !schema.find(StoredLink.name)) return false
  const tests = MENTIONS.map(([model, column]) => {
    const table = schema.table(model)
    return sql`exists (select 1 from ${table.quoted} where ${sql.raw(table.column(column).quoted)} in ${names})`
  })
  const { rows } = await connections.get().read(sql`select case when ${sql.join(tests, sql` or `)} then 1 else 0 end`)
  return Number(rows[0]?.[0]) === 1
}

/** Removes what is stored about rows that are being deleted, or a later row with the same key would inherit it. */
export async function forgetAnnotations({ caller }: Access, doomed: RowSet): Promise<void> {
  const { schema, connections } = caller.database
  const main = connections.get()
  async function forget(): Promise<void> {
    for (const [{ name }, keys] of doomed) {
      for (const [model, modelColumn, keyColumn] of MENTIONS) {
        const table = schema.table(model)
        const [ofModel, ofKey] = [modelColumn, keyColumn].map((column) => sql.raw(table.column(column).quoted))
        await main.write(
          sql`delete from ${table.quoted} where ${ofModel} = ${name} and ${ofKey} in ${[...keys.keys()]}`,
        )
      }
    }
  }
  await (main.inTransaction ? forget() : connections.transactions.afterCommit(forget))
}
