import type { Context } from '../http/context.ts'

/** This page's address with some parameters changed and the rest kept. `undefined` takes one out. */
export function hrefWith(ctx: Context, changes: Readonly<Record<string, string | number | undefined>>): string {
  const query = new URLSearchParams(ctx.searchParams)
  for (const [name, value] of Object.entries(changes)) {
    if (value === undefined) query.delete(name)
    else query.set(name, String(value))
  }
  return query.size > 0 ? `?${query}` : ctx.localPath(ctx.path)
}
