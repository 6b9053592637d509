import { camelCase } from '../../core/names.ts'
import { nameOn } from '../../model/beside.ts'
import { LINK_MARK } from '../../model/history/models.ts'
import { keyText } from '../../model/query/keys.ts'
import { sql } from '../../sql/sql.ts'
import { tableFor } from '../../sql/tenant.ts'
import { sameNames, type TableLayout } from '../layout.ts'
import { linkEnds } from '../make/renames.ts'
import type { Session } from '../session.ts'
import { columnIn } from '../steps/lookup.ts'
import { kindOf } from '../values.ts'
import { type Action, type Planner, rowStatement } from './planner.ts'
import { Rows, type StoredRow } from './rows.ts'

const LONGEST_MODEL_NAME = 60

/** Where Purlin names rows: a table, its column for the row's model, and that for the row's key. */
const MENTIONS = [
  ['purlin_grants', 'model', 'row_key'],
  ['purlin_history', 'model', 'row_key'],
  ['purlin_links', 'from_model', 'from_key'],
  ['purlin_links', 'to_model', 'to_key'],
  ['purlin_properties', 'model', 'row_key'],
  ['purlin_tags', 'model', 'row_key'],
] as const

/** The quoted name of one of Purlin's own tables on this connection, once it has been made. */
function ownTable(planner: Planner, name: string, about: TableLayout): string | undefined {
  const table = planner.layout.get(tableFor(planner.connection.tenant, nameOn(planner.connection.name, name)))
  return table && table !== about ? planner.connection.grammar.quote(planner.shape(table).name) : undefined
}

function text({ ddl }: Planner, value: string): string {
  return ddl.literal(value, { type: 'text' })
}

export function renameModel(planner: Planner, from: string, to: string): Action[] {
  const { ddl, connection, layout } = planner
  return [...layout.values()].flatMap((table) =>
    table.columns
      .filter((column) => column.namesModel)
      .map((column) => {
        const condition = `${connection.grammar.quote(column.name)} = ${ddl.literal(from, column)}`
        return rowStatement(planner.updateText(table, column.name, ddl.literal(to, column), condition))
      }),
  )
}

/** Tells the history, if the model has any, that a column has a new name, or with `null` that it is gone. */
export function noteColumnName(planner: Planner, table: TableLayout, from: string, to: string | null): Action[] {
  const history = ownTable(planner, 'purlin_history', table)
  if (!history) return []
  const { quote } = planner.connection.grammar
  const columns = ['model', 'row_key', 'action', 'changes'].map(quote)
  const values = [table.model, '', 'rename', JSON.stringify({ [from]: to })].map((value) => text(planner, value))
  const anyEntry = `from ${history} where ${columns[0]} = ${values[0]} limit 1`
  return [rowStatement(`insert into ${history} (${columns.join(', ')}) select ${values.join(', ')} ${anyEntry}`)]
}

/** The same for a many-to-many, whose link table is named after its owner's table and itself. */
export function noteRelationName(planner: Planner, link: TableLayout, to: string): Action[] {
  const owner = planner.layout.get(linkEnds(link)[0] ?? '')
  if (!owner) return []
  const prefixes = [owner.name, ...(owner.formerNames ?? [])].toSorted((a, b) => b.length - a.length)
  const [was, is] = [link.name, to].map((name) => {
    const prefix = prefixes.find((table) => name.startsWith(`${table}_`))
    return prefix && LINK_MARK + camelCase(name.slice(prefix.length))
  })
  return was && is && was !== is ? noteColumnName(planner, owner, was, is) : []
}

/** One pair of columns that names rows by model and key, with all names quoted. */
interface Mention {
  readonly table: string
  readonly model: string
  readonly key: string
  readonly isHistory: boolean
}

function mentionsOf(planner: Planner, about: TableLayout): Mention[] {
  const { quote } = planner.connection.grammar
  return MENTIONS.flatMap(([name, model, key]) => {
    const table = ownTable(planner, name, about)
    return table ? { table, model: quote(model), key: quote(key), isHistory: name === 'purlin_history' } : []
  })
}

/** A name that no model can have. */
function marked(mark: '-' | '+', model: string): string {
  return (mark + model).slice(0, LONGEST_MODEL_NAME)
}

/** Deletes what names a model's rows. Their history is only put out of reach. */
function forgetting(planner: Planner, { table, model, isHistory }: Mention, name: string): string {
  const ofModel = `${model} = ${text(planner, name)}`
  if (!isHistory) return `delete from ${table} where ${ofModel}`
  return `update ${table} set ${model} = ${text(planner, marked('-', name))} where ${ofModel}`
}

/** The rows of a later model of the same name must not inherit what was stored about those of a dropped table. */
export function forgetRows(planner: Planner, dropped: TableLayout): Action[] {
  // A table that is rebuilt by hand has a successor with the same rows.
  if ([...planner.layout.values()].some((other) => other !== dropped && other.model === dropped.model)) return []
  return mentionsOf(planner, dropped).map((mention) => rowStatement(forgetting(planner, mention, dropped.model)))
}

/** Names each row by its new key. The old one may now be another row's, which would get its tags, grants and history. */
export function followKey(planner: Planner, before: TableLayout, after: TableLayout): Action[] {
  const mentions = mentionsOf(planner, before)
  if (mentions.length === 0 || sameNames(before.key, after.key)) return []
  const [name, waiting] = [before.model, marked('+', before.model)]
  const [oldKey, newKey] = [keyWriter(before), keyWriter(after)]

  async function work(session: Session): Promise<void> {
    for (const mention of mentions) {
      const [table, model, key] = [sql.raw(mention.table), sql.raw(mention.model), sql.raw(mention.key)]
      const { rows } = await session.run(sql`select distinct ${key} from ${table} where ${model} = ${name}`)
      if (rows.length === 0) continue
      const named = new Set(rows.map(([rowKey]) => rowKey))
      // Under another name for the time being, so that old keys and new ones never meet.
      for await (const row of new Rows(session, after).read(before.key)) {
        if (!named.has(oldKey(row))) continue
        await session.run(sql`update ${table} set ${model} = ${waiting}, ${key} = ${newKey(row)}
          where ${model} = ${name} and ${key} = ${oldKey(row)}`)
      }
      // What is left is about rows that are gone, but for the history's notes of renames.
      await session.run(`${forgetting(planner, mention, name)} and ${mention.key} <> ''`)
      await session.run(sql`update ${table} set ${model} = ${name} where ${model} = ${waiting}`)
    }
  }
  const shown = `-- Purlin gives the new keys of ${before.name} to its links, tags, properties, grants and history here.`
  return [{ work, shown }, ...recheckFiles(planner, before)]
}

function keyWriter(table: TableLayout): (row: StoredRow) => string {
  const columns = table.key.map((name) => ({ kind: kindOf(columnIn(table, name)) }))
  return (row) =>
    keyText(
      columns,
      table.key.map((name) => row[name]),
    )
}

/** Makes a model's files due, since a sweep finds the rows that hold them whatever their keys. */
function recheckFiles(planner: Planner, table: TableLayout): Action[] {
  const uploads = ownTable(planner, 'purlin_uploads', table)
  if (!uploads) return []
  const [model, checkAt] = ['model', 'check_at'].map(planner.connection.grammar.quote)
  const past = planner.ddl.literal('2000-01-01T00:00:00.000Z', { type: 'instant' })
  const ofModel = `${model} = ${text(planner, table.model)} and ${checkAt} is not null`
  return [rowStatement(`update ${uploads} set ${checkAt} = ${past} where ${ofModel}`)]
}
