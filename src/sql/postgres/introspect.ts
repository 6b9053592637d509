import { type FoundColumn, type FoundForeignKey, type FoundTable, readDefault, records } from '../catalog.ts'
import type { ColumnType } from '../column-type.ts'
import type { RunSql } from '../ddl.ts'
import { type Sql, sql } from '../sql.ts'

const PLAIN_TYPES: Readonly<Record<string, Exclude<ColumnType['type'], 'decimal'>>> = {
  smallint: 'integer',
  integer: 'integer',
  bigint: 'integer',
  real: 'float',
  'double precision': 'float',
  boolean: 'boolean',
  date: 'date',
  uuid: 'uuid',
  json: 'json',
  jsonb: 'json',
  bytea: 'bytes',
  text: 'text',
  citext: 'text',
}

const DELETE_RULES: Readonly<Record<string, FoundForeignKey['onDelete']>> = {
  c: 'cascade',
  n: 'setNull',
  d: 'setDefault',
}

function typeOf(declared: string): Pick<FoundColumn, 'type' | 'fit'> {
  const [, size, scale = '0'] = /\((\d+)(?:,(\d+))?\)/.exec(declared) ?? []
  const base = declared.replace(/\(.*\)/, '')
  const plain = Object.hasOwn(PLAIN_TYPES, base) && PLAIN_TYPES[base]
  if (plain) return { type: { type: plain } }
  if (/^character(?: varying)?$/.test(base)) return { type: { type: 'text', ...(size && { max: Number(size) }) } }
  if (base === 'numeric') {
    return { type: size ? { type: 'decimal', precision: Number(size), scale: Number(scale) } : undefined }
  }
  if (/^timestamp with(?:out)? time zone$/.test(base)) {
    return { type: { type: 'instant' }, fit: size === '3' ? undefined : Number(size) < 3 ? 'seconds' : 'microseconds' }
  }
  if (base === 'time without time zone') return { type: { type: 'time' }, fit: size === '0' ? undefined : 'native' }
  // Every other type can be read and written as its text.
  return { type: { type: 'text' }, fit: 'native' }
}

interface ColumnRow {
  owner: number
  name: string
  declared: string
  required: boolean
  fallback: string | null
  identity: boolean
  generated: boolean
  choices: string[] | null
  checks: string[] | null
}

function toColumn(row: ColumnRow): FoundColumn {
  const { name, declared, required, fallback, identity, generated, choices, checks } = row
  const increment = identity || /^nextval\(/.test(fallback ?? '')
  const uncast = fallback?.replace(/::[\w ."]+(?:\([\d,]+\))?[\w ]*(?:\[\])?$/, '') ?? null
  return {
    name,
    declared,
    ...typeOf(declared),
    choices: choices ?? undefined,
    optional: !required,
    default: increment || generated ? undefined : readDefault(uncast),
    increment,
    generated,
    checks: checks ?? undefined,
  }
}

function columnNames(table: Sql, numbers: Sql): Sql {
  return sql`(select coalesce(json_agg(attname order by place), '[]')
    from unnest(${numbers}) with ordinality as part (number, place)
    join pg_attribute on attrelid = ${table} and attnum = number)`
}

export async function introspect(run: RunSql, only?: string): Promise<FoundTable[]> {
  const chosen = sql`select oid from pg_class where relkind in ('r', 'p', 'v', 'm', 'f') and not relispartition
    and relnamespace = (select oid from pg_namespace where nspname = current_schema())
    and relname = coalesce(${only ?? null}, relname)
    and not exists (select from pg_depend where objid = pg_class.oid and deptype = 'e')`
  const tables = await records<{ oid: number; name: string; view: boolean }>(
    run,
    sql`select oid, relname as name, relkind in ('v', 'm') as view from pg_class where oid in (${chosen}) order by 2`,
  )
  // A domain counts as the type beneath it.
  const columns = await records<ColumnRow>(
    run,
    sql`select attrelid as owner, attname as name, attnotnull or typnotnull as required,
        case typtype when 'd' then format_type(typbasetype, typtypmod) else format_type(atttypid, atttypmod) end as declared,
        pg_get_expr(adbin, adrelid) as fallback, attidentity <> '' as identity, attgenerated <> '' as generated,
        (select json_agg(enumlabel order by enumsortorder) from pg_enum where enumtypid = atttypid) as choices,
        (select json_agg(pg_get_constraintdef(pg_constraint.oid) order by conname) from pg_constraint
          where conrelid = attrelid and contype = 'c' and attnum = any(conkey)) as checks
      from pg_attribute join pg_type on pg_type.oid = atttypid left join pg_attrdef on adrelid = attrelid and adnum = attnum
      where attrelid in (${chosen}) and attnum > 0 and not attisdropped order by attnum`,
  )
  const indexes = await records<FoundTable['indexes'][number] & { owner: number; primary: boolean }>(
    run,
    sql`select indrelid as owner, relname as name, indisunique as unique, indisprimary as primary,
        indexprs is null and indpred is null and indisvalid and amname = 'btree' as plain,
        ${columnNames(sql`indrelid`, sql`(cast(indkey as smallint[]))[:indnkeyatts - 1]`)} as columns
      from pg_index join pg_class on pg_class.oid = indexrelid join pg_am on pg_am.oid = relam
      where indrelid in (${chosen}) order by relname`,
  )
  const foreignKeys = await records<Omit<FoundForeignKey, 'onDelete'> & { owner: number; rule: string }>(
    run,
    sql`select conrelid as owner, conname as name, confdeltype as rule,
        case when nspname = current_schema() then cast(relname as text) else nspname || '.' || relname end as to,
        ${columnNames(sql`conrelid`, sql`conkey`)} as columns, ${columnNames(sql`confrelid`, sql`confkey`)} as references
      from pg_constraint join pg_class on pg_class.oid = confrelid join pg_namespace on pg_namespace.oid = relnamespace
      where contype = 'f' and conparentid = 0 and conrelid in (${chosen}) order by conname`,
  )
  return tables.map(({ oid, name, view }) => {
    const isOwn = ({ owner }: { owner: number }): boolean => owner === oid
    return {
      name,
      view,
      columns: columns.filter(isOwn).map(toColumn),
      key: indexes.find((index) => isOwn(index) && index.primary)?.columns ?? [],
      indexes: indexes.filter((index) => isOwn(index) && !index.primary),
      foreignKeys: foreignKeys.filter(isOwn).map((key) => ({ ...key, onDelete: DELETE_RULES[key.rule] ?? 'restrict' })),
    }
  })
}
