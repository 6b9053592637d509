import { PurlinError } from '../../core/errors.ts'
import type { ColumnType } from '../column-type.ts'
import { hasCode } from '../database-error.ts'
import type { ColumnShape, Ddl, Literal, RunSql, TableShape } from '../ddl.ts'
import { sql } from '../sql.ts'
import { doubleQuoted as quote } from '../standard.ts'
import {
  compareTables,
  createIndex,
  foreignKeyClause,
  indexName,
  isIncrement,
  nameList,
  renamed,
  renameStatements,
  singleQuoted,
  tableBody,
} from '../standard-ddl.ts'
import { isLongDecimal } from './grammar.ts'
import { type BrokenReferences, brokenReferences, newlyBroken } from './references.ts'

// A column whose type's name lacks "text" or "char" turns text that looks like a number into one.
const TYPE_NAMES = {
  integer: 'integer',
  bigint: 'bigint',
  float: 'real',
  boolean: 'boolean',
  date: 'date',
  time: 'time',
  instant: 'datetime',
  uuid: 'varchar(36)',
  json: 'json text',
  bytes: 'blob',
}

function typeName(type: ColumnType): string {
  if (type.type === 'text') return type.max ? `varchar(${type.max})` : 'text'
  if (type.type !== 'decimal') return TYPE_NAMES[type.type]
  const name = `decimal(${type.precision}, ${type.scale})`
  return isLongDecimal(type) ? 'text' : name
}

function literal(value: Literal, type: ColumnType): string {
  if (type.type === 'json') return singleQuoted(JSON.stringify(value))
  if (type.type === 'bytes') return `x${singleQuoted(String(value))}`
  return typeof value === 'string' ? singleQuoted(value) : String(Number(value))
}

export function definition(table: TableShape, column: ColumnShape): string {
  if (isIncrement(table, column)) return `${quote(column.name)} integer primary key autoincrement`
  const fallback = column.default === undefined ? '' : ` default ${literal(column.default, column)}`
  return `${quote(column.name)} ${typeName(column)}${column.optional ? '' : ' not null'}${fallback}`
}

function create(table: TableShape, name: string): string {
  return `create table ${quote(name)} ${tableBody([
    ...table.columns.map((column) => definition(table, column)),
    ...(table.increment ? [] : [`primary key ${nameList(table.key)}`]),
    ...table.foreignKeys.map((key) => foreignKeyClause(key)),
  ])}`
}

/** The expression that reads an old column's values as the new one stores them. */
export function copied([old, column]: readonly [ColumnShape, ColumnShape]): string {
  const isRespelt = old.type === 'decimal' && column.type === 'decimal' && (isLongDecimal(old) || isLongDecimal(column))
  if (!isRespelt || (old.precision === column.precision && old.scale === column.scale)) return quote(column.name)
  return `purlin_decimal(${quote(column.name)}, ${column.precision}, ${column.scale})`
}

function needsRebuild(before: TableShape, after: TableShape): boolean {
  const { kept, foreignKeys, keyChanged } = compareTables(before, after)
  if (keyChanged || foreignKeys.added.length + foreignKeys.dropped.length > 0) return true
  return kept.some(
    (pair) => definition(before, pair[0]) !== definition(after, pair[1]) || copied(pair) !== quote(pair[1].name),
  )
}

export const REBUILT = 'purlin_rebuilt'

/** SQLite's own recipe for the changes that "alter table" cannot make. Foreign keys are off, so no delete cascades. */
export function replaceTable(name: string, columns: string[], values: string[], keepsCounter: boolean): string[] {
  // Without its counter, the table would give the keys of deleted rows to new ones.
  const counter = `insert into sqlite_sequence select '${REBUILT}', seq from sqlite_sequence where name = ${singleQuoted(name)}`
  return [
    ...(keepsCounter ? [counter] : []),
    // A table's own "on conflict ignore" would drop rows without a word.
    `insert or abort into ${quote(REBUILT)} ${nameList(columns)} select ${values.join(', ')} from ${quote(name)}`,
    `drop table ${quote(name)}`,
    // Otherwise the rename fails on every view and trigger that names the table, which is missing just now.
    'pragma legacy_alter_table = on',
    `alter table ${quote(REBUILT)} rename to ${quote(name)}`,
    'pragma legacy_alter_table = off',
  ]
}

function rebuild(before: TableShape, after: TableShape): string[] {
  const { kept } = compareTables(before, after)
  const names = kept.map(([, column]) => column.name)
  return [
    create(after, REBUILT),
    ...replaceTable(after.name, names, kept.map(copied), before.increment && after.increment),
    ...after.indexes.map((index) => createIndex(after, index)),
  ]
}

/** What was broken before a migration is not held against it. */
const brokenAtStart = new WeakMap<RunSql, BrokenReferences[]>()

export const ddl: Ddl = {
  transactional: true,
  literal,
  createTable: (table) => [create(table, table.name), ...table.indexes.map((index) => createIndex(table, index))],
  dropTable: (table) => [`drop table ${quote(table.name)}`],

  alterTable(before, after) {
    if (needsRebuild(before, after)) return rebuild(before, after)
    const { columns, indexes } = compareTables(before, after)
    return [
      ...indexes.dropped.map((index) => `drop index ${quote(indexName(before, index))}`),
      ...columns.added.map((column) => `alter table ${quote(after.name)} add column ${definition(after, column)}`),
      ...columns.dropped.map((column) => `alter table ${quote(after.name)} drop column ${quote(column.name)}`),
      ...indexes.added.map((index) => createIndex(after, index)),
    ]
  },

  rename: (before, after) => [
    ...renameStatements(before, after),
    ...renamed(before, after, (table) => table.indexes, indexName).flatMap(({ from, item }) => [
      `drop index ${quote(from)}`,
      createIndex(after, item),
    ]),
  ],

  async keepAdditions(run, before, after) {
    if (!needsRebuild(before, after)) return []
    const columns = await run(sql`select name from pragma_table_xinfo(${before.name})`)
    const unknown = columns.rows.find(([name]) => !before.columns.some((column) => column.name === name))
    if (unknown) {
      const problem = `The table "${before.name}" has a column "${unknown[0]}" that no migration made, and rebuilding the table would lose it.`
      throw new PurlinError('unknown_column', problem, { fix: 'Move its values elsewhere, and drop it.' })
    }
    const own = before.indexes.map((index) => indexName(before, index))
    const { rows } = await run(sql`select sql from sqlite_schema where tbl_name = ${before.name} collate nocase
      and type in ('index', 'trigger') and sql is not null and name not in ${own}`)
    return rows.map(([text]) => String(text))
  },

  findTable: (name) => sql`select 1 from sqlite_schema where type = 'table' and name = ${name}`,

  async enter({ run, restructures }) {
    // This pragma does nothing inside a transaction.
    if (restructures) await run('pragma foreign_keys = off')
    try {
      await run('begin immediate')
      if (restructures) brokenAtStart.set(run, await brokenReferences(run))
      return true
    } catch (error) {
      if (hasCode(error, 'timeout')) return false
      throw error
    }
  },

  async commit({ run, restructures }) {
    const broken = restructures && newlyBroken(brokenAtStart.get(run) ?? [], await brokenReferences(run))
    if (broken) {
      const problem = `The table "${broken.table}" would be left referring to missing rows of "${broken.parent}", in ${broken.count} of its rows.`
      throw new PurlinError('broken_references', problem, {
        fix: 'Correct those rows. For a delete to cascade on SQLite, give its data step a migration of its own.',
      })
    }
    await run('commit')
  },

  async leave({ run }) {
    // It fails when no transaction is open.
    await run('rollback').catch(() => undefined)
    await run('pragma legacy_alter_table = off')
    await run('pragma foreign_keys = on')
  },

  script: {
    before: ['pragma foreign_keys = off', 'begin immediate'],
    after: ['pragma foreign_key_check', 'commit', 'pragma foreign_keys = on'],
  },
}
