import { appOf } from '../../app/app-of.ts'
import { Forbidden } from '../../core/errors.ts'
import type { Context } from '../../http/context.ts'
import { rememberProfile } from '../../http/language-choice.ts'
import type { Actor } from '../../model/actor.ts'
import { Impersonation } from './models/credentials.ts'
import { IMPERSONATE } from './permissions.ts'
import { findUser } from './rights/actor.ts'
import { assertCoversUser } from './rights/limits.ts'
import { currentSignIn, ipOf } from './sign-ins.ts'

/** It only names a record. What counts is that the record belongs to the browser's own sign-in. */
export const ACTING_COOKIE = 'purlin_acting'
const LONGEST_SECONDS = 60 * 60

async function openRecords(ctx: Context) {
  const signIn = await currentSignIn.get(ctx)
  const own = { signInId: signIn?.id ?? 0, impersonatorId: signIn?.userId ?? 0 }
  return ctx.app.db(Impersonation).where({ ...own, endedAt: { gt: ctx.app.clock.now() } })
}

/** Whom the owner of this browser is acting as, if anyone. Their right to is asked again at each request. */
export async function actedAs(ctx: Context, owner: Actor): Promise<Actor | undefined> {
  const id = ctx.cookies.get(ACTING_COOKIE)
  const record = id && owner.can(IMPERSONATE) && (await (await openRecords(ctx)).find(id as never))
  const user = record && (await findUser(record.userId, ctx.app))
  if (!user) return undefined
  try {
    await assertCoversUser({ db: appOf(ctx).dbAs(owner) }, user.id)
  } catch (error) {
    if (error instanceof Forbidden) return undefined
    throw error
  }
  return { ...user, impersonator: { id: owner.id, name: owner.name } }
}

export async function startActing(ctx: Context & { user: Actor }, user: Actor): Promise<void> {
  const signIn = await currentSignIn.get(ctx)
  if (!signIn || ctx.user.id === user.id) throw new Forbidden()
  await assertCoversUser(ctx, user.id)
  const startedAt = ctx.app.clock.now()
  await (await openRecords(ctx)).updateMany({ endedAt: startedAt })
  const { id } = await ctx.app.db(Impersonation).create({
    impersonatorId: ctx.user.id,
    userId: user.id,
    signInId: signIn.id,
    startedAt,
    endedAt: new Date(startedAt.getTime() + LONGEST_SECONDS * 1000),
    ip: ipOf(ctx),
  })
  ctx.log.warn({ impersonatorId: ctx.user.id, userId: user.id }, 'An administrator began to act as another user.')
  await (await ctx.session()).destroy()
  ctx.cookies.set(ACTING_COOKIE, String(id), { maxAge: LONGEST_SECONDS })
  rememberProfile(ctx, user)
}

export async function stopActing(ctx: Context): Promise<void> {
  if (!ctx.cookies.get(ACTING_COOKIE)) return
  const user = await ctx.visitor()
  await (await openRecords(ctx)).updateMany({ endedAt: ctx.app.clock.now() })
  ctx.cookies.delete(ACTING_COOKIE)
  if (!user?.impersonator) return
  await (await ctx.session()).destroy()
  rememberProfile(ctx, await findUser(user.impersonator.id, ctx.app))
}
