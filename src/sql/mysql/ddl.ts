import type { ColumnType } from '../column-type.ts'
import type { ColumnShape, Ddl, ForeignKeyShape, IndexShape, Literal, TableShape } from '../ddl.ts'
import { sql } from '../sql.ts'
import {
  compareTables,
  foreignKeyClause,
  foreignKeyName,
  indexName,
  isIncrement,
  nameList,
  renamed,
  renameStatements,
  singleQuoted,
  tableBody,
} from '../standard-ddl.ts'
import { typeNamer } from './column-types.ts'
import { grammar } from './grammar.ts'
import { EXACT_COLLATION, statementLimit, toParameter } from './session.ts'

const { quote } = grammar

/** Named locks are shared by all of a server's databases, and their names are short. */
const MIGRATION_LOCK = "concat('purlin_migrate_', left(sha2(database(), 256), 40))"

/** What is to be made is there already, or what is to be changed is gone. */
const REPEATS = [1050, 1051, 1054, 1060, 1061, 1091, 1146, 1176, 1826]

function literal(value: Literal, type: ColumnType, isExpression = false): string {
  if (type.type === 'bytes') return `x${singleQuoted(String(value))}`
  if (type.type === 'instant') return singleQuoted(String(toParameter(new Date(String(value)))))
  const text = type.type === 'json' ? JSON.stringify(value) : value
  if (typeof text !== 'string') return String(text)
  // The server keeps an expression as text and reads it again, which garbles escapes and emoji.
  if (isExpression && /[^ -~]|['\\]/.test(text)) return `convert(x'${Buffer.from(text).toString('hex')}' using utf8mb4)`
  return singleQuoted(text.replaceAll('\\', '\\\\'))
}

/** Gives the function that defines each of a table's columns. */
export function definer(table: TableShape): (column: ColumnShape) => string {
  const typeName = typeNamer(table)
  return (column) => {
    const type = typeName(column)
    const start = `${quote(column.name)} ${type} ${column.optional ? 'null' : 'not null'}`
    if (isIncrement(table, column)) return `${start} auto_increment`
    if (column.default === undefined) return start
    // MySQL takes a default for these types only as an expression.
    const isExpression = /(?:text|blob|json)$/.test(type)
    const value = literal(column.default, column, isExpression)
    return `${start} default ${isExpression ? `(${value})` : value}`
  }
}

function index(table: TableShape, shape: IndexShape): string {
  return `${shape.unique ? 'unique ' : ''}index ${quote(indexName(table, shape))} ${nameList(shape.columns, quote)}`
}

function foreignKey(table: TableShape, key: ForeignKeyShape): string {
  return `constraint ${quote(foreignKeyName(table, key))} ${foreignKeyClause(key, quote)}`
}

export function alter(table: TableShape, changes: readonly string[]): string[] {
  return changes.length === 0 ? [] : [`alter table ${quote(table.name)} ${changes.join(', ')}`]
}

export const ddl: Ddl = {
  transactional: false,
  literal,

  createTable: (table) => [
    `create table ${quote(table.name)} ${tableBody([
      ...table.columns.map(definer(table)),
      `primary key ${nameList(table.key, quote)}`,
      ...table.indexes.map((shape) => index(table, shape)),
      ...table.foreignKeys.map((key) => foreignKey(table, key)),
    ])} engine = InnoDB row_format = dynamic charset utf8mb4 ${EXACT_COLLATION}`,
  ],

  dropTable: (table) => [`drop table ${quote(table.name)}`],

  alterTable(before, after) {
    const { columns, kept, indexes, foreignKeys, keyChanged } = compareTables(before, after)
    const [was, is] = [definer(before), definer(after)]
    const dropKeys = foreignKeys.dropped.map((key) => `drop foreign key ${quote(foreignKeyName(before, key))}`)
    const changes = [
      ...indexes.dropped.map((shape) => `drop index ${quote(indexName(before, shape))}`),
      ...(keyChanged ? ['drop primary key'] : []),
      ...columns.dropped.map((column) => `drop column ${quote(column.name)}`),
      ...kept.flatMap(([old, column]) => (was(old) === is(column) ? [] : `modify column ${is(column)}`)),
      ...columns.added.map((column) => `add column ${is(column)}`),
      ...(keyChanged ? [`add primary key ${nameList(after.key, quote)}`] : []),
      ...indexes.added.map((shape) => `add ${index(after, shape)}`),
      ...foreignKeys.added.map((key) => `add ${foreignKey(after, key)}`),
    ]
    // One statement cannot drop a foreign key and add another of the same name.
    return [...alter(after, dropKeys), ...alter(after, changes)]
  },

  rename: (before, after) => [
    ...renameStatements(before, after, quote),
    ...alter(
      after,
      renamed(before, after, (table) => table.indexes, indexName).map(
        ({ from, to }) => `rename index ${quote(from)} to ${quote(to)}`,
      ),
    ),
    ...alter(
      after,
      renamed(before, after, (table) => table.foreignKeys, foreignKeyName).map(
        ({ from, item }) => `drop foreign key ${quote(from)}, add ${foreignKey(after, item)}`,
      ),
    ),
  ],

  findTable: (name) =>
    sql`select 1 from information_schema.tables where table_schema = database() and table_name = ${name}`,

  async enter({ run }) {
    await run(`set ${statementLimit(0)}`)
    return (await run(`select get_lock(${MIGRATION_LOCK}, 0)`)).rows[0]?.[0] === 1
  },

  async commit({ run }) {
    await run('commit')
  },

  async leave({ run, settings: { statementTimeoutMs } }) {
    await run('rollback')
    await run(`do release_lock(${MIGRATION_LOCK})`)
    await run(`set ${statementLimit(statementTimeoutMs)}`)
  },

  script: { before: [], after: [] },

  isRepeat(error) {
    const { errno = 0, message = '' } = ((error as Error).cause ?? {}) as { errno?: number; message?: string }
    // MariaDB reports a second foreign key of one name as InnoDB's error 121.
    return REPEATS.includes(errno) || message.includes('errno: 121')
  },
}
