import { PurlinError } from '../../core/errors.ts'
import type { Column } from '../../model/schema/column.ts'
import type { Table } from '../../model/schema/table.ts'
import type { ColumnShape } from '../../sql/ddl.ts'
import {
  canonical,
  type ForeignKey,
  inCreationOrder,
  type Layout,
  sameNames,
  type TableLayout,
  typeOf,
} from '../layout.ts'
import { columnsOf } from '../steps/describe.ts'
import { columnIn, tableIn } from '../steps/lookup.ts'
import type { FillOptions } from '../steps/types.ts'
import type { Draft } from './draft.ts'
import type { Questions } from './questions.ts'
import { linkEnds, renameColumns, renameTables } from './renames.ts'

function lacking<Item>(items: readonly Item[], others: readonly Item[]): Item[] {
  return items.filter((item) => !others.some((other) => canonical(other) === canonical(item)))
}

/**
 * Adds the steps that turn the draft's own tables into those of the models. What holds data is dropped last, so that a
 * data step put in by hand finds the old beside the new.
 */
export async function compare(
  draft: Draft,
  tables: readonly Table[],
  wanted: Layout,
  questions: Questions,
): Promise<void> {
  const goal = (table: Table): TableLayout => tableIn(wanted, table.baseName)
  await renameTables(draft, tables, questions)
  for (const table of tables.filter(({ implicit }) => implicit)) {
    // Links to one model mean nothing as links to another.
    const old = draft.find(table.baseName)
    const isRetargeted =
      old &&
      linkEnds(old).length > 0 &&
      !sameNames(linkEnds(old).toSorted(), table.refs.map(({ to }) => to.baseName).sort())
    if (isRetargeted) dropTable(draft, old.name)
  }
  const kept = tables.filter((table) => draft.find(table.baseName))
  for (const table of kept) await renameColumns(draft, table, questions)

  const keptGoals = new Map(kept.map((table) => [table.baseName, goal(table)]))
  const original = draft.layout
  loosen(draft, keptGoals)
  for (const table of kept) await changeColumns(draft, table, goal(table), questions)
  for (const { table } of inCreationOrder(tables.filter((table) => !kept.includes(table)).map(goal))) {
    draft.add({
      do: 'createTable',
      table: table.name,
      model: table.model,
      columns: table.columns,
      key: table.key,
      increment: table.increment,
      indexes: table.indexes,
      foreignKeys: table.foreignKeys,
    })
  }
  for (const { name: table, indexes, foreignKeys } of tables.map(goal)) {
    const now = tableIn(draft.layout, table)
    for (const index of lacking(indexes, now.indexes)) draft.add({ do: 'addIndex', table, ...index })
    for (const key of lacking(foreignKeys, now.foreignKeys)) draft.add({ do: 'addForeignKey', table, ...key })
  }
  for (const table of keptGoals.values()) dropColumns(draft, tableIn(original, table.name), table)
  const gone = inCreationOrder(draft.own.filter(({ name }) => !tables.some((table) => table.baseName === name)))
  for (const { table, later } of gone) for (const key of later) dropForeignKey(draft, table, key)
  for (const { table } of gone.toReversed()) dropTable(draft, table.name)
}

function dropTable(draft: Draft, table: string): void {
  draft.add({ do: 'dropTable', table })
  draft.notes.push(`The table ${table} is dropped. If it has rows, applying this needs consent.`)
}

function dropForeignKey(draft: Draft, table: TableLayout, { columns, to }: ForeignKey): void {
  draft.add({ do: 'dropForeignKey', table: table.name, columns, to })
}

/** Drops the indexes and foreign keys that go or change, and for the time being those whose columns change. */
function loosen(draft: Draft, goals: Layout): void {
  const isRetyped = (table: TableLayout, names: readonly string[]): boolean =>
    goals
      .get(table.name)
      ?.columns.some(
        (column) => names.includes(column.name) && typeOf(column) !== typeOf(columnIn(table, column.name)),
      ) ?? false
  for (const table of draft.own) {
    const goal = goals.get(table.name)
    for (const key of table.foreignKeys) {
      const target = tableIn(draft.layout, key.to)
      const { key: targetKey, increment } = goals.get(key.to) ?? target
      const successor = goal?.foreignKeys.find(({ columns }) => sameNames(columns, key.columns))
      if (successor?.to === key.to && !sameNames(targetKey, target.key)) refuseNewKey(table, key)
      if (successor && !goal?.foreignKeys.some(({ columns, to }) => to === key.to && sameNames(columns, key.columns))) {
        draft.notes.push(
          `${columnsOf(table.name, key.columns)} keeps its values, which now name rows of ${successor.to} instead of ${key.to}.`,
        )
      }
      const isGone = goal !== undefined && lacking([key], goal.foreignKeys).length > 0
      const hasNewKey = !sameNames(targetKey, target.key) || increment !== target.increment
      if (isGone || hasNewKey || isRetyped(table, key.columns) || isRetyped(target, target.key))
        dropForeignKey(draft, table, key)
    }
    for (const { columns } of lacking(table.indexes, goal?.indexes ?? table.indexes))
      draft.add({ do: 'dropIndex', table: table.name, columns })
  }
}

function refuseNewKey(table: TableLayout, { columns, to }: ForeignKey): never {
  throw new PurlinError(
    'key_in_use',
    `The table ${to} is to have another key, but ${columnsOf(table.name, columns)} holds the old one.`,
    {
      fix: 'Add a field for the new key beside the ref and fill it in a data step. Then make that field the ref as you change the key.',
    },
  )
}

async function changeColumns(draft: Draft, table: Table, goal: TableLayout, questions: Questions): Promise<void> {
  const old = tableIn(draft.layout, goal.name)
  const existing = (column: ColumnShape): ColumnShape | undefined =>
    old.columns.find(({ name }) => name === column.name)

  async function fillFor(column: ColumnShape): Promise<FillOptions> {
    const was = existing(column)
    if (!was && goal.increment && goal.key[0] === column.name) return { numbered: true }
    if (column.optional || column.default !== undefined || (was && !was.optional)) return {}
    const declared = table.stored.find(({ sqlName }) => sqlName === column.name) as Column
    if (!was && declared.field.settings.unique) {
      draft.notes.push(
        `${goal.name}.${column.name} is unique, so one value cannot fill several rows. If there are any, add a data step before its index that gives each its own.`,
      )
    }
    const fill = await questions.fill(goal.name, declared)
    if (fill !== undefined) return { fill }
    draft.notes.push(`${goal.name}.${column.name} is required. If rows lack a value, applying this asks for one.`)
    return {}
  }

  async function change(columns: readonly ColumnShape[]): Promise<void> {
    for (const column of columns) {
      const was = existing(column)
      draft.add({ do: was ? 'changeColumn' : 'addColumn', table: goal.name, column, ...(await fillFor(column)) })
      if (was?.default !== undefined && column.default === undefined)
        draft.notes.push(`${goal.name}.${column.name} loses its default.`)
      if (was && typeOf(was) !== typeOf(column)) {
        draft.notes.push(
          `${goal.name}.${column.name} goes from ${typeOf(was)} to ${typeOf(column)}. A value that does not fit stops the migration.`,
        )
      }
    }
  }

  // A column must suit the new key before it joins it, and cannot stop suiting the old key until it has left that.
  const changed = lacking(goal.columns, old.columns)
  const waitsForKey = ({ name }: ColumnShape): boolean =>
    old.key.includes(name) && (!goal.key.includes(name) || (old.increment && !goal.increment))
  await change(changed.filter((column) => !waitsForKey(column)))
  if (!sameNames(old.key, goal.key) || old.increment !== goal.increment) {
    draft.add({ do: 'changeKey', table: goal.name, key: goal.key, increment: goal.increment })
  }
  await change(changed.filter(waitsForKey))
}

function dropColumns(draft: Draft, old: TableLayout, goal: TableLayout): void {
  for (const { name } of old.columns.filter((column) => !goal.columns.some((other) => other.name === column.name))) {
    draft.add({
      do: 'dropColumn',
      table: old.name,
      name,
      ...(old.increment && old.key[0] === name && { numbered: true }),
    })
    draft.notes.push(`${old.name}.${name} is dropped. If it has values, applying this needs consent.`)
  }
}
