import { createHash } from 'node:crypto'
import { Field } from '../fields/value-field.ts'
import type { Context } from '../http/context.ts'
import type { RequestContext } from '../http/request-context.ts'
import { Access } from '../model/access.ts'
import type { Database } from '../model/database.ts'
import { type AnyModel, Model } from '../model/model.ts'
import type { Table } from '../model/schema/table.ts'
import { type ControlOptions, type Entry, entryOf, invalidForm } from './entry.ts'

type Controls = Readonly<Record<string, ControlOptions | undefined>>

export function databaseOf(ctx: Context): Database {
  return (ctx as RequestContext).site.database
}

export function digest(text: string): string {
  return createHash('sha256').update(text).digest('base64url').slice(0, 12)
}

/** Which fields a form has. Those of a model are looked up at first use, when every model has been declared. */
export class FormShape {
  /** Tells it from other forms on the same page. */
  readonly name: string
  readonly #source: AnyModel | Readonly<Record<string, unknown>>
  readonly #names: readonly string[]
  readonly #controls: Controls

  constructor(source: object, names: readonly string[], name: string | undefined, controls: Controls = {}) {
    this.#source = source as AnyModel
    this.#names = names
    this.#controls = controls
    this.name =
      name ?? `${source instanceof Model ? source.name : 'form'}-${digest(names.join()).replace(/\W/g, '').slice(0, 4)}`
    const stray = Object.keys(controls).find((key) => !names.includes(key))
    if (stray)
      throw invalidForm(
        `The form has a control for "${stray}", which is not one of its fields.`,
        `It has: ${names.join(', ')}.`,
      )
    const reserved = names.find((key) => key.startsWith('_'))
    if (reserved)
      throw invalidForm(
        `A form cannot have a field named "${reserved}".`,
        'Names that start with "_" are for its own hidden values.',
      )
  }

  table(ctx: Context): Table | undefined {
    return this.#source instanceof Model ? databaseOf(ctx).schema.table(this.#source) : undefined
  }

  /** The fields that this visitor may write. The others are neither shown nor read. */
  async entries(ctx: Context): Promise<Entry[]> {
    const table = this.table(ctx)
    if (!table) return this.#names.map((name) => this.#looseEntry(name))

    const columns = this.#names.map((name) => table.column(name))
    const unwritable = columns.find(({ managed, stored }) => managed || !stored)
    if (unwritable) throw invalidForm(`"${unwritable.name}" is set by Purlin, so a form cannot ask for it.`)
    const actor = columns.some(({ field }) => field.settings.restricted) ? await ctx.visitor() : null
    const access = new Access(
      { database: databaseOf(ctx), db: ctx.db, isSudo: false, actor: () => actor },
      actor,
      false,
    )
    return columns
      .filter((column) => access.fieldRule(table, column, 'write') !== false)
      .map(({ name, declared, field }) => entryOf(name, declared, field, this.#controls[name]))
  }

  #looseEntry(name: string): Entry {
    const field = (this.#source as Record<string, unknown>)[name]
    if (!(field instanceof Field))
      throw invalidForm(`"${name}" is not a field that a form can show.`, 'Declare it like field.text().')
    return entryOf(name, field.settings.reference ? name.replace(/Id$/, '') : name, field, this.#controls[name])
  }
}
