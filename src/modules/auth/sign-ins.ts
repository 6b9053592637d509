import { createHash } from 'node:crypto'
import { randomToken } from '../../core/random.ts'
import type { Context } from '../../http/context.ts'
import { rememberProfile } from '../../http/language-choice.ts'
import type { Actor } from '../../model/actor.ts'
import { SignIn, User } from './models.ts'
import { actorOf } from './users.ts'

const COOKIE = 'purlin_sign_in'
/** Being seen is written down at most this often, so that most requests only read. */
const RENEWAL_SECONDS = 300

export interface Lifetimes {
  /** Seconds without a visit after which a sign-in ends. Default: 14 days. */
  readonly idleTimeout: number
  /** Seconds after which it ends however much it is used. Default: 90 days. */
  readonly maxAge: number
}

/** The table holds only a hash of each token, so a leaked backup signs nobody in. */
function hashOf(token: string): string {
  return createHash('sha256').update(token).digest('hex')
}

function secondsAgo(ctx: Context, seconds: number): Date {
  return new Date(ctx.app.clock.now().getTime() - seconds * 1000)
}

/** Ties browsers to users. It has its own cookie and table, so a sign-in can be ended wherever sessions are kept. */
export class SignIns {
  readonly #lifetimes: Lifetimes

  constructor(lifetimes: Lifetimes) {
    this.#lifetimes = lifetimes
  }

  async visitor(ctx: Context): Promise<Actor | null> {
    const token = ctx.cookies.get(COOKIE)
    if (!token) return null
    const { idleTimeout, maxAge } = this.#lifetimes
    const { db, clock } = ctx.app
    const own = { tokenHash: hashOf(token) }
    const live = { ...own, seenAt: { gt: secondsAgo(ctx, idleTimeout) }, startedAt: { gt: secondsAgo(ctx, maxAge) } }
    const due = { ...own, seenAt: { lte: secondsAgo(ctx, Math.min(RENEWAL_SECONDS, idleTimeout / 10)) } }

    const user = await db(User)
      .where({ disabled: false, signIns: { some: live } })
      .withCount('signIns', { as: 'due', where: due })
      .with('permissions')
      .first()
    if (user?.due) await db.afterCommit(() => db(SignIn).where(own).updateMany({ seenAt: clock.now() }))
    return user ? actorOf(user) : null
  }

  async start(user: Actor, ctx: Context): Promise<void> {
    const { idleTimeout, maxAge } = this.#lifetimes
    const before = await ctx.visitor()
    const session = await ctx.session()
    // What a guest gathered stays theirs, under an id that nobody could have planted. Another user's does not.
    await (before && before.id !== user.id ? session.destroy() : session.regenerate())
    await this.#forget(ctx)

    const signIns = ctx.app.db(SignIn)
    await signIns.where({ seenAt: { lte: secondsAgo(ctx, idleTimeout) } }).deleteMany()
    const token = randomToken()
    const now = ctx.app.clock.now()
    await signIns.create({ userId: user.id, tokenHash: hashOf(token), startedAt: now, seenAt: now })
    ctx.cookies.set(COOKIE, token, { maxAge })
    rememberProfile(ctx, user)
  }

  async end(ctx: Context): Promise<void> {
    await this.#forget(ctx)
    ctx.cookies.delete(COOKIE)
    rememberProfile(ctx, null)
    await (await ctx.session()).destroy()
  }

  async #forget(ctx: Context): Promise<void> {
    const token = ctx.cookies.get(COOKIE)
    if (token)
      await ctx.app
        .db(SignIn)
        .where({ tokenHash: hashOf(token) })
        .deleteMany()
  }
}
