import { inEnglish } from '../../core/message.ts'
import { suggest } from '../../core/suggest.ts'
import { checkValue } from '../../fields/check.ts'
import { Refusal } from '../../fields/kind.ts'
import { LONGEST_NAME } from '../../sql/names.ts'
import { NOTHING } from '../../sql/sql.ts'
import { invalidModel } from '../model.ts'
import type { Column } from './column.ts'
import type { Table } from './table.ts'

type Refuse = (problem: string, fix?: string) => never

const SPELT_ALIKE = ['integer', 'bigint', 'text', 'uuid', 'date']

/** A part of the key that SQL cannot spell as `keyText` does, which is how grants, tags and properties name a row. */
export function unspeltKeyPart({ key }: Table): Column | undefined {
  return key.find(({ type }) => !SPELT_ALIKE.includes(type.type))
}

/** Finds at the start what would otherwise fail at some later query, or on only one of the databases. */
export function checkTable(table: Table): void {
  const refuse: Refuse = (problem, fix) => {
    throw invalidModel(table.name, problem, fix)
  }
  checkNames(table, refuse)
  for (const column of table.keyless ? [] : table.key) {
    const { secret, restricted } = column.field.settings
    if (column.nullable || secret || restricted?.read || ['json', 'float'].includes(column.type.type)) {
      refuse(
        `cannot have "${column.declared}" in its key.`,
        'A key is required, readable, and neither JSON nor a float.',
      )
    }
  }
  const unspelt = table.rules?.grants && unspeltKeyPart(table)
  if (unspelt) {
    refuse(
      `cannot have grants, because of "${unspelt.declared}" in its key.`,
      'The key must be made of integers, text, UUIDs or dates.',
    )
  }
  for (const column of table.indexes.flatMap(({ columns }) => columns)) {
    if (column.type.type === 'json') refuse(`cannot index "${column.name}", which is stored as JSON.`)
  }
  for (const column of table.columns) {
    checkDefault(column, refuse)
    if (column.field.settings.computed) checkComputed(table, column, refuse)
  }
  for (const [name, rules] of Object.entries(table.rules?.fields ?? {})) {
    const { restricted } = table.column(name).field.settings
    if (!restricted || (rules?.read && !restricted.read)) {
      refuse(`has a policy that opens "${name}", which is open already.`, 'Add .restricted() to the field.')
    }
  }
  void table.display
}

function checkNames(table: Table, refuse: Refuse): void {
  const properties = [...table.columns.map(({ name }) => name), ...table.relations.keys()]
  const columns = table.stored.map(({ sqlName }) => sqlName.toLowerCase())
  for (const names of [properties, columns]) {
    const twice = names.find((name, at) => names.indexOf(name) < at)
    if (twice)
      refuse(`has "${twice}" twice.`, 'Rename a field. Refs, stamps, softDelete and version add names of their own.')
  }
  const tooLong = [table.sqlName, ...columns].find((name) => Buffer.byteLength(name) > LONGEST_NAME)
  if (tooLong) refuse(`needs the name "${tooLong}" in the database.`, `Keep it within ${LONGEST_NAME} bytes.`)
}

function checkDefault({ name, field }: Column, refuse: Refuse): void {
  const given = field.settings.default
  const checked = given === undefined || typeof given === 'function' ? undefined : checkValue(field, given)
  if (checked instanceof Refusal) refuse(`has a default that "${name}" itself refuses.`, inEnglish(checked.message))
}

function checkComputed(table: Table, column: Column, refuse: Refuse, path: readonly Column[] = []): void {
  const { computed, restricted } = column.field.settings
  if (path.includes(column)) refuse(`computes "${column.name}" from itself.`)
  if (!computed?.sql && !table.hooks.some(({ compute }) => compute?.[column.name])) {
    refuse(
      `does not say how to compute "${column.name}".`,
      "Give computed() its SQL, or add a compute hook to the app's hooks.",
    )
  }
  computed?.sql?.((name) => {
    const known = table.columns.filter(({ inSql }) => inSql)
    const used = known.find((other) => other.name === name)
    if (!used) {
      const names = known.map((other) => other.name)
      return refuse(`computes "${column.name}" from "${name}", which SQL cannot see.`, suggest(name, names))
    }
    if (used.field.settings.restricted?.read && !restricted?.read) {
      refuse(
        `would give "${name}" away through "${column.name}".`,
        `Add .restricted({ read }) to "${column.name}" too.`,
      )
    }
    if (used.field.settings.computed) checkComputed(table, used, refuse, [...path, column])
    return NOTHING
  })
}
