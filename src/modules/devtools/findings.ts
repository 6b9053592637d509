import { relative } from 'node:path'
import { inspect } from 'node:util'
import { type Branch, branchesOf, groupedBy, timersIn, totalOf } from '../../core/timing/summary.ts'
import type { Note, Profile, Timer } from '../../core/timing/timer.ts'
import type { Context } from '../../http/context.ts'
import type { Reply } from '../../http/replies/reply.ts'
import type { RequestContext } from '../../http/request-context.ts'
import type { Actor } from '../../model/actor.ts'
import { describeRule, nameOf } from '../../model/explain.ts'
import type { Action } from '../../model/policy.ts'
import type { Table } from '../../model/schema/table.ts'

const MOST_QUERIES = 300
/** Twice with different values is common, and seldom a loop. */
const SUSPICIOUS_REPEATS = 3
// An app can do nothing about repeats of these.
const TRANSACTION_CONTROL = /^(?:begin|start transaction|commit|rollback|savepoint|release|set )/i
const SHARD_BOOKKEEPING = /purlin_(?:residences|shard_keys|ticket_counters)\b/

export interface ShownQuery {
  readonly sql: string
  readonly values: string
  readonly connection: string
  readonly caller: string
  readonly milliseconds: number
  readonly failed: boolean
}

/** What the toolbar shows of one request, as plain values that keep nothing of it alive. */
export interface Findings {
  readonly id: string
  /** In production, the administrator who asked. */
  readonly owner: number | undefined
  readonly title: string
  readonly status: number
  readonly redirectsTo: string | undefined
  readonly milliseconds: number
  readonly branches: readonly Branch[]
  readonly dropped: number
  readonly queries: { readonly count: number; readonly milliseconds: number; readonly first: readonly ShownQuery[] }
  readonly repeats: readonly (ShownQuery & { readonly count: number; readonly isIdentical: boolean })[]
  readonly policies: readonly { readonly subject: string; readonly reasons: readonly string[] }[]
  /** Undefined if the request did not ask who the visitor is. */
  readonly visitor: string | undefined
  /** Undefined if the request did not open the session. */
  readonly session: readonly (readonly [string, string])[] | undefined
  readonly translations: readonly Note['details'][]
  readonly mail: readonly Note['details'][]
}

const show = (value: unknown): string => inspect(value, { depth: 5, breakLength: Infinity, maxStringLength: 200 })

function shownQuery({ name, details, milliseconds, error, parent }: Timer, ctx: RequestContext): ShownQuery {
  const { root } = ctx.app
  const line = typeof details.caller === 'string' ? details.caller : undefined
  const place = line?.startsWith(root) ? relative(root, line) : line
  const caller = [place, parent && `${parent.kind === 'custom' ? 'timer' : parent.kind} ${parent.name}`]
  return {
    sql: name,
    values: show(ctx.site.log.masker.value(details.values)),
    connection: String(details.connection),
    caller: caller.filter(Boolean).join(' in '),
    milliseconds,
    failed: error !== undefined,
  }
}

function repeatsAmong(queries: readonly ShownQuery[]): Findings['repeats'] {
  const statements = queries.filter(({ sql }) => !TRANSACTION_CONTROL.test(sql) && !SHARD_BOOKKEEPING.test(sql))
  // Asking each shard once is no repeat, but replicas take turns at the same rows.
  const kindOf = ({ connection, sql }: ShownQuery) => `${connection.replace(/ replica \d+$/, '')} ${sql}`
  return groupedBy(statements, kindOf).flatMap((alike) => {
    const isIdentical = alike.every(({ values }) => values === alike[0].values)
    return alike.length >= (isIdentical ? 2 : SUSPICIOUS_REPEATS)
      ? { ...alike[0], count: alike.length, isIdentical }
      : []
  })
}

function policiesAmong(notes: readonly Note['details'][]): Findings['policies'] {
  const asked = notes as readonly { actor: Actor | null; table: Table; action: Action }[]
  return groupedBy(asked, ({ actor, table, action }) => `${actor?.id} ${table.name} ${action}`).map(
    ([{ actor, table, action }]) => ({
      subject: `${table.name}: ${action}`,
      reasons: describeRule(actor, table, action),
    }),
  )
}

export async function findingsOf(profile: Profile, given: Context, reply: Reply, owner?: number): Promise<Findings> {
  const ctx = given as RequestContext
  const { masker } = ctx.site.log
  const noted = (kind: Note['kind']) => profile.notes.filter((note) => note.kind === kind).map(({ details }) => details)
  const queries = timersIn(profile).flatMap((timer) => (timer.kind === 'query' ? shownQuery(timer, ctx) : []))
  // Opening it here would change what the request does, and might be what has just failed.
  const session = await ctx.used.session?.catch(() => undefined)
  const { location } = reply.headers
  return {
    id: ctx.id,
    owner,
    title: `${ctx.method} ${profile.details.path}`,
    status: reply.status,
    redirectsTo: typeof location === 'string' ? location.replace(ctx.origin, '').replace(/#.*/s, '') : undefined,
    milliseconds: profile.milliseconds,
    branches: branchesOf([profile]),
    dropped: profile.dropped,
    queries: { count: queries.length, milliseconds: totalOf(queries), first: queries.slice(0, MOST_QUERIES) },
    repeats: repeatsAmong(queries),
    policies: policiesAmong(noted('policy')),
    visitor: ctx.used.user === undefined ? undefined : nameOf(ctx.used.user),
    session: session && Object.entries(masker.value(session.toJSON())).map(([key, value]) => [key, show(value)]),
    translations: groupedBy(noted('translation'), (gap) => JSON.stringify(gap)).map(([gap]) => gap),
    mail: noted('mail'),
  }
}
