import { settings } from '../../../app/settings.ts'
import { field } from '../../../fields/field.ts'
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
  /** The relation that it counts. */
  readonly counts?: string
  /** Whether its cells hold no link of their own. */
  readonly isPlain: boolean
  /** A cell's whole value, where the list shortens it. */
  readonly text?: (row: AnyRow) => string
}

const titlePaths = (prefix: string, { key, display }: ModelInfo): string[] =>
  [...key, display.name].map((name) => `${prefix}.${name}`)

async function sortsBy(info: ModelInfo, { name, queryable, field: { kind } }: FieldInfo): Promise<boolean> {
  return queryable && !['json', 'bytes'].includes(kind.column.type) && (await info.access())[name]?.read === 'all'
}

async function relationColumn({ ctx }: Resource, relation: RelationInfo): Promise<ListColumn | undefined> {
  const { name, target, owner, sort, by } = relation
  const own = sort === 'ref' ? by : []
  if (own.length === 0 && !(await target.rows.may('read'))) return undefined
  const access = await owner.access()
  if (own.some((part) => access[part]?.read === 'none')) return undefined
  const isSingle = sort === 'ref' || sort === 'one'
  const sorts =
    isSingle &&
    target.connection === owner.connection &&
    own.every((part) => access[part]?.read === 'all') &&
    (await sortsBy(target, target.display))
  return {
    name,
    label: ctx.t(relation.label),
    needs: [...own, ...titlePaths(name, target)],
    sort: sorts ? `${name}.${target.display.name}` : undefined,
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

async function countColumn(
  { ctx }: Resource,
  { name, label, target, owner }: RelationInfo,
): Promise<ListColumn | undefined> {
  if (target.connection !== owner.connection || !(await target.rows.may('read'))) return undefined
  const count = `${name}Count`
  const cell = (row: AnyRow): string => ctx.format.number(row[count] as number)
  return { name: count, label: ctx.t(label), needs: [], counts: name, sort: count, align: 'end', isPlain: true, cell }
}

/** For a field, or one beyond relations such as `author.email`. */
async function fieldColumn({ ctx, info }: Resource, path: string): Promise<ListColumn | undefined> {
  const steps = path.split('.')
  const relations: RelationInfo[] = []
  for (const step of steps.slice(0, -1)) relations.push((relations.at(-1)?.target ?? info).relation(step))
  const owner = relations.at(-1)?.target ?? info
  const own = owner.field(steps.at(-1) as string)
  if ((await owner.access())[own.name]?.read === 'none') return undefined
  const { kind } = own.field
  const isId = owner.key.includes(own.name) && NUMBERS.includes(kind.name)
  const valueIn = (row: AnyRow): unknown =>
    steps.reduce<unknown>((value, step) => (value as AnyRow | null)?.[step], row)
  const text = (row: AnyRow): string => (isId ? String(valueIn(row) ?? '') : valueText(ctx, own.field, valueIn(row)))
  return {
    name: path,
    label: [...relations, own].map(({ label }) => ctx.t(label)).join(' › '),
    needs: [path],
    sort: (await sortsBy(owner, own)) ? path : undefined,
    align: NUMBERS.includes(kind.name) && !isId ? 'end' : undefined,
    isPlain: kind.name !== 'file',
    text,
    cell: isId ? text : (row) => <Value brief field={own.field} value={valueIn(row)} />,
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
  const counted = own ? undefined : info.relations.find(({ name }) => `${name}Count` === given)
  return relation
    ? relationColumn(resource, relation)
    : counted
      ? countColumn(resource, counted)
      : fieldColumn(resource, given)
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
  const own = paths.filter((path) => !path.includes('.'))
  let query = own.includes('*') ? rows : rows.select(...new Set([...info.key, ...own, info.display.name]))
  for (const name of new Set(paths.flatMap((path) => (path.includes('.') ? path.split('.', 1) : [])))) {
    const { target, sort } = info.relation(name)
    const inner = paths.flatMap((path) => (path.startsWith(`${name}.`) ? path.slice(name.length + 1) : []))
    const isSample = (sort === 'many' || sort === 'manyToMany') && !inner.includes('*')
    query = query.with(name, (related) => loading(target, isSample ? related.limit(LINKS_SHOWN + 1) : related, inner))
  }
  return query
}

export function withColumns({ info }: Resource, rows: AnyQuery, columns: readonly ListColumn[]): AnyQuery {
  const loaded = loading(
    info,
    rows,
    columns.flatMap(({ needs }) => needs),
  )
  return columns.reduce((query, { counts }) => (counts ? query.withCount(counts) : query), loaded)
}
