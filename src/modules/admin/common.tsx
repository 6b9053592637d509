import { Forbidden, Invalid } from '../../core/errors.ts'
import { type Message, message } from '../../core/message.ts'
import type { Context } from '../../http/context.ts'
import type { ModelInfo } from '../../model/reflect/model-info.ts'
import type { AnyQuery } from '../../model/reflect/rows.ts'
import { fieldsBehind } from '../../model/refusals.ts'
import type { AnyRow } from '../../model/row-types.ts'
import { DatabaseError } from '../../sql/database-error.ts'
import { Icon, type IconName } from '../../ui/icon.tsx'
import { titleOf } from '../../ui/row-names.ts'
import type { Child } from '../../view/node.ts'
import { hrefOfRow } from './resource.ts'

/** No count goes past this, so that a huge table costs no more than a large one. */
export const MOST_COUNTED = 10_000

export function countOf(rows: AnyQuery): Promise<number> {
  return rows.limit(MOST_COUNTED + 1).count()
}

export function countText(ctx: Context, count: number): string {
  return count > MOST_COUNTED ? `${ctx.format.number(MOST_COUNTED)}+` : ctx.format.number(count)
}

/** A row of any model by its title, as a link if the admin has a page for it. */
export function RowLink({ info, row }: { readonly info: ModelInfo; readonly row: AnyRow }, ctx: Context): Child {
  const href = hrefOfRow(ctx, info, row)
  const title = <bdi>{titleOf(ctx, info, row)}</bdi>
  return href ? <a href={href}>{title}</a> : title
}

/** Numbers side by side, each with its name. */
export function CountTiles(
  { figures }: { readonly figures: readonly (readonly [label: string, count: number, icon: IconName])[] },
  { format }: Context,
): Child {
  return (
    <div class="tiles">
      {figures.map(([label, count, icon]) => (
        <div class="card tile">
          <span>
            <Icon name={icon} />
            {label}
          </span>
          <strong>{format.number(count)}</strong>
        </div>
      ))}
    </div>
  )
}

/** The row that a form is saving. */
interface Saving {
  readonly info: ModelInfo
  readonly values: AnyRow
}

/** A rule is asked as a whole, so the most that can be said is which of the given values it looks at. */
function refusalOf(ctx: Context, error: Forbidden, saving: Saving | undefined): Message {
  const tested = saving ? fieldsBehind(error, saving.info.name).filter((name) => name in saving.values) : []
  const labels = saving?.info.fields.flatMap(({ name, label }) => (tested.includes(name) ? ctx.t(label) : [])) ?? []
  if (labels.length === 0) return error.brief ?? message('You are not allowed to do this.')
  return message('You are not allowed to save these values. Check: {fields}.', { fields: labels.join(', ') })
}

/** Runs a form's write so that a refusal comes back in the form, with what was typed, and not as an error page. */
export async function keepingInput<T>(ctx: Context, write: () => Promise<T>, saving?: Saving): Promise<T> {
  try {
    return await write()
  } catch (error) {
    if (error instanceof Forbidden) throw new Invalid([{ message: refusalOf(ctx, error, saving) }])
    if (!(error instanceof DatabaseError) || error.code !== 'statement_failed') throw error
    ctx.log.error({ err: error }, 'The database refused a change from the admin.')
    const problem =
      ctx.app.mode === 'production' ? message('The database has refused these values.') : { text: error.message }
    throw new Invalid([{ message: problem }])
  }
}
