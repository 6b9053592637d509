import { chunks } from '../../core/objects.ts'
import { defaultValue } from '../../fields/check.ts'
import type { Access } from '../access.ts'
import { recorded } from '../history/record.ts'
import type { Condition } from '../query/condition.ts'
import { KEYS_PER_STATEMENT, tupleOf } from '../query/keys.ts'
import type { Spec } from '../query/spec.ts'
import { refusal } from '../refusals.ts'
import type { AnyRow } from '../row-types.ts'
import { GENERATED_KEYS } from '../schema/generated-keys.ts'
import type { Ref } from '../schema/relation.ts'
import type { Table } from '../schema/table.ts'
import { ownLinks, writeRelated } from './children.ts'
import { withCodes } from './codes.ts'
import { checkValues, type Input, readInput } from './input.ts'
import { insertRows } from './insert.ts'
import { readBack, wholeRows } from './read-back.ts'
import { checkRef, refsToCheck } from './references.ts'
import { checkResult } from './targets.ts'
import { explained } from './violations.ts'

/** `parent` is the ref to a row that the same write has made or changed, which therefore needs no check. */
export async function createRows(
  access: Access,
  spec: Spec,
  given: readonly unknown[],
  parent?: Ref,
): Promise<AnyRow[]> {
  const { table } = spec
  const rule = access.rule(table, 'create')
  if (rule === false) throw refusal(access, table, 'create')
  const inputs = Array.from(given, (values) => readInput(access, table, values, true))
  if (inputs.length === 0) return []
  if (!table.stored.some(({ field }) => field.settings.code)) return insertAll(access, spec, inputs, rule, parent)
  const rows = inputs.map(({ values }) => values)
  return withCodes(table, rows, (codes) => {
    const completed = inputs.map((input, at) => ({ ...input, values: { ...input.values, ...codes[at] } }))
    return insertAll(access, spec, completed, rule, parent)
  })
}

async function insertAll(
  access: Access,
  spec: Spec,
  inputs: readonly Input[],
  rule: Condition,
  parent: Ref | undefined,
): Promise<AnyRow[]> {
  const { table } = spec
  const first = inputs[0] as Input
  const isOneStatement =
    !table.history &&
    inputs.length === 1 &&
    rule === true &&
    first.allowedOn === true &&
    first.links.size === 0 &&
    isShownAsWritten(access, spec)
  try {
    // Inside a transaction, a savepoint lets the caller catch a refusal and go on.
    if (isOneStatement && !table.connection.inTransaction) return await write(access, spec, inputs, parent)
    return await table.connection.atomically(() => write(access, spec, inputs, parent))
  } catch (error) {
    const rows = inputs.map(({ values }) => values)
    throw await explained(error, access, table, 'create', rows)
  }
}

async function write(access: Access, spec: Spec, inputs: readonly Input[], parent: Ref | undefined): Promise<AnyRow[]> {
  const { table } = spec
  const rows = inputs.map(({ values }) => values)
  // A default is the application's choice, so only refs that the visitor gave must be readable to them.
  const referring = rows.map((row) => refsToCheck(access, table, row).filter((ref) => ref !== parent))
  await completeRows(access, table, rows)
  const required = table.stored.filter(({ name }) => table.generatedKey !== 'increment' || name !== 'id')

  // A hook that looks at other rows must find the earlier ones of this write among them.
  const isOneByOne = table.hooks.some((set) => set.beforeSave || set.validate)
  for (const group of chunks([...rows.entries()], isOneByOne ? 1 : rows.length)) {
    for (const [at, row] of group) {
      const subject = rows.length > 1 ? { subject: `Row ${at + 1} of ${rows.length}` } : {}
      await checkValues(access, table, row, { required, ...subject })
    }
    for (const ref of new Set(group.flatMap(([at]) => referring[at] ?? []))) {
      const givers = group.flatMap(([at, row]) => (referring[at]?.includes(ref) ? [row] : []))
      await checkRef(access, ref, givers)
    }
    const checked = group.map(([, row]) => row)
    await insertRows(table, checked)
  }

  const keys = rows.map((row) => tupleOf(table.key, row))
  const written = inputs.map(({ links }, at) => ({ key: keys[at] ?? [], given: links }))
  for (const some of chunks(written, KEYS_PER_STATEMENT)) {
    const links = [...new Set(some.flatMap(({ given }) => ownLinks(given)))]
    await recorded(access, table, { action: 'create', keys: some.map(({ key }) => key), links }, async () => {
      for (const { key, given } of some) await writeRelated(access, key, given, 'own')
    })
  }
  for (const { key, given } of written) await writeRelated(access, key, given, 'others')
  const restricted = inputs.flatMap(({ allowedOn }, at) =>
    allowedOn === true ? [] : { allowedOn, key: keys[at] ?? [] },
  )
  await checkResult(access, table, keys, 'create', true)
  for (const { allowedOn, key } of restricted) await checkResult(access, table, [key], 'create', allowedOn)

  if (table.hooks.some(({ afterSave }) => afterSave)) {
    const event = { db: access.caller.db, user: access.actor, previous: undefined }
    for (const row of await wholeRows(access, table, keys))
      for (const set of table.hooks) await set.afterSave?.(row, event)
  }
  return isShownAsWritten(access, spec) ? asWritten(access, table, rows) : readBack(access, spec, keys)
}

/** Adds defaults, keys and stamps. */
async function completeRows(access: Access, table: Table, rows: readonly AnyRow[]): Promise<void> {
  if (table.shardKey) await access.caller.database.sharding?.complete(table, rows)
  const now = access.caller.database.clock.now()
  const by = access.actor?.id ?? null
  const stamps = table.model.options.stamps ? { createdAt: now, updatedAt: now, createdById: by, updatedById: by } : {}
  const makeKey = table.generatedKey && GENERATED_KEYS[table.generatedKey].make

  for (const row of rows) {
    if (makeKey) row.id ??= makeKey(now)
    for (const [name, value] of Object.entries(stamps)) if (!(name in row)) row[name] = value
    for (const { name, field, kind, nullable } of table.stored) {
      const value =
        name in row ? undefined : (defaultValue(field) ?? (kind.name === 'choices' && !nullable ? [] : undefined))
      // A copy, or rows would share one default object and a hook could change it for all.
      if (value !== undefined) row[name] = typeof value === 'object' ? structuredClone(value) : value
    }
  }
}

/** Whether the new rows can be given back without asking the database for them. */
function isShownAsWritten(access: Access, { table, selected, includes, counts }: Spec): boolean {
  if (selected || includes.length + counts.length + table.hooks.length > 0 || access.caller.identities) return false
  return table.columns.every(
    (column) => column.stored && !column.spelling && typeof access.fieldRule(table, column, 'read') === 'boolean',
  )
}

function asWritten(access: Access, table: Table, rows: readonly AnyRow[]): AnyRow[] {
  const shown = table.columns.filter(
    (column) => !column.field.settings.secret && access.fieldRule(table, column, 'read'),
  )
  return rows.map((row) => {
    const copy: AnyRow = {}
    for (const { name, type } of shown) copy[name] = detached(row[name], type.type === 'json')
    return copy
  })
}

/** A value as the database would give it: sharing nothing with the one that was written. */
function detached(value: unknown, isJson: boolean): unknown {
  if (isJson) return JSON.parse(JSON.stringify(value))
  if (value instanceof Date) return new Date(value)
  return value instanceof Uint8Array ? new Uint8Array(value) : value
}
