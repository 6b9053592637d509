import { StaleRow } from '../../core/errors.ts'
import { chunks } from '../../core/objects.ts'
import { sql } from '../../sql/sql.ts'
import type { Access } from '../access.ts'
import type { Action } from '../policy.ts'
import type { Condition } from '../query/condition.ts'
import { hasKey, KEYS_PER_STATEMENT, type Tuple } from '../query/keys.ts'
import { SelectList } from '../query/row-plan.ts'
import { Scope } from '../query/scope.ts'
import { lockSql, openScope, windowSql } from '../query/select.ts'
import type { Spec } from '../query/spec.ts'
import { actionSql, and, compile, flag, type Predicate, permitted, ruleSql, whereClause } from '../query/where.ts'
import { missingRow, refusal, refusedValues } from '../refusals.ts'
import type { Table } from '../schema/table.ts'
import { invalidWrite } from './input.ts'

/** Marks a write as meant for exactly one row, which makes a missing or refused row an error. */
export interface Single {
  readonly version?: number | undefined
}

export interface Intent {
  readonly action: Action
  readonly single: Single | undefined
  /** What the restricted fields being written ask of a row. */
  readonly allowedOn?: Condition
}

/** A bulk write keeps to the rows that it is allowed on, unless there can be none. */
export function openTargets(
  access: Access,
  spec: Spec,
  { action, single, allowedOn = true }: Intent,
): { scope: Scope; where: Predicate; allowed: Predicate } {
  const { scope, where } = openScope(access, spec)
  const allowed = and(actionSql(scope, action), ruleSql(scope, 'fields', allowedOn))
  if (single) return { scope, where, allowed }
  if (allowed === false) throw refusal(access, spec.table, action)
  return { scope, where: and(where, allowed), allowed }
}

/** Finds and locks the rows that a write is for, so that what was checked about them stays true until it is done. */
export async function lockTargets(access: Access, spec: Spec, intent: Intent): Promise<Tuple[]> {
  const { table } = spec
  const { single, action } = intent
  if (single?.version !== undefined && !table.version) {
    throw invalidWrite(`"${table.name}" has no version to compare.`, 'Give the model version: true.')
  }
  const { scope, where, allowed } = openTargets(access, spec, intent)
  const list = new SelectList()
  const keyOf = list.tuple(scope, table.key)
  const allowedAt = list.add(flag(single ? allowed : true))
  const versionAt = table.version ? list.column(scope, table.version) : -1
  const lock = lockSql({ table, lock: spec.lock ?? 'wait' })
  const { rows } = await table.connection.read(
    sql`select ${list.toSql()} from ${scope.source}${whereClause(where)}${windowSql(scope, spec)}${lock}`,
  )

  if (single) {
    const [raw] = rows
    if (!raw) throw missingRow(access.caller, spec)
    if (Number(raw[allowedAt]) !== 1) throw refusal(access, table, action, spec.where)
    if (single.version !== undefined && Number(raw[versionAt]) !== single.version)
      throw new StaleRow(`This ${table.label.toLowerCase()}`)
  }
  return rows.map(keyOf)
}

/** Refuses a write whose result is a row that the visitor would not have been allowed to write. */
export async function checkResult(
  access: Access,
  table: Table,
  keys: readonly Tuple[],
  action: Action,
  allowedOn: Condition,
): Promise<void> {
  const scope = new Scope(access, table)
  const allowed = and(permitted(scope, action), ruleSql(scope, 'fields', allowedOn))
  if (allowed === true) return
  for (const some of chunks(keys, KEYS_PER_STATEMENT)) {
    const where = whereClause(and(compile(hasKey(table.key, some), scope), allowed))
    const { rows } = await table.connection.read(sql`select count(*) from ${scope.source}${where}`)
    if (Number(rows[0]?.[0]) < some.length) throw refusedValues(access, table, action)
  }
}
