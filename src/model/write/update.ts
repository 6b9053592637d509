import { isDeepStrictEqual } from 'node:util'
import { chunks } from '../../core/objects.ts'
import { sql } from '../../sql/sql.ts'
import type { Access } from '../access.ts'
import { recorded } from '../history/record.ts'
import { snapshot } from '../history/snapshot.ts'
import { KEYS_PER_STATEMENT, type Tuple, tupleOf } from '../query/keys.ts'
import { finishRows } from '../query/load.ts'
import { planList } from '../query/row-plan.ts'
import { isWindowed, type Spec, specOf } from '../query/spec.ts'
import { whereClause } from '../query/where.ts'
import { missingRow } from '../refusals.ts'
import type { AnyRow } from '../row-types.ts'
import type { Column } from '../schema/column.ts'
import type { Table } from '../schema/table.ts'
import { byKeys, updateSql } from './assign.ts'
import { ownLinks, writeRelated } from './children.ts'
import { checkedAmounts, incremented } from './increments.ts'
import { checkValues, type Input, invalidWrite, readInput } from './input.ts'
import { named } from './many-to-many.ts'
import { readBack, wholeRows } from './read-back.ts'
import { checkRef, refsToCheck } from './references.ts'
import { checkResult, lockTargets, openTargets, type Single } from './targets.ts'
import { explained } from './violations.ts'

export function updateRow(
  access: Access,
  spec: Spec,
  given: unknown,
  version: number | undefined,
): Promise<AnyRow | undefined> {
  const { table } = spec
  const input = readChanges(access, table, given)
  const canReturn =
    table.grammar.returning &&
    spec.includes.length + spec.counts.length === 0 &&
    table.columns.every(({ stored }) => stored)
  if (canReturn && version === undefined && isPlain(access, spec, input)) {
    return guarded(access, table, input, table.connection.inTransaction, () => updateReturning(access, spec, input))
  }
  return guarded(access, table, input, true, async () => {
    const keys = await updateCarefully(access, spec, input, { version })
    return (await readBack(access, spec, keys))[0]
  })
}

export async function updateRows(access: Access, spec: Spec, given: unknown): Promise<number> {
  const { table } = spec
  const input = readChanges(access, table, given)
  if (!isPlain(access, spec, input)) {
    const keys = await guarded(access, table, input, true, () => updateCarefully(access, spec, input, undefined))
    return keys.length
  }
  return guarded(access, table, input, table.connection.inTransaction, async () => {
    const { where } = openTargets(access, spec, { action: 'update', single: undefined })
    await checkValues(access, table, input.values, {})
    return (await table.connection.write(sql`${updateSql(access, table, input.values)}${whereClause(where)}`)).affected
  })
}

function readChanges(access: Access, table: Table, given: unknown): Input {
  const input = readInput(access, table, given, false)
  if (table.version && ('version' in input.values || input.increments.has(table.version))) {
    throw invalidWrite(
      '"version" is raised by each update, and cannot be set.',
      'To refuse a stale edit, write update(key, changes, { version }).',
    )
  }
  return input.increments.size === 0 ? input : { ...input, increments: checkedAmounts(input.increments) }
}

/** Whether nothing depends on what the rows hold before or after, so that one statement can do it all. */
function isPlain(access: Access, spec: Spec, { values, increments, links, allowedOn }: Input): boolean {
  const { table } = spec
  if (table.hasSaveHooks || table.history) return false
  const extras = increments.size + links.size + refsToCheck(access, table, values).length
  if (extras > 0 || Object.keys(values).length === 0 || table.key.some(({ name }) => name in values)) return false
  return (
    !isWindowed(spec) &&
    !spec.lock &&
    allowedOn === true &&
    access.rule(table, 'read') === true &&
    access.rule(table, 'update') === true
  )
}

async function guarded<T>(
  access: Access,
  table: Table,
  input: Input,
  atomic: boolean,
  work: () => Promise<T>,
): Promise<T> {
  try {
    return await (atomic ? table.connection.atomically(work) : work())
  } catch (error) {
    throw await explained(error, access, table, 'update', [input.values])
  }
}

async function updateReturning(access: Access, spec: Spec, { values }: Input): Promise<AnyRow | undefined> {
  const { table } = spec
  const { scope, where } = openTargets(access, spec, { action: 'update', single: {} })
  const { plan, list } = planList(scope, spec)
  const checking = checkValues(access, table, values, {})
  if (checking) await checking
  const { rows } = await table.connection.write(
    sql`${updateSql(access, table, values)}${whereClause(where)} returning ${list}`,
  )
  if (rows.length === 0) throw missingRow(access.caller, spec)
  const finished = finishRows(plan, rows)
  return (finished instanceof Promise ? await finished : finished)[0]
}

async function updateCarefully(access: Access, spec: Spec, input: Input, single: Single | undefined): Promise<Tuple[]> {
  const { table } = spec
  const keys = await lockTargets(access, spec, { action: 'update', single, allowedOn: input.allowedOn })
  // Hooks see and may change each row's values, so with hooks each row gets a statement of its own.
  if (!table.hasSaveHooks) await checkValues(access, table, input.values, {})
  for (const some of chunks(keys, table.hasSaveHooks ? 1 : KEYS_PER_STATEMENT))
    await updateLocked(access, table, some, input)
  await checkResult(access, table, keys, 'update', input.allowedOn)
  return keys
}

async function updateLocked(access: Access, table: Table, keys: readonly Tuple[], input: Input): Promise<void> {
  const hasHooks = table.hasSaveHooks
  const refs = refsToCheck(access, table, input.values)
  const needsRows = hasHooks || input.increments.size + refs.length > 0
  const growing = [...input.increments.keys()]
  const before = needsRows ? await rowsBefore(access, table, keys, growing) : []
  // An amount is added to what is stored, not to what an `afterLoad` hook makes of it.
  const bases =
    growing.length > 0 && table.hasLoadHooks
      ? [...(await snapshot(access, table, keys, growing)).values()].map((stored) => named(growing, stored))
      : before
  const values = { ...input.values, ...(hasHooks && incremented(bases[0] as AnyRow, input.increments)) }
  const increments = hasHooks ? undefined : input.increments

  if (hasHooks) await checkValues(access, table, values, { previous: before[0] })
  else if (input.increments.size > 0)
    for (const row of bases) await checkValues(access, table, incremented(row, input.increments), {})
  for (const ref of refs) {
    // A ref that stays as it is may point at a row that the visitor cannot read.
    const isMoved = (row: AnyRow): boolean =>
      !isDeepStrictEqual(tupleOf(ref.columns, row), tupleOf(ref.columns, { ...row, ...values }))
    const moved = before.filter(isMoved).map((row) => ({ ...row, ...values }))
    await checkRef(access, ref, moved)
  }
  dropKey(table, keys, values, input.increments)

  const hasValues = Object.keys(values).length + (increments?.size ?? 0) > 0
  const isSure = [...Object.keys(values), ...growing.map(({ name }) => name)].some(
    (name) => table.column(name).field.settings.secret,
  )
  await recorded(access, table, { action: 'update', keys, links: ownLinks(input.links), isSure }, async () => {
    if (hasValues || (input.links.size > 0 && (table.version || table.model.options.stamps)))
      await table.connection.write(sql`${updateSql(access, table, values, increments)}${byKeys(access, table, keys)}`)
    for (const key of keys) await writeRelated(access, key, input.links, 'own')
  })
  for (const key of keys) await writeRelated(access, key, input.links, 'others')
  await afterSave(access, table, keys, before)
}

function rowsBefore(
  access: Access,
  table: Table,
  keys: readonly Tuple[],
  needed: readonly Column[],
): Promise<AnyRow[]> {
  const selected = table.columns.filter((column) => !column.field.settings.secret || needed.includes(column))
  return readBack(access.unlimited, specOf(table, { selected }), keys)
}

/** Other rows, links and history name a row by its key, so a key may be repeated but not changed. */
function dropKey(table: Table, keys: readonly Tuple[], values: AnyRow, increments: ReadonlyMap<Column, unknown>): void {
  for (const [at, column] of table.key.entries()) {
    const { name } = column
    if (increments.has(column) || (name in values && keys.some((key) => !isDeepStrictEqual(key[at], values[name])))) {
      throw invalidWrite(
        `"${name}" is part of the key of "${table.name}", and cannot be changed.`,
        'Create a new row, and delete this one.',
      )
    }
    delete values[name]
  }
}

export async function afterSave(
  access: Access,
  table: Table,
  keys: readonly Tuple[],
  before: readonly AnyRow[],
): Promise<void> {
  if (!table.hooks.some((set) => set.afterSave)) return
  for (const [at, row] of (await wholeRows(access, table, keys)).entries()) {
    for (const set of table.hooks)
      await set.afterSave?.(row, { db: access.caller.db, user: access.actor, previous: before[at] })
  }
}
