import { inspect } from 'node:util'
import { isPlainObject } from '../core/objects.ts'
import { sql } from '../sql/sql.ts'
import { Access, type Caller } from './access.ts'
import type { Actor } from './actor.ts'
import { denied, IGNORE_DENIALS } from './grants/filters.ts'
import type { Action } from './policy.ts'
import { type Condition, SpecialFilter } from './query/condition.ts'
import { hasKey, tupleOf } from './query/keys.ts'
import { loadRows } from './query/load.ts'
import { Scope } from './query/scope.ts'
import { specOf } from './query/spec.ts'
import { and, compile, ruleSql, whereClause } from './query/where.ts'
import type { AnyRow } from './row-types.ts'
import type { Column } from './schema/column.ts'
import type { Table } from './schema/table.ts'

/** Whether a visitor may do something with a row, and why, in words for a developer. */
export interface Explanation {
  readonly allowed: boolean
  readonly reasons: readonly string[]
}

const show = (value: unknown): string =>
  inspect(value, { depth: 8, breakLength: Infinity, compact: 9, maxStringLength: 80 })

export function nameOf(actor: Actor | null): string {
  return actor ? `${actor.name} (user ${actor.id})` : 'a guest'
}

/** For a user who lacks a permission that is asked for everywhere: where they do hold it. */
export function describeScopes(actor: Actor | null, permission: string): string[] {
  const scopes = actor && !actor.can(permission) ? actor.scopes(permission) : []
  if (scopes.length === 0) return []
  const where = `${scopes.length > 1 ? 'scopes' : 'scope'} ${scopes.map(show).join(', ')}`
  return [`The user holds "${permission}" only within the ${where}, and not everywhere.`]
}

/** What a policy asks of a visitor for one action. With a row, also what that holds in the fields concerned. */
export function describeRule(actor: Actor | null, table: Table, action: Action, row?: AnyRow): string[] {
  const subject = `${action} on "${table.name}"`
  if (table.model.options.readOnly && action !== 'read') return [`"${table.name}" is read-only.`]
  const given = table.rules?.public?.[action]
  const open = typeof given === 'function' ? given() : given
  const publicly = open ? [`Anyone may ${subject} where ${show(open)}.`, ...valuesIn(open, row)] : []
  if (!actor) return open ? publicly : [`The visitor is a guest, and the policy has no public rule for ${subject}.`]
  if (actor.allows?.(table.name, action) === false)
    return [...publicly, `The scopes of the API token leave out ${subject}.`]

  const rule = table.rules?.[action]
  const permission = `${table.name}.${action}`
  if (!rule) {
    const held = actor.can(permission) ? 'holds' : 'lacks'
    return [
      ...publicly,
      `There is no rule for ${subject}, so it needs "${permission}", which ${nameOf(actor)} ${held}.`,
      ...describeScopes(actor, permission),
    ]
  }
  const asked: string[] = []
  const can: Actor['can'] = (name, scope) => {
    const isHeld = actor.can(name, scope)
    asked.push(
      `The user ${isHeld ? 'holds' : 'lacks'} "${name}"${scope === undefined ? '' : ` in the scope ${scope}`}.`,
      ...(scope === undefined ? describeScopes(actor, name) : []),
    )
    return isHeld
  }
  const verdict = rule(Object.create(actor, { can: { value: can } }))
  return [
    ...publicly,
    `The rule for ${subject} gave ${show(verdict)} for ${nameOf(actor)}.`,
    ...asked,
    ...valuesIn(verdict, row),
  ]
}

export function describeRestriction(actor: Actor | null, { name, field }: Column): string {
  const lacking = Object.values(field.settings.restricted ?? {}).filter((permission) => !actor?.can(permission))
  if (lacking.length === 0) return `"${name}" is secret, and only sudo() can use it.`
  return `"${name}" is restricted to holders of "${[...new Set(lacking)].join('" and "')}", and ${nameOf(actor)} is not one.`
}

function namesIn(filter: unknown): string[] {
  if (Array.isArray(filter)) return filter.flatMap(namesIn)
  if (!isPlainObject(filter)) return []
  return Object.entries(filter).flatMap(([name, part]) =>
    ['AND', 'OR', 'NOT'].includes(name) ? namesIn(part) : [name, `${name}Id`],
  )
}

function valuesIn(filter: unknown, row: AnyRow = {}): string[] {
  const entries = namesIn(filter).flatMap((name) => (name in row ? [[name, row[name]]] : []))
  return entries.length > 0 ? [`The row has ${show(Object.fromEntries(entries))}.`] : []
}

async function matches(access: Access, table: Table, row: AnyRow, rule: Condition): Promise<boolean> {
  const scope = new Scope(access, table)
  const where = and(compile(hasKey(table.key, [tupleOf(table.key, row)]), scope), ruleSql(scope, 'explain', rule))
  return (await table.connection.read(sql`select 1 from ${scope.source}${whereClause(where)}`)).rows.length > 0
}

/** Looks at the first row that `where` finds past the policy, and tries the visitor's rules on it. */
export async function explain(caller: Caller, table: Table, where: Condition, action: Action): Promise<Explanation> {
  const access = new Access({ ...caller, cacheFor: 0 }, await caller.actor(), false)
  const [row] = await loadRows(access.unlimited, specOf(table, { where, trash: 'with', limit: 1 }))
  if (!row) return { allowed: false, reasons: [`No row of "${table.name}" matches, whoever asks.`] }
  if (table.deletedAt && row.deletedAt && ['read', 'update', 'delete'].includes(action))
    return { allowed: false, reasons: ['The row is in the trash.'] }

  for (const step of new Set<Action>(action === 'create' ? [action] : ['read', action])) {
    const allowed = await matches(access, table, row, access.rule(table, step))
    if (allowed && step !== action) continue
    const reasons = describeRule(access.actor, table, step, row)
    if (step !== action) reasons.unshift(`To ${action} a row, the visitor must be allowed to read it.`)
    if (access.takesGrants(table, step)) {
      const isDenied = await matches(access, table, row, SpecialFilter.conditionOf(denied(step), table))
      if (isDenied && !access.actor?.can(IGNORE_DENIALS)) reasons.push(`A grant on the row denies ${step} to the user.`)
      else reasons.push(allowed ? 'Grants on the row count too.' : `No grant on the row gives ${step} to the user.`)
    }
    return { allowed, reasons }
  }
  return { allowed: false, reasons: [] }
}
