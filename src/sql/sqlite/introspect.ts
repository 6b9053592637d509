import {
  deleteRule,
  type FoundColumn,
  type FoundForeignKey,
  type FoundIndex,
  type FoundTable,
  groupedBy,
  readDefault,
  records,
} from '../catalog.ts'
import type { ColumnType } from '../column-type.ts'
import { hasCode } from '../database-error.ts'
import type { RunSql } from '../ddl.ts'
import { sql } from '../sql.ts'
import { readTable, usesName } from '../table-text.ts'

// The first match counts. SQLite takes any words for a type, so these are the ones that people use.
const TYPES: readonly (readonly [RegExp, Exclude<ColumnType['type'], 'decimal'>])[] = [
  [/^bool|^bit\b|^tinyint\(1\)/, 'boolean'],
  [/datetime|timestamp/, 'instant'],
  [/^date\b/, 'date'],
  [/^time\b/, 'time'],
  [/^json/, 'json'],
  [/^uuid|^guid|^uniqueidentifier/, 'uuid'],
  [/int/, 'integer'],
  [/char|clob|text|string/, 'text'],
  [/blob|binary/, 'bytes'],
  [/real|floa|doub/, 'float'],
]

function typeOf(declared: string): ColumnType | undefined {
  const [, size, scale = '0'] = /\(\s*(\d+)\s*(?:,\s*(\d+)\s*)?\)/.exec(declared) ?? []
  if (/^(?:dec|num)/.test(declared) && size) return { type: 'decimal', precision: Number(size), scale: Number(scale) }
  const type = TYPES.find(([pattern]) => pattern.test(declared))?.[1]
  return type === 'text' && Number(size) > 0 ? { type, max: Number(size) } : type && { type }
}

export async function introspect(run: RunSql, only?: string): Promise<FoundTable[]> {
  const listed = await records<{ name: string; type: string }>(
    run,
    sql`select name, type from pragma_table_list where schema = 'main' and type <> 'shadow' and name not glob 'sqlite_*'
      and name = coalesce(${only ?? null}, name) collate nocase order by name`,
  )
  const tables: FoundTable[] = []
  for (const { name, type } of listed) {
    const blank = { name, view: type === 'view', columns: [], key: [], indexes: [], foreignKeys: [] }
    try {
      tables.push({ ...blank, ...(await describe(run, name)) })
    } catch (error) {
      // A view of a table that is gone, or a virtual table whose extension is not loaded.
      if (type === 'table' || hasCode(error, 'timeout')) throw error
      tables.push({ ...blank, problem: (error as Error).message })
    }
  }
  return tables
}

interface ColumnRow {
  name: string
  type: string
  notnull: number
  dflt_value: string | null
  pk: number
  hidden: number
}

async function describe(run: RunSql, table: string): Promise<Omit<FoundTable, 'name' | 'view'>> {
  const rows = await records<ColumnRow>(run, sql`select * from pragma_table_xinfo(${table}) where hidden <> 1`)
  const key = await keyOf(run, table)
  // A key that needs no index is the row's own number.
  const { rows: keyIndexes } = await run(sql`select 1 from pragma_index_list(${table}) where origin = 'pk'`)
  const checks = await checksOf(run, table)
  const columns = rows.map(
    (row): FoundColumn => ({
      name: row.name,
      declared: row.type.toLowerCase(),
      type: typeOf(row.type.toLowerCase()),
      fit: 'loose',
      optional: !row.notnull && !row.pk,
      default: readDefault(row.dflt_value),
      increment: row.pk > 0 && keyIndexes.length === 0,
      generated: row.hidden > 1,
      checks: checks.filter((check) => usesName(check, row.name)),
    }),
  )
  return { columns, key, indexes: await indexesOf(run, table), foreignKeys: await foreignKeysOf(run, table) }
}

/** SQLite keeps them only in the text that made the table. */
async function checksOf(run: RunSql, table: string): Promise<string[]> {
  const { rows } = await run(sql`select sql from sqlite_schema
    where type = 'table' and name = ${table} and rootpage > 0 and sql like '%check%'`)
  const clauses = rows.flatMap(([text]) => readTable(String(text)).items.flatMap((item) => item.clauses))
  return clauses.filter(({ sort }) => sort === 'check').map(({ text }) => text)
}

async function keyOf(run: RunSql, table: string): Promise<string[]> {
  const { rows } = await run(sql`select name from pragma_table_info(${table}) where pk > 0 order by pk`)
  return rows.map(([name]) => String(name))
}

async function indexesOf(run: RunSql, table: string): Promise<FoundIndex[]> {
  const parts = await records<{ name: string; unique: number; partial: number; part: string | null }>(
    run,
    sql`select list.name, list."unique", list.partial, part.name as part
      from pragma_index_list(${table}) as list, pragma_index_info(list.name) as part
      where list.origin <> 'pk' order by list.name, part.seqno`,
  )
  return groupedBy(parts, ({ name }) => name).map((index) => ({
    name: index[0].name,
    columns: index.flatMap(({ part }) => part ?? []),
    unique: index[0].unique === 1,
    plain: index.every(({ part, partial }) => part !== null && !partial),
  }))
}

/** A foreign key may spell names in any letter case, and may leave out the columns that it refers to. */
async function foreignKeysOf(run: RunSql, table: string): Promise<FoundForeignKey[]> {
  const parts = await records<{ id: number; target: string; near: string; far: string | null; on_delete: string }>(
    run,
    sql`select id, "from" as near, on_delete,
        coalesce((select name from sqlite_schema where type = 'table' and name = "table" collate nocase), "table") as target,
        coalesce((select name from pragma_table_info("table") where name = "to" collate nocase), "to") as far
      from pragma_foreign_key_list(${table}) order by id desc, seq`,
  )
  const keys: FoundForeignKey[] = []
  for (const key of groupedBy(parts, ({ id }) => id)) {
    const [{ id, target, far, on_delete }] = key
    keys.push({
      name: String(id),
      columns: key.map(({ near }) => near),
      to: target,
      references: far === null ? await keyOf(run, target) : key.map((part) => String(part.far)),
      onDelete: deleteRule(on_delete),
    })
  }
  return keys
}
