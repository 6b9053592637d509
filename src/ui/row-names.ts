import type { Context } from '../http/context.ts'
import type { ModelInfo } from '../model/reflect/model-info.ts'
import type { AnyQuery } from '../model/reflect/rows.ts'
import type { AnyRow } from '../model/row-types.ts'
import { hostOf } from '../work/host.ts'
import { shortened, valueText } from './value.tsx'

/** What stands for a row: its display value, or else its kind and key. */
export function titleOf(ctx: Context, info: ModelInfo, row: AnyRow, label = ctx.t(info.label)): string {
  const { name, field, writable } = info.display
  const text = writable || !info.key.includes(name) ? shortened(valueText(ctx, field, row[name])) : ''
  return (!info.display.relation && text) || `${label} #${info.keyText(row)}`
}

/** Loads just enough of each row for `titleOf`. */
export function titled(info: ModelInfo, rows: AnyQuery = info.rows): AnyQuery {
  return rows.select(...info.key, info.display.name)
}

/** A filter for the rows with these keys, each given as `get` takes it or as a row. */
export function byKeys({ key }: Pick<ModelInfo, 'key'>, rows: readonly AnyRow[], names = key): object {
  const [only, ...more] = key
  if (only && more.length === 0) return { [names[0] as string]: { in: rows.map((row) => row[only]) } }
  return { OR: rows.map((row) => Object.fromEntries(key.map((name, at) => [names[at], row[name]]))) }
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
  const model = hostOf(ctx).database.holders[kind]
  return model && ctx.db.describe(model)
}
