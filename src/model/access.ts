import { type Awaitable, andThen } from '../core/awaitable.ts'
import { PurlinError } from '../core/errors.ts'
import { isPlainObject } from '../core/objects.ts'
import { isTiming, note } from '../core/timing/timer.ts'
import type { Actor } from './actor.ts'
import type { Database } from './database.ts'
import type { Db } from './db.ts'
import { denied, granted, IGNORE_DENIALS, isGrantable } from './grants/filters.ts'
import type { Grantable } from './grants/models.ts'
import type { Action } from './policy.ts'
import { allOf, anyOf, type Condition, not, SpecialFilter } from './query/condition.ts'
import { parseFilter } from './query/parse-filter.ts'
import type { Column } from './schema/column.ts'
import type { Table } from './schema/table.ts'
import type { IdentityMap } from './unit/identity-map.ts'

/** Whoever is behind a `db`. The user is looked up only when a query needs them. */
export interface Caller {
  readonly database: Database
  readonly db: Db
  readonly isSudo: boolean
  /** Set within a unit of work. */
  readonly identities?: IdentityMap | undefined
  /** Seconds for which reads are cached, in place of what their models say. */
  readonly cacheFor?: number | undefined
  /** The most rows that the query for one relation may give. */
  readonly mostRelated?: number | undefined
  /** The context of the request or job that it belongs to. */
  readonly origin?: object | undefined
  actor(): Awaitable<Actor | null>
}

/** A caller's rights for a read. Under `sudo()`, nobody has to be looked up. */
export function accessOf(caller: Caller): Awaitable<Access> {
  if (caller.isSudo) return new Access(caller, null, true)
  return andThen(caller.actor(), (actor) => new Access(caller, actor, false))
}

/** Answers what one visitor may do, as conditions that go into the SQL. */
export class Access {
  readonly caller: Caller
  readonly actor: Actor | null
  readonly isSudo: boolean
  #lastOpening: { table: Table; rule: object; condition: Condition } | undefined

  constructor(caller: Caller, actor: Actor | null, isSudo: boolean) {
    this.caller = caller
    this.actor = actor
    this.isSudo = isSudo
  }

  /** For Purlin's own look at rows, which no policy limits and no unit of work tracks. */
  get unlimited(): Access {
    return new Access({ ...this.caller, identities: undefined }, this.actor, true)
  }

  /** The same rights, for reads whose rows must stay out of a unit of work. */
  get untracked(): Access {
    return new Access({ ...this.caller, identities: undefined }, this.actor, this.isSudo)
  }

  /** The rows on which the action's own rule allows it. All but `create` also need `read`. */
  rule(table: Table, action: Action): Condition {
    if (table.model.options.readOnly && action !== 'read') return false
    if (this.isSudo || table.implicit) return true
    if (isTiming()) note('policy', { actor: this.actor, table, action })
    const open = table.rules?.public?.[action] ?? false
    const forAnyone = verdictOf(table, action, typeof open === 'function' ? open() : open)
    const { actor } = this
    if (!actor || forAnyone === true || actor.allows?.(table.name, action) === false) return forAnyone
    const rule = table.rules?.[action]
    const own = verdictOf(table, action, rule ? rule(actor) : actor.can(`${table.name}.${action}`))
    if (!this.takesGrants(table, action)) return anyOf([forAnyone, own])
    const isFree = actor.can(IGNORE_DENIALS) || not(parseFilter(table, denied(action)))
    return anyOf([forAnyone, allOf([anyOf([own, parseFilter(table, granted(action))]), isFree])])
  }

  takesGrants(table: Table, action: Action): action is Grantable {
    return table.rules?.grants === true && this.actor !== null && isGrantable(action)
  }

  /** The rows on which a field may be read or written. Writing needs the right to read it, too. */
  fieldRule(table: Table, column: Column, action: 'read' | 'write'): Condition {
    const { restricted } = column.field.settings
    if (!restricted || this.isSudo) return true
    const { actor } = this
    if (!actor) return action === 'read' && restricted.read === undefined
    const mayRead = restricted.read === undefined || actor.can(restricted.read)
    if (mayRead && (action === 'read' || restricted.write === undefined || actor.can(restricted.write))) return true
    const opening = this.#opening(table, column, action, actor)
    return action === 'read' ? opening : allOf([opening, this.fieldRule(table, column, 'read')])
  }

  /** Neighbouring fields often share a rule. They then get the very same condition, which a query need ask only once. */
  #opening(table: Table, { name }: Column, action: 'read' | 'write', actor: Actor): Condition {
    const rule = table.rules?.fields?.[name]?.[action]
    if (!rule) return false
    if (this.#lastOpening?.rule !== rule || this.#lastOpening.table !== table)
      this.#lastOpening = { table, rule, condition: verdictOf(table, `${action} of ${name}`, rule(actor) ?? false) }
    return this.#lastOpening.condition
  }
}

function verdictOf(table: Table, action: string, verdict: unknown): Condition {
  if (typeof verdict === 'boolean') return verdict
  const subject = (): string => `The rule for ${action} on "${table.name}"`
  if (!isPlainObject(verdict) && !(verdict instanceof SpecialFilter)) {
    throw new PurlinError('invalid_policy', `${subject()} gave ${String(verdict)}.`, {
      fix: 'Return true, false or a filter. A rule cannot be async.',
    })
  }
  try {
    return parseFilter(table, verdict)
  } catch (cause) {
    // The mistake is the application's, so the visitor must not get it as a bad request.
    throw new PurlinError('invalid_policy', `${subject()} gave a bad filter. ${(cause as Error).message}`, { cause })
  }
}
