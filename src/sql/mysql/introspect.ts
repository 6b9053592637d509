import {
  deleteRule,
  type FoundColumn,
  type FoundDefault,
  type FoundTable,
  groupedBy,
  readDefault,
  records,
} from '../catalog.ts'
import type { RunSql } from '../ddl.ts'
import { sql } from '../sql.ts'
import { usesName } from '../table-text.ts'
import { grammar } from './grammar.ts'

const ESCAPES: Readonly<Record<string, string>> = { n: '\n', r: '\r', t: '\t', Z: '\x1a', 0: '\0' }

function unescaped(text: string): string {
  return text.replace(/\\(.)/gs, (_, mark: string) => ESCAPES[mark] ?? mark)
}

function typeOf(declared: string): Pick<FoundColumn, 'type' | 'fit' | 'choices'> {
  const [, base = '', digits, scale = '0'] = /^(\w+)(?:\((\d+)(?:,(\d+))?\))?/.exec(declared) ?? []
  const size = Number(digits ?? 0)
  if (declared.startsWith('tinyint(1)')) return { type: { type: 'boolean' } }
  if (declared === 'bit(1)') return { type: { type: 'boolean' }, fit: 'bit' }
  if (/^(?:(?:tiny|small|medium|big)?int|year)$/.test(base)) return { type: { type: 'integer' } }
  if (/char$|text$/.test(base)) return { type: { type: 'text', ...(size > 0 && { max: size }) } }
  if (/binary$|blob$/.test(base)) return { type: { type: 'bytes', ...(size > 0 && { max: size }) } }
  switch (base) {
    case 'decimal':
      return { type: { type: 'decimal', precision: size, scale: Number(scale) } }
    case 'double':
    case 'float':
      return { type: { type: 'float' }, fit: base === 'float' ? 'native' : undefined }
    case 'datetime':
    case 'timestamp':
      return { type: { type: 'instant' }, fit: size === 3 ? undefined : size < 3 ? 'seconds' : 'microseconds' }
    case 'date':
    case 'time':
    case 'json':
      return { type: { type: base }, fit: size > 0 ? 'native' : undefined }
    case 'enum': {
      const choices = [...declared.matchAll(/'((?:[^']|'')*)'/g)].map(([, text = '']) => text.replaceAll("''", "'"))
      return { type: { type: 'text' }, fit: 'native', choices: choices.map(unescaped) }
    }
    default:
      if (base === 'uuid') return { type: { type: 'uuid' } }
      return /^(?:set|inet\d)$/.test(base) ? { type: { type: 'text' }, fit: 'native' } : { type: undefined }
  }
}

interface ColumnRow {
  owner: string
  name: string
  declared: string
  nullable: string
  fallback: string | null
  extra: string
}

/** MariaDB reports a default as SQL. MySQL reports the bare value, and marks expressions. */
function defaultOf({ fallback, extra }: ColumnRow, isMariaDb: boolean): FoundDefault | undefined {
  if (fallback !== null && !isMariaDb && !/default_generated/i.test(extra)) return { is: 'value', text: fallback }
  const found = readDefault(fallback?.replace(/^b'([01])'$/, '$1') ?? null)
  return found?.is === 'value' ? { ...found, text: unescaped(found.text) } : found
}

interface CheckRow {
  owner: string
  clause: string
}

/** MySQL lists a check without its table, under a name that is unique in the database, and escapes its text twice. */
async function readChecks(run: RunSql, isMariaDb: boolean): Promise<CheckRow[]> {
  if (isMariaDb) {
    return records<CheckRow>(
      run,
      sql`select table_name as owner, check_clause as clause from information_schema.check_constraints
        where constraint_schema = database()`,
    )
  }
  const checks = await records<CheckRow>(
    run,
    sql`select t.table_name as owner, c.check_clause as clause from information_schema.check_constraints as c
      join information_schema.table_constraints as t
        on t.constraint_schema = c.constraint_schema and t.constraint_name = c.constraint_name
      where c.constraint_schema = database() and t.constraint_type = 'CHECK'`,
  )
  return checks.map(({ owner, clause }) => ({ owner, clause: unescaped(clause) }))
}

export async function introspect(run: RunSql, only?: string): Promise<FoundTable[]> {
  const chosen = sql`table_schema = database() and ${only === undefined ? sql`true` : sql`table_name = ${only}`}`
  const isMariaDb = /mariadb/i.test(String((await run('select version()')).rows[0]?.[0]))
  const tables = await records<{ name: string; sort: string }>(
    run,
    sql`select table_name as name, table_type as sort from information_schema.tables
      where ${chosen} and table_type <> 'SEQUENCE' order by binary table_name`,
  )
  const columns = await records<ColumnRow>(
    run,
    sql`select table_name as owner, column_name as name, column_type as declared, is_nullable as nullable,
      column_default as fallback, extra as extra from information_schema.columns where ${chosen} order by ordinal_position`,
  )
  // MariaDB's JSON is a long text with this check.
  const checks = await readChecks(run, isMariaDb)
  const indexParts = await records<{ owner: string; name: string; part: string | null; shared: number; plain: number }>(
    run,
    sql`select table_name as owner, index_name as name, column_name as part, non_unique as shared,
        column_name is not null and sub_part is null and index_type in ('BTREE', 'HASH') as plain
      from information_schema.statistics where ${chosen} order by index_name, seq_in_index`,
  )
  const keyParts = await records<{ owner: string; name: string; near: string; target: string; far: string }>(
    run,
    sql`select table_name as owner, constraint_name as name, column_name as near, referenced_column_name as far,
        concat_ws('.', nullif(referenced_table_schema, database()), referenced_table_name) as target
      from information_schema.key_column_usage where ${chosen} and referenced_table_name is not null
      order by constraint_name, ordinal_position`,
  )
  const rules = await records<{ name: string; rule: string }>(
    run,
    sql`select constraint_name as name, delete_rule as rule from information_schema.referential_constraints
      where constraint_schema = database()`,
  )

  return tables.map(({ name: table, sort }) => {
    const isOwn = ({ owner }: { owner: string }): boolean => owner === table
    const clauses = checks.filter(isOwn).map(({ clause }) => clause)
    const jsonCheck = (name: string): string => `json_valid(${grammar.quote(name)})`
    const checksOn = (name: string): string[] =>
      clauses.filter((clause) => clause !== jsonCheck(name) && usesName(clause, name, true))
    const indexes = groupedBy(indexParts.filter(isOwn), ({ name }) => name).map((parts) => ({
      name: parts[0].name,
      columns: parts.flatMap(({ part }) => part ?? []),
      unique: Number(parts[0].shared) === 0,
      plain: parts.every(({ plain }) => Number(plain) === 1),
    }))
    return {
      name: table,
      view: sort === 'VIEW',
      columns: columns.filter(isOwn).map((row) => ({
        name: row.name,
        declared: row.declared,
        ...typeOf(clauses.includes(jsonCheck(row.name)) ? 'json' : row.declared),
        optional: row.nullable === 'YES',
        default: defaultOf(row, isMariaDb),
        increment: /auto_increment/i.test(row.extra),
        generated: /(?:virtual|stored) generated/i.test(row.extra),
        checks: checksOn(row.name).map((clause) => `check (${clause})`),
      })),
      key: indexes.find(({ name }) => name === 'PRIMARY')?.columns ?? [],
      indexes: indexes.filter(({ name }) => name !== 'PRIMARY'),
      foreignKeys: groupedBy(keyParts.filter(isOwn), ({ name }) => name).map((parts) => ({
        name: parts[0].name,
        columns: parts.map(({ near }) => near),
        to: parts[0].target,
        references: parts.map(({ far }) => far),
        onDelete: deleteRule(rules.find(({ name }) => name === parts[0].name)?.rule ?? ''),
      })),
    }
  })
}
