import { Forbidden } from '../core/errors.ts'
import type { Choice } from '../fields/kind.ts'
import type { Context } from '../http/context.ts'
import type { AnyModel } from '../model/model.ts'
import type { Query } from '../model/query/query.ts'
import type { AnyRow } from '../model/row-types.ts'
import type { Column } from '../model/schema/column.ts'
import type { Entry } from './entry.ts'
import { databaseOf } from './shape.ts'

const MOST_OPTIONS = 1000

/** A query whose model is known only at run time. */
export function rowsOf(ctx: Context, model: AnyModel): Query<never, AnyRow> {
  return ctx.db(model) as unknown as Query<never, AnyRow>
}

/** A model that is closed to the visitor has no rows for them to choose from. */
export function orNothing(error: unknown): undefined {
  if (error instanceof Forbidden) return undefined
  throw error
}

/** What a list offers, in the visitor's language. Undefined if that is more rows than a list can hold. */
export async function choicesOf({ field }: Entry, ctx: Context): Promise<readonly Choice[] | undefined> {
  const { kind, settings } = field
  if (kind.name === 'boolean') {
    return [
      { value: 'true', label: ctx.t('Yes') },
      { value: 'false', label: ctx.t('No') },
    ]
  }
  if (!settings.reference) return kind.limits.choices?.map(({ value, label }) => ({ value, label: ctx.t(label) }))

  const { model, display, key } = databaseOf(ctx).schema.table(settings.reference.target as AnyModel)
  const id = key[0] as Column
  const query = rowsOf(ctx, model)
    .select(id.name as never, display.name as never)
    .limit(MOST_OPTIONS + 1)
  const rows = ((await query.all().catch(orNothing)) ?? []) as AnyRow[]
  if (rows.length > MOST_OPTIONS) return undefined
  const { compare } = new Intl.Collator(ctx.locale, { numeric: true })
  return rows
    .map((row) => ({ value: kind.format(row[id.name]), label: String(row[display.name] ?? row[id.name]) }))
    .sort((a, b) => compare(a.label, b.label))
}

/** Whether a ref's value is a row that the visitor could have been offered. */
export async function isOffered({ field }: Entry, value: unknown, ctx: Context): Promise<boolean> {
  const target = field.settings.reference?.target as AnyModel | undefined
  if (!target || value === null) return true
  return (
    (await rowsOf(ctx, target)
      .find(value as never)
      .catch(orNothing)) !== undefined
  )
}
