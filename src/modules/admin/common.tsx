import { appOf } from '../../app/app-of.ts'
import { Forbidden, Invalid } from '../../core/errors.ts'
import { message } from '../../core/message.ts'
import type { Context } from '../../http/context.ts'
import type { ModelInfo } from '../../model/reflect/model-info.ts'
import type { AnyQuery } from '../../model/reflect/rows.ts'
import type { AnyRow } from '../../model/row-types.ts'
import { DatabaseError } from '../../sql/database-error.ts'
import type { Child } from '../../view/node.ts'
import { byKeys, hrefOfRow, titled, titleOf } from './resource.ts'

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

/** Finds the readable rows with these keys in one query, and gives what to call each. */
export async function namer(
  ctx: Context,
  info: ModelInfo | undefined,
  keys: readonly unknown[],
): Promise<(key: unknown) => string> {
  const [name, ...more] = info?.key ?? []
  const wanted = [...new Set(keys)].filter((key) => key !== null && key !== undefined)
  const isWorthAsking = info && name && more.length === 0 && wanted.length > 0 && (await info.rows.may('read'))
  const filter =
    isWorthAsking &&
    byKeys(
      info,
      wanted.map((key) => ({ [name]: key })),
    )
  const rows = info && filter ? await titled(info).where(filter).all() : []
  const titles = new Map(rows.map((row) => [row[name as string], titleOf(ctx, info as ModelInfo, row)]))
  return (key) => titles.get(key) ?? `#${typeof key === 'object' ? Object.values(key ?? {}).join('/') : String(key)}`
}

/** The app's model of users, or of groups, if it has one. */
export function holderInfo(ctx: Context, kind: 'user' | 'group'): ModelInfo | undefined {
  const model = appOf(ctx).database.holders[kind]
  return model && ctx.db.describe(model)
}

/** Runs a form's write so that a refusal comes back in the form, with what was typed, and not as an error page. */
export async function keepingInput<T>(ctx: Context, write: () => Promise<T>): Promise<T> {
  try {
    return await write()
  } catch (error) {
    if (error instanceof Forbidden)
      throw new Invalid([{ message: error.brief ?? message('You are not allowed to do this.') }])
    if (!(error instanceof DatabaseError) || error.code !== 'statement_failed') throw error
    ctx.log.error({ err: error }, 'The database refused a change from the admin.')
    const problem =
      ctx.app.mode === 'production' ? message('The database has refused these values.') : { text: error.message }
    throw new Invalid([{ message: problem }])
  }
}
