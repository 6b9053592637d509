import { settings } from '../../../app/settings.ts'
import { field } from '../../../fields/field.ts'
import { ColumnPath } from '../../../model/reflect/column-path.ts'
import type { FieldInfo, ModelInfo, RelationInfo } from '../../../model/reflect/model-info.ts'
import type { AnyQuery } from '../../../model/reflect/rows.ts'
import type { AnyRow } from '../../../model/row-types.ts'
import type { TableColumn } from '../../../ui/table.tsx'
import { Value, valueText } from '../../../ui/value.tsx'
import { RowLink } from '../common.tsx'
import type { AnyColumn } from '../options.ts'
import type { Resource } from '../resource.ts'

const USUAL_COLUMNS = 7
const LINKS_SHOWN = 3
const BULKY = ['longText', 'json', 'bytes', 'list']
const BOOKKEEPING = ['updatedAt', 'createdById', 'updatedById', 'version', 'deletedAt']
const NUMBERS = ['integer', 'bigint', 'float', 'decimal']

/** The columns that each user has chosen, by the name of the model. */
export const Preferences = settings(
  'admin.lists',
  { columns: field.json<Record<string, string[]>>().default({}) },
  { per: 'user' },
)

export interface ListColumn extends TableColumn<AnyRow> {
  readonly name: string
  /** The paths that have to be loaded for it. `*` stands for every field. */
  readonly needs: readonly string[]
  /** Whether its cells hold no link of their own. */
  readonly isPlain: boolean
  /** A cell's whole value, where the list shortens it. */
  readonly text?: (row: AnyRow) => string
}

const titlePaths = (prefix: string, { key, display }: ModelInfo): string[] =>
  [...key, display.name].map((name) => `${prefix}.${name}`)

async function relationColumn({ ctx }: Resource, relation: RelationInfo): Promise<ListColumn | undefined> {
  const { name, target, owner, sort, by } = relation
  const own = sort === 'ref' ? by : []
  if (own.length === 0 && !(await target.rows.may('read'))) return undefined
  const access = await owner.access()
  if (own.some((part) => access[part]?.read === 'none')) return undefined
  const title = sort === 'ref' || sort === 'one' ? new ColumnPath(owner, name) : undefined
  return {
    name,
    label: ctx.t(relation.label),
    needs: [...own, ...titlePaths(name, target)],
    sort: title && (await title.access()).isSortable ? title.names.join('.') : undefined,
    isPlain: false,
    cell(row) {
      const rows = [row[name] ?? []].flat() as AnyRow[]
      const key = own.map((part) => row[part] ?? '').join('/')
      if (rows.length === 0) return <span class="muted">{key && key !== '/' ? `#${key}` : '–'}</span>
      const links = rows.slice(0, LINKS_SHOWN).map((one, at) => [at > 0 && ', ', <RowLink info={target} row={one} />])
      return [links, rows.length > LINKS_SHOWN && ', …']
    },
  }
}

/** For a field or a count, or one beyond relations such as `author.email`. */
async function valueColumn({ ctx, info }: Resource, name: string): Promise<ListColumn | undefined> {
  const path = new ColumnPath(info, name)
  const { owner, own, counted } = path
  const { isReadable, isSortable } = await path.access()
  if (!isReadable || (counted && counted.target.connection !== owner.connection)) return undefined
  const whole = path.names.join('.')
  const column = { name, label: path.labelIn(ctx.t), needs: [whole], sort: isSortable ? whole : undefined }
  if (!own) {
    const cell = (row: AnyRow): string => ctx.format.number(path.valueIn(row) as number | undefined)
    return { ...column, align: 'end', isPlain: true, cell }
  }
  const { kind } = own.field
  const isId = owner.key.includes(own.name) && NUMBERS.includes(kind.name)
  const text = (row: AnyRow): string =>
    isId ? String(path.valueIn(row) ?? '') : valueText(ctx, own.field, path.valueIn(row))
  return {
    ...column,
    align: NUMBERS.includes(kind.name) && !isId ? 'end' : undefined,
    isPlain: kind.name !== 'file',
    text,
    cell: isId ? text : (row) => <Value brief field={own.field} value={path.valueIn(row)} />,
  }
}

/** Undefined if it would show the visitor nothing. */
async function columnOf(resource: Resource, given: string | AnyColumn): Promise<ListColumn | undefined> {
  const { ctx, info } = resource
  if (typeof given !== 'string') {
    const needs = ['*', ...(given.with ?? []).map((name) => `${name}.*`)]
    return {
      ...given,
      name: `:${given.label}`,
      label: ctx.t(given.label),
      needs,
      isPlain: false,
      cell: (row) => given.cell(row, ctx),
    }
  }
  const own = info.fields.find(({ name }) => name === given)
  const relation = own ? own.relation : info.relations.find(({ name }) => name === given)
  return relation ? relationColumn(resource, relation) : valueColumn(resource, given)
}

async function columnsOf(resource: Resource, given: readonly (string | AnyColumn)[]): Promise<ListColumn[]> {
  const columns = new Map<string, ListColumn>()
  for (const one of given) {
    const column = await columnOf(resource, one)
    if (column && !columns.has(column.name)) columns.set(column.name, column)
  }
  return [...columns.values()]
}

/** All the columns that the visitor can choose from, and those that show. */
export async function listColumns(resource: Resource): Promise<{ all: ListColumn[]; shown: ListColumn[] }> {
  const { ctx, info, options } = resource
  const isUsual = ({ name, field: { kind } }: FieldInfo): boolean =>
    !BULKY.includes(kind.name) && !BOOKKEEPING.includes(name) && (name !== 'id' || kind.name === 'integer')
  const candidates = [info.display, ...info.fields]
    .filter((one) => isUsual(one) || one === info.display)
    .map(({ name }) => name)
  const ordered = candidates.toSorted((one, other) => Number(other === 'id') - Number(one === 'id'))
  const usual = (await columnsOf(resource, options.columns ?? ordered)).slice(
    0,
    options.columns ? undefined : USUAL_COLUMNS,
  )
  const further = info.relations.map(({ name, sort }) => (sort === 'many' ? `${name}Count` : name))
  const rest = await columnsOf(resource, [...info.fields.map(({ name }) => name), ...further])
  const all = [...usual, ...rest.filter(({ name }) => !usual.some((column) => column.name === name))]
  const { columns } = await Preferences.get(ctx)
  const names = Object.hasOwn(columns, info.name) ? columns[info.name] : undefined
  const chosen = all.filter(({ name }) => names?.includes(name))
  return { all, shown: chosen.length > 0 ? chosen : usual }
}

/** Loads these paths and nothing else, with one query for each relation among them. */
function loading(info: ModelInfo, rows: AnyQuery, paths: readonly string[]): AnyQuery {
  const own = [...new Set(paths)].flatMap((path) => (/[.*]/.test(path) ? [] : new ColumnPath(info, path)))
  const fields = own.flatMap((path) => path.own?.name ?? [])
  let query = paths.includes('*') ? rows : rows.select(...new Set([...info.key, ...fields, info.display.name]))
  for (const { counted } of own) if (counted) query = query.withCount(counted.name)
  for (const name of new Set(paths.flatMap((path) => (path.includes('.') ? path.split('.', 1) : [])))) {
    const { target, sort } = info.relation(name)
    const inner = paths.flatMap((path) => (path.startsWith(`${name}.`) ? path.slice(name.length + 1) : []))
    const isSample = (sort === 'many' || sort === 'manyToMany') && !inner.includes('*')
    query = query.with(name, (related) => loading(target, isSample ? related.limit(LINKS_SHOWN + 1) : related, inner))
  }
  return query
}

export function withColumns({ info }: Resource, rows: AnyQuery, columns: readonly ListColumn[]): AnyQuery {
  return loading(
    info,
    rows,
    columns.flatMap(({ needs }) => needs),
  )
}
