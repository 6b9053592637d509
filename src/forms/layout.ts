import { sentenceCase } from '../core/names.ts'
import { refuseUnknownOptions } from '../core/options.ts'
import { listKind } from '../fields/kinds/list.ts'
import { RelationField } from '../fields/relation.ts'
import { Field } from '../fields/value-field.ts'
import type { Context } from '../http/context.ts'
import { Access } from '../model/access.ts'
import type { AnyModel } from '../model/model.ts'
import type { Table } from '../model/schema/table.ts'
import { type ControlOptions, GROUP_OPTIONS, type GroupOptions } from './control-options.ts'
import { type Entry, entryOf, invalidForm } from './entry.ts'
import type { Declared, FormShape } from './shape.ts'
import { siteOf, tableOf } from './site.ts'

export const MOST_ROWS = 1000

/** The controls of one record: the form's own, or those of each row of a group. */
export interface Sheet {
  readonly table: Table | undefined
  readonly entries: readonly Entry[]
}

export interface Group extends Sheet, GroupOptions {
  readonly name: string
  readonly label: string
  readonly min: number
  readonly max: number
}

/** A form's controls for one visitor. The fields that they may not write are left out. */
export interface Layout extends Sheet {
  readonly groups: readonly Group[]
}

function linksEntry(name: string, target: AnyModel, options: ControlOptions | undefined): Entry {
  return entryOf(name, name, new Field(listKind(target.keyKind(), {})), options, target)
}

function looseEntry(name: string, field: unknown, options: ControlOptions | undefined): Entry {
  if (field instanceof RelationField && field.sort === 'manyToMany') return linksEntry(name, field.target, options)
  if (field instanceof Field)
    return entryOf(name, field.settings.reference ? name.replace(/Id$/, '') : name, field, options)
  throw invalidForm(`"${name}" is not a field that a form can show.`, 'Declare it like field.text().')
}

async function mayWrite(ctx: Context, table: Table, name: string): Promise<boolean> {
  const column = table.column(name)
  if (column.managed || !column.stored) throw invalidForm(`"${name}" is set by Purlin, so a form cannot ask for it.`)
  if (!column.field.settings.restricted) return true
  const actor = await ctx.visitor()
  const caller = { database: siteOf(ctx).database, db: ctx.db, isSudo: false, actor: () => actor }
  return new Access(caller, actor, false).fieldRule(table, column, 'write') !== false
}

async function entriesOf(ctx: Context, table: Table | undefined, declared: readonly Declared[]): Promise<Entry[]> {
  const entries: Entry[] = []
  for (const { name, field, options } of declared) {
    const relation = table?.relations.get(name)
    if (!table || field) entries.push(looseEntry(name, field, options))
    else if (relation?.sort === 'manyToMany') entries.push(linksEntry(name, relation.target.model, options))
    else if (relation) {
      const instead = relation.sort === 'many' ? `{ ${name}: ['first', 'second'] }` : `'${relation.near[0]?.name}'`
      throw invalidForm(`"${name}" is a relation.`, `In a form, write it like ${instead}.`)
    } else if (await mayWrite(ctx, table, name)) {
      const column = table.column(name)
      entries.push(entryOf(name, column.declared, column.field, options))
    }
  }
  return entries
}

async function groupOf(
  ctx: Context,
  parent: Table | undefined,
  { name, rows = [], options = {} }: Declared,
): Promise<Group> {
  refuseUnknownOptions(`The group "${name}"`, options, GROUP_OPTIONS)
  const relation = rows.every(({ field }) => field) ? undefined : parent?.relation(name)
  if (relation && relation.sort !== 'many')
    throw invalidForm(`"${name}" has no rows of its own to edit.`, 'Name a field.many() relation.')
  const { label = sentenceCase(name), min = 0, max = 100 } = options
  if (!(min >= 0 && min <= max && max <= MOST_ROWS)) {
    throw invalidForm(`The group "${name}" cannot have from ${min} to ${max} rows.`, `Stay within 0 and ${MOST_ROWS}.`)
  }
  const table = relation?.target
  return { ...options, name, label, min, max, table, entries: await entriesOf(ctx, table, rows) }
}

export async function layoutOf({ model, declared }: FormShape, ctx: Context): Promise<Layout> {
  const table = model && tableOf(ctx, model)
  const entries = await entriesOf(
    ctx,
    table,
    declared.filter(({ rows }) => !rows),
  )
  const groups: Group[] = []
  for (const one of declared.filter(({ rows }) => rows)) groups.push(await groupOf(ctx, table, one))
  return { table, entries, groups }
}

/** What a path such as `title` or `lines.2.quantity` names. */
export function locate(layout: Layout, path: string): { group?: Group; row?: number; entry?: Entry } {
  const [first, row, last] = path.split('.')
  const group = layout.groups.find(({ name }) => name === first)
  const entry = group
    ? group.entries.find(({ name }) => name === last)
    : layout.entries.find(({ name }) => name === path)
  return { group, entry, row: group && row !== undefined ? Number(row) : undefined }
}
