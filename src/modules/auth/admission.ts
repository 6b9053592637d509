import { Invalid } from '../../core/errors.ts'
import { message } from '../../core/message.ts'
import type { Context } from '../../http/context.ts'
import type { Reply } from '../../http/replies/reply.ts'
import { configOf } from './config.ts'
import { UserSignedIn } from './events.ts'
import { stopActing } from './impersonation.ts'
import { hashOf, SecondFactor } from './models/credentials.ts'
import { User } from './models/people.ts'
import { findUser } from './rights/actor.ts'
import { startSignIn } from './sign-ins.ts'
import { userIdFor } from './sources/identities.ts'
import { throttled } from './throttle.ts'

const WAITING_COOKIE = 'purlin_second_step'
const WAITING_SECONDS = 10 * 60
/** What a source said waits in a cookie for the second step, and has to fit there. */
const LARGEST_DETAILS = 2000

export const WRONG_CREDENTIALS = message('The sign-in details are wrong.')
export const SOURCE_DOWN = message('Signing in is not possible right now. Please try again later.')

/** Someone whose first credential was right. */
export interface Arrival {
  readonly userId: number
  readonly source: string
  readonly details?: Readonly<Record<string, unknown>> | undefined
  readonly remember?: boolean
  /** The page that they asked for. */
  readonly next?: string | null
}

/** Asks each source in turn. One that fails does not keep out the users of the others. */
export function checkPassword(ctx: Context, login: string, password: string): Promise<Arrival | undefined> {
  return throttled(ctx, 'password', login, async () => {
    let hasFailed = false
    for (const source of configOf(ctx).credentials) {
      if (!('verify' in source)) continue
      const found = await source.verify(login, password, ctx.app).catch((err: unknown) => {
        ctx.log.error({ err, source: source.name }, 'A source of credentials failed.')
        hasFailed = true
      })
      if (!found) continue
      if ('userId' in found) return { userId: found.userId, source: source.name }
      return { userId: await userIdFor(ctx.app, source, found), source: source.name, details: found.details }
    }
    if (hasFailed) throw new Invalid([{ message: SOURCE_DOWN }])
    return undefined
  })
}

/** Changes with the password, so that a new one also stops whoever is waiting at the second step. */
async function stampOf(ctx: Context, userId: number): Promise<string | undefined> {
  const user = await ctx.app.db(User).where({ disabled: false }).select('passwordHash').find(userId)
  return user && hashOf(user.passwordHash ?? '')
}

/** Signs them in or, if they have a second factor, sends them on to give it. */
export async function admit(ctx: Context, arrival: Arrival): Promise<Reply> {
  const { userId, details } = arrival
  const stamp = (await ctx.app.db(SecondFactor).where({ userId }).exists()) && (await stampOf(ctx, userId))
  if (!stamp) return complete(ctx, arrival)
  const fits = Buffer.byteLength(JSON.stringify(details ?? {})) <= LARGEST_DETAILS
  const session = fits ? undefined : await ctx.session()
  session?.set(WAITING_COOKIE, JSON.stringify(details))
  const waiting = { ...arrival, next: arrival.next?.slice(0, 500), details: fits ? details : undefined, stamp }
  ctx.cookies.encrypted.set(WAITING_COOKIE, JSON.stringify(waiting), { maxAge: WAITING_SECONDS })
  return ctx.redirect(ctx.url('auth.secondStep'))
}

/** Whoever this browser has brought as far as the second step. */
export async function waitingArrival(ctx: Context): Promise<Arrival | undefined> {
  const { stamp, ...arrival } = JSON.parse(ctx.cookies.encrypted.get(WAITING_COOKIE) ?? '{}')
  if (!stamp || stamp !== (await stampOf(ctx, arrival.userId))) return undefined
  const large = (await ctx.session()).get(WAITING_COOKIE)
  return { details: typeof large === 'string' ? JSON.parse(large) : undefined, ...arrival }
}

export async function complete(
  ctx: Context,
  { userId, source, details = {}, remember = false, next }: Arrival,
): Promise<Reply> {
  const user = await findUser(userId, ctx.app)
  if (!user) throw new Invalid([{ message: WRONG_CREDENTIALS }])
  await UserSignedIn.emit(ctx, { user, source, details })
  if (ctx.cookies.get(WAITING_COOKIE)) {
    ctx.cookies.delete(WAITING_COOKIE)
    ;(await ctx.session()).delete(WAITING_COOKIE)
  }
  await stopActing(ctx)
  await startSignIn(user, ctx, remember)
  const { home } = configOf(ctx)
  return ctx.redirect(next || home, { fallback: home })
}
