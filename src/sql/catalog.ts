import type { ColumnType } from './column-type.ts'
import type { RunSql } from './ddl.ts'
import type { Sql } from './sql.ts'

/** What the database puts into a column that an insert leaves out. */
export type FoundDefault =
  | { readonly is: 'value'; readonly text: string }
  | { readonly is: 'now' | 'uuid' | 'expression'; readonly text: string }

/** A column as the database describes it. */
export interface FoundColumn {
  readonly name: string
  /** Its type in the database's own words. */
  readonly declared: string
  /** The nearest of Purlin's types, if any is near. */
  readonly type: ColumnType | undefined
  /** How to read it, if it is not quite that type. `loose` may hold anything, whatever it was declared as. */
  readonly fit?: 'loose' | 'native' | 'seconds' | 'microseconds' | 'bit' | undefined
  /** The values of an enumeration. */
  readonly choices?: readonly string[] | undefined
  readonly optional: boolean
  readonly default: FoundDefault | undefined
  /** The database numbers it. */
  readonly increment: boolean
  /** The database works it out from other columns. */
  readonly generated: boolean
  /** The checks that use it, in the database's own words. */
  readonly checks?: readonly string[] | undefined
}

/** An index as the database describes it. */
export interface FoundIndex {
  readonly name: string
  readonly columns: readonly string[]
  readonly unique: boolean
  /** False if it covers expressions, only some rows or the start of a value, or is no ordinary tree. */
  readonly plain: boolean
}

/** A foreign key as the database describes it. */
export interface FoundForeignKey {
  readonly name: string
  readonly columns: readonly string[]
  readonly to: string
  readonly references: readonly string[]
  readonly onDelete: 'restrict' | 'cascade' | 'setNull' | 'setDefault'
}

/** A table or view as the database describes it. */
export interface FoundTable {
  readonly name: string
  readonly view: boolean
  readonly columns: readonly FoundColumn[]
  /** Empty if it has no primary key. */
  readonly key: readonly string[]
  /** Without the primary key's. */
  readonly indexes: readonly FoundIndex[]
  readonly foreignKeys: readonly FoundForeignKey[]
  /** Why it cannot be read, if so. */
  readonly problem?: string | undefined
}

/** Describes the tables and views of the current schema, or only the one named. It never writes. */
export type Introspect = (run: RunSql, only?: string) => Promise<FoundTable[]>

/** A query's rows as objects of the shape that the caller states. */
export async function records<Shape>(run: RunSql, query: Sql): Promise<Shape[]> {
  const result = await run(query)
  const names = result.columns().map(({ name }) => name)
  return result.rows.map((row) => Object.fromEntries(names.map((name, at) => [name, row[at]])) as Shape)
}

export function groupedBy<Item>(items: readonly Item[], keyOf: (item: Item) => unknown): [Item, ...Item[]][] {
  const groups = new Map<unknown, [Item, ...Item[]]>()
  for (const item of items) if (!groups.get(keyOf(item))?.push(item)) groups.set(keyOf(item), [item])
  return [...groups.values()]
}

/** Reads a rule such as `SET NULL`. */
export function deleteRule(words: string): FoundForeignKey['onDelete'] {
  const rules = { cascade: 'cascade', 'set null': 'setNull', 'set default': 'setDefault' } as const
  return rules[words.toLowerCase() as keyof typeof rules] ?? 'restrict'
}

const NOW =
  /^(?:(?:current_(?:timestamp|date)|localtimestamp|now|curdate|utc_timestamp|\w+_timestamp|unixepoch)(?:\(\d?\))?|(?:date|datetime|unixepoch)\('now'\)|strftime\('[^']*', ?'now'\))$/i

/** Reads a default that is written in standard SQL. */
export function readDefault(expression: string | null): FoundDefault | undefined {
  const text = expression?.trim().replace(/^\(([^()]*)\)$/s, '$1')
  if (text === undefined || /^null$/i.test(text)) return undefined
  const [, quoted] = /^'((?:[^']|'')*)'$/s.exec(text) ?? []
  if (quoted !== undefined) return { is: 'value', text: quoted.replaceAll("''", "'") }
  if (/^(?:[+-]?[\d.]+(?:e[+-]?\d+)?|true|false)$/i.test(text)) return { is: 'value', text: text.toLowerCase() }
  if (NOW.test(text)) return { is: 'now', text }
  return { is: /^(?:gen_random_uuid|uuid_generate_v\d|uuidv\d|uuid)\(\)$/i.test(text) ? 'uuid' : 'expression', text }
}
