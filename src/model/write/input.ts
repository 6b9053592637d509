import type { Awaitable } from '../../core/awaitable.ts'
import { Forbidden, Invalid, NOT_ALLOWED, type Problem, PurlinError } from '../../core/errors.ts'
import { because } from '../../core/explanation.ts'
import { message } from '../../core/message.ts'
import { isPlainObject } from '../../core/objects.ts'
import { checkValue, runValidators } from '../../fields/check.ts'
import { Refusal } from '../../fields/kind.ts'
import type { Access } from '../access.ts'
import { describeRestriction } from '../explain.ts'
import type { SaveEvent } from '../hooks.ts'
import { allOf, type Condition } from '../query/condition.ts'
import type { AnyRow } from '../row-types.ts'
import type { Column } from '../schema/column.ts'
import { isToMany, type Relation } from '../schema/relation.ts'
import type { Table } from '../schema/table.ts'

/** What a caller gave to a write, sorted by what is to be done with it. */
export interface Input {
  readonly values: AnyRow
  readonly increments: ReadonlyMap<Column, unknown>
  /** What was given for relations to many rows. */
  readonly links: ReadonlyMap<Relation, unknown>
  /** The rows on which the restricted fields among the values may be written. */
  readonly allowedOn: Condition
}

const NONE: ReadonlyMap<never, unknown> = new Map<never, unknown>()

export function invalidWrite(problem: string, fix?: string): PurlinError {
  return new PurlinError('invalid_write', problem, { status: 400, fix })
}

/** An entry that is `undefined` counts as not given. */
export function readInput(access: Access, table: Table, given: unknown, isNew: boolean): Input {
  if (!isPlainObject(given)) throw invalidWrite(`The values for "${table.name}" must be a plain object.`)
  const values: AnyRow = {}
  let increments: Map<Column, unknown> | undefined
  let links: Map<Relation, unknown> | undefined
  const conditions: Condition[] = []

  for (const [name, value] of Object.entries(given)) {
    if (value === undefined) continue
    const relation = table.relations.get(name)
    if (relation && isToMany(relation)) {
      links = (links ?? new Map()).set(relation, value)
      continue
    }
    if (relation) {
      const instead =
        relation.sort === 'ref'
          ? relation.near.map((column) => column.name).join(' and ')
          : `the rows of "${relation.target.name}"`
      throw invalidWrite(`"${name}" is a relation, and cannot be written.`, `Write ${instead} instead.`)
    }
    const column = table.column(name)
    conditions.push(writeRule(access, table, column))
    if (!isNew && isIncrement(column, value)) increments = (increments ?? new Map()).set(column, value.increment)
    else values[name] = value
  }
  return { values, increments: increments ?? NONE, links: links ?? NONE, allowedOn: allOf(conditions) }
}

function writeRule(access: Access, table: Table, column: Column): Condition {
  if (!column.stored) throw invalidWrite(`"${column.name}" is computed, and cannot be written.`)
  const rule = (access.isSudo || !column.managed) && access.fieldRule(table, column, 'write')
  if (rule !== false) return rule
  throw because(new Forbidden(`You are not allowed to set "${column.name}".`, NOT_ALLOWED), () => [
    column.managed ? 'Purlin fills it in, and only sudo() can write it.' : describeRestriction(access.actor, column),
  ])
}

function isIncrement({ kind, field }: Column, value: unknown): value is { increment: unknown } {
  if (!isPlainObject(value)) return false
  const isNumeric = ['integer', 'bigint', 'float', 'decimal'].includes(kind.name) && !field.settings.reference
  return isNumeric && Object.keys(value).join() === 'increment'
}

/** Gives each value its one spelling, in place. `required` also complains of these columns if they have no value. */
function checkTypes(table: Table, values: AnyRow, required: readonly Column[]): Problem[] {
  const problems: Problem[] = []
  for (const { name } of required) values[name] ??= null
  for (const name of Object.keys(values)) {
    if (values[name] === undefined) {
      delete values[name]
      continue
    }
    const checked = checkValue(table.column(name).field, values[name])
    if (checked instanceof Refusal) problems.push({ field: name, message: checked.message })
    else values[name] = checked
  }
  return problems
}

/** Hooks are promised values of the right types. Limits come later, since a hook may bring a value within them. */
function acceptTypes(table: Table, values: AnyRow, subject: string): void {
  const problems: Problem[] = []
  for (const [name, value] of Object.entries(values)) {
    const accepted = value === null || value === '' ? value : table.column(name).kind.accept(value)
    if (accepted instanceof Refusal) problems.push({ field: name, message: accepted.message })
    else values[name] = accepted
  }
  if (problems.length > 0) throw new Invalid(problems, subject)
}

export interface Checking {
  /** The columns that must end up with a value, or with null. */
  readonly required?: readonly Column[]
  /** The row as it is, for an update. */
  readonly previous?: AnyRow | undefined
  readonly subject?: string
}

/** Runs the hooks that come before a save, and every check. `values` ends up as what to write. */
export function checkValues(access: Access, table: Table, values: AnyRow, checking: Checking): Awaitable<void> {
  const hasValidators = ({ field }: Column): unknown => field.settings.validators
  if (table.hasSaveHooks || table.columns.some(hasValidators))
    return checkWithCallbacks(access, table, values, checking)
  const problems = checkTypes(table, values, checking.required ?? [])
  if (problems.length > 0) throw new Invalid(problems, subjectOf(table, checking))
}

function subjectOf(table: Table, { subject }: Checking): string {
  return subject ?? `The ${table.label.toLowerCase()}`
}

async function checkWithCallbacks(access: Access, table: Table, values: AnyRow, checking: Checking): Promise<void> {
  const { required = [], previous } = checking
  const subject = subjectOf(table, checking)
  if (table.hooks.some(({ beforeSave }) => beforeSave)) {
    const event: SaveEvent<AnyRow> = { db: access.caller.db, user: access.actor, previous }
    acceptTypes(table, values, subject)
    for (const set of table.hooks) await set.beforeSave?.(values, event)
  }

  const problems = checkTypes(table, values, required)
  for (const name in values) {
    const { field } = table.column(name)
    if (!field.settings.validators || problems.some((problem) => problem.field === name)) continue
    const complaint = await runValidators(field, values[name])
    if (complaint) problems.push({ field: name, message: complaint })
  }
  if (problems.length > 0) throw new Invalid(problems, subject)
  await validateRow(access, table, values, checking)
}

/** Runs the `validate` hooks on the row as these values will make it. */
export async function validateRow(access: Access, table: Table, values: AnyRow, checking: Checking): Promise<void> {
  const { previous } = checking
  const event: SaveEvent<AnyRow> = { db: access.caller.db, user: access.actor, previous }
  const problems: Problem[] = []
  for (const set of table.hooks) problems.push(...problemsIn(await set.validate?.({ ...previous, ...values }, event)))
  if (problems.length > 0) throw new Invalid(problems, subjectOf(table, checking))
}

/** Reads what a check of several fields said: one message, messages by field, or nothing. */
export function problemsIn(verdict: unknown): Problem[] {
  if (!verdict) return []
  if (typeof verdict === 'string') return [{ message: message(verdict) }]
  return Object.entries(verdict).flatMap(([field, text]) =>
    text ? { field, message: typeof text === 'string' ? message(text) : text } : [],
  )
}
