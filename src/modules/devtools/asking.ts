import type { Context } from '../../http/context.ts'

export const USE_DEVTOOLS = 'devtools.use'
const COOKIE = 'purlin_toolbar'
const HOUR = 3600

export const isForEveryone = (ctx: Context): boolean => ctx.app.mode === 'development'

/** The cookie is signed, so that nobody else can make the app do the work of a profile. */
export function askerOf(ctx: Context): number | undefined {
  const id = ctx.headers.cookie?.includes(COOKIE) ? ctx.cookies.signed.get(COOKIE) : undefined
  return id === undefined ? undefined : Number(id)
}

/** Whether whoever asked is still signed in here, and still may. */
export async function askerIsPresent(ctx: Context): Promise<boolean> {
  const user = await ctx.visitor().catch(() => null)
  return user !== null && user.id === askerOf(ctx) && user.can(USE_DEVTOOLS)
}

export function setAsker(ctx: Context, id: number | undefined): void {
  if (id === undefined) ctx.cookies.delete(COOKIE)
  else ctx.cookies.signed.set(COOKIE, String(id), { maxAge: HOUR })
}
