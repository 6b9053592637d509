import type { Awaitable } from '../../core/awaitable.ts'
import { NOTHING, type Sql, sql } from '../../sql/sql.ts'
import type { Access } from '../access.ts'
import { readRows } from '../caching.ts'
import { tooManyRelated } from '../refusals.ts'
import type { AnyRow } from '../row-types.ts'
import { isToMany, type Relation, stepsOf } from '../schema/relation.ts'
import type { Table } from '../schema/table.ts'
import { loadByShardKey } from '../shards/related.ts'
import { keyText, mayHaveKey, type Tuple } from './keys.ts'
import { orderSql, sortingOf } from './order.ts'
import { planRows, type RawRow, type RowPlan, SelectList } from './row-plan.ts'
import { Scope } from './scope.ts'
import { planSelect, type SelectOptions, sortingsOf } from './select.ts'
import { type Include, isWindowed, type Spec, specOf } from './spec.ts'
import { columnTerm } from './term.ts'
import { and, compile, joined, visible, whereClause } from './where.ts'

export async function loadRows(given: Awaitable<Access>, spec: Spec, options?: SelectOptions): Promise<AnyRow[]> {
  const access = given instanceof Promise ? await given : given
  const { plan, statement } = planSelect(access, spec, options)
  const rows = finishRows(plan, (await readRows(access.caller, spec, statement)).rows)
  return rows instanceof Promise ? await rows : rows
}

/** Makes raw rows into those that the caller gets: decoded, past their hooks, and with their relations loaded. */
export function finishRows(plan: RowPlan, raws: readonly RawRow[]): Awaitable<AnyRow[]> {
  const rows = raws.map(plan.read)
  const { table } = plan.spec
  return table.hasLoadHooks ? runLoadHooks(table, rows).then(() => settle(plan, raws, rows)) : settle(plan, raws, rows)
}

function settle(plan: RowPlan, raws: readonly RawRow[], read: AnyRow[]): Awaitable<AnyRow[]> {
  const { spec, unwanted, identity, scope } = plan
  const { identities } = scope.access.caller
  for (const name of unwanted) for (const row of read) delete row[name]
  const rows =
    identities && identity
      ? read.map((row, at) => identities.adopt(spec.table, identity(raws[at] as RawRow), row))
      : read
  if (spec.includes.length === 0) return rows
  const links = plan.links.map((link) => raws.map(link))
  return attachRelated(scope, spec, rows, links)
}

/** `links` has, for each relation and each row, the values that lead to the related rows. */
async function attachRelated(scope: Scope, spec: Spec, rows: AnyRow[], links: readonly Tuple[][]): Promise<AnyRow[]> {
  const { identities } = scope.access.caller
  for (const [index, include] of spec.includes.entries()) {
    const { relation } = include
    const { near } = stepsOf(relation)[0]
    const distinct = new Map<string, Tuple>()
    const keys = (links[index] as Tuple[]).map((tuple) => {
      if (tuple.includes(null)) return undefined
      const key = keyText(near, tuple)
      distinct.set(key, tuple)
      return key
    })
    const parents = near.every((column) => scope.mayUse(column)) ? [...distinct.values()] : []
    const groups = await (relation.target.shardKey && !spec.table.shardKey
      ? loadByShardKey(relation, parents, (some) => loadRelated(scope.access, include, some))
      : loadRelated(scope.access, include, parents))
    rows.forEach((row, at) => {
      const key = keys[at]
      const found = key === undefined ? undefined : groups.get(key)
      const value = isToMany(relation) ? [...(found ?? [])] : (found?.[0] ?? null)
      if (identities) identities.attach(row, relation, value)
      else row[relation.name] = value
    })
  }
  return rows
}

async function runLoadHooks({ hooks, columns }: Table, rows: readonly AnyRow[]): Promise<void> {
  const computed = columns.flatMap(({ name, inSql }) => {
    const compute = inSql ? undefined : hooks.findLast((set) => set.compute?.[name])?.compute?.[name]
    return compute ? { name, compute } : []
  })
  for (const row of rows) {
    for (const { name, compute } of computed) if (name in row) row[name] = compute(row)
    for (const set of hooks) if (set.afterLoad) await set.afterLoad(row)
  }
}

/** The related rows of any number of parents, in one query, by the text of the values that lead to them. */
async function loadRelated(
  access: Access,
  { relation, spec }: Include,
  parents: readonly Tuple[],
): Promise<Map<string, AnyRow[]>> {
  const groups = new Map<string, AnyRow[]>()
  const { far } = stepsOf(relation)[0]
  const scope = new Scope(access, spec.table)
  const holder = relation.sort === 'manyToMany' ? scope.enter(relation.toLink.target) : scope
  const where = and(
    compile(mayHaveKey(far, parents), holder),
    compile(spec.where, scope),
    visible(scope, spec.trash),
    holder === scope || visible(holder),
  )
  const list = new SelectList()
  const plan = planRows(list, scope, spec)
  if (parents.length === 0 || where === false || !far.every((column) => holder.mayUse(column))) return groups

  const showsLink = holder !== scope && !holder.table.implicit && !access.caller.identities
  const linkPlan = showsLink ? planRows(list, holder, specOf(holder.table)) : undefined
  const parentOf = list.tuple(holder, far)
  const join =
    relation.sort === 'manyToMany' &&
    sql`${scope.source} join ${holder.source} on ${joined(holder, relation.fromLink, scope)}`
  const source = sql`from ${join || scope.source}${whereClause(where)}`
  const order = (): Sql => relatedOrder(relation, spec, scope, holder)
  const statement = isWindowed(spec)
    ? perParent(list, source, sql.join(far.map((column) => holder.column(column))), order(), spec)
    : sql`select ${list.toSql()} ${source}${relation.sort === 'ref' ? NOTHING : sql` order by ${order()}`}`
  const { mostRelated: most } = access.caller
  const capped = most === undefined ? statement : sql`${statement} ${scope.grammar.limit(most + 1, 0)}`
  const { rows: raws } = await readRows(access.caller, spec, capped)
  if (most !== undefined && raws.length > most) throw tooManyRelated(most)
  const rows = await finishRows(plan, raws)
  const links = linkPlan && (await finishRows(linkPlan, raws))
  rows.forEach((row, at) => {
    if (links) row.through = links[at]
    const parent = keyText(far, parentOf(raws[at] as RawRow))
    const group = groups.get(parent)
    if (group) group.push(row)
    else groups.set(parent, [row])
  })
  return groups
}

function relatedOrder(relation: Relation, spec: Spec, scope: Scope, holder: Scope): Sql {
  const position = relation.sort === 'manyToMany' && spec.order.length === 0 ? relation.position : undefined
  const first = position ? [sortingOf({ term: columnTerm(position), descending: false }, holder)] : []
  return orderSql([...first, ...sortingsOf(scope, spec)], scope.grammar)
}

/** Applies a limit and an offset to each parent's rows, rather than to all of them together. */
function perParent(list: SelectList, source: Sql, partition: Sql, order: Sql, { limit, offset }: Spec): Sql {
  const ranked = sql`select ${list.toSql(true)}, row_number() over (partition by ${partition} order by ${order}) as place ${source}`
  const within = and(offset === 0 || sql`place > ${offset}`, limit === undefined || sql`place <= ${offset + limit}`)
  return sql`select * from (${ranked}) as ranked${whereClause(within)} order by place`
}
