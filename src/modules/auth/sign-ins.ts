import { randomToken } from '../../core/random.ts'
import type { Context } from '../../http/context.ts'
import { rememberProfile } from '../../http/language-choice.ts'
import { perRequest } from '../../http/per-request.ts'
import type { Actor } from '../../model/actor.ts'
import type { Filter } from '../../model/query-types.ts'
import type { Row } from '../../model/row-types.ts'
import { configOf } from './config.ts'
import { hashOf, SignIn } from './models/credentials.ts'

// A sign-in has its own cookie and table, so that it can be ended wherever sessions are kept.
const COOKIE = 'purlin_sign_in'
/** Being seen is written down at most this often, so that most requests only read. */
export const RENEWAL_SECONDS = 300
/** Browsers restore their session cookies, so closing one cannot be relied on to end a sign-in. */
const UNREMEMBERED_SECONDS = 12 * 60 * 60

const BROWSERS = { Edge: /Edg/, Opera: /OPR/, Firefox: /Firefox|FxiOS/, Chrome: /Chrom|CriOS/, Safari: /Safari/ }
const SYSTEMS = {
  Android: /Android/,
  iOS: /iPhone|iPad/,
  Windows: /Windows/,
  macOS: /Mac OS/,
  ChromeOS: /CrOS/,
  Linux: /Linux/,
}

function browserOf(agent = ''): string | null {
  const names = [BROWSERS, SYSTEMS].map((signs) => Object.entries(signs).find(([, sign]) => sign.test(agent))?.[0])
  return names.filter(Boolean).join(', ') || null
}

export function secondsAgo(ctx: Context, seconds: number): Date {
  return new Date(ctx.app.clock.now().getTime() - seconds * 1000)
}

/** The sign-ins that have not run out. */
export function live(ctx: Context): Filter<typeof SignIn> {
  const { idleTimeout, maxAge } = configOf(ctx)
  return {
    seenAt: { gt: secondsAgo(ctx, idleTimeout) },
    startedAt: { gt: secondsAgo(ctx, maxAge) },
    OR: [{ remembered: true }, { seenAt: { gt: secondsAgo(ctx, UNREMEMBERED_SECONDS) } }],
  }
}

export function signInToken(ctx: Context): string | undefined {
  return ctx.cookies.get(COOKIE)
}

/** The sign-in that this request's browser came with. */
export const currentSignIn = perRequest(async (ctx): Promise<Row<typeof SignIn> | undefined> => {
  const token = signInToken(ctx)
  if (!token) return undefined
  const { db, clock } = ctx.app
  const signIn = await db(SignIn)
    .where(live(ctx))
    .find({ tokenHash: hashOf(token) })
  if (signIn && signIn.seenAt <= secondsAgo(ctx, Math.min(RENEWAL_SECONDS, configOf(ctx).idleTimeout / 10)))
    await db.afterCommit(() =>
      db(SignIn)
        .where({ id: signIn.id })
        .updateMany({ seenAt: clock.now(), ip: ipOf(ctx) }),
    )
  return signIn
})

export function ipOf(ctx: Context): string {
  return ctx.ip.replace(/^::ffff:/, '').slice(0, 64)
}

async function forget(ctx: Context): Promise<void> {
  const token = signInToken(ctx)
  if (token)
    await ctx.app
      .db(SignIn)
      .where({ tokenHash: hashOf(token) })
      .deleteMany()
}

export async function startSignIn(user: Actor, ctx: Context, remembered = true): Promise<void> {
  const { idleTimeout, maxAge, application } = configOf(ctx)
  const before = await ctx.visitor()
  const session = await ctx.session()
  // What a guest gathered stays theirs, under an id that nobody could have planted. Another user's does not.
  await (before && before.id !== user.id ? session.destroy() : session.regenerate())
  await forget(ctx)

  const signIns = ctx.app.db(SignIn)
  await signIns.where({ application, seenAt: { lte: secondsAgo(ctx, idleTimeout) } }).deleteMany()
  const token = randomToken()
  const now = ctx.app.clock.now()
  const origin = { ip: ipOf(ctx), browser: browserOf(ctx.headers['user-agent']) }
  await signIns.create({
    userId: user.id,
    tokenHash: hashOf(token),
    startedAt: now,
    seenAt: now,
    remembered,
    application,
    ...origin,
  })
  ctx.cookies.set(COOKIE, token, { maxAge: remembered ? maxAge : undefined })
  rememberProfile(ctx, user)
}

export async function endSignIn(ctx: Context): Promise<void> {
  await forget(ctx)
  ctx.cookies.delete(COOKIE)
  rememberProfile(ctx, null)
  await (await ctx.session()).destroy()
}
