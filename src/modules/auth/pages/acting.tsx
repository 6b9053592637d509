import { Forbidden, NotFound } from '../../../core/errors.ts'
import { message } from '../../../core/message.ts'
import { field } from '../../../fields/field.ts'
import type { Context } from '../../../http/context.ts'
import { page, type UserContext } from '../../../http/routing/page.ts'
import type { Actor } from '../../../model/actor.ts'
import { Stylesheet } from '../../../view/built-ins.ts'
import type { Child } from '../../../view/node.ts'
import { configOf } from '../config.ts'
import { ACTING_COOKIE, startActing, stopActing } from '../impersonation.ts'
import { User } from '../models/people.ts'
import { IMPERSONATE } from '../permissions.ts'
import { findUser } from '../rights/actor.ts'
import { assertCoversUser } from '../rights/limits.ts'
import { SignInFrame, STYLESHEET } from './frames.tsx'

const ONESELF = message('This is your own account.')

async function targetOf(ctx: UserContext<{ id: number }>): Promise<Actor> {
  const user = await findUser((await ctx.db(User).select('id').get(ctx.params.id)).id, ctx.app)
  if (!user) throw new NotFound()
  if (user.id === ctx.user.id) throw new Forbidden(ONESELF.text, ONESELF)
  await assertCoversUser(ctx, user.id)
  return user
}

export const actAsPage = page({
  name: 'actAs',
  require: IMPERSONATE,
  params: { id: field.integer() },
  async get(ctx) {
    const title = ctx.t('Act as {name}', { name: (await targetOf(ctx)).name })
    return (
      <SignInFrame title={title}>
        <p>
          {ctx.t(
            'For up to an hour, you see and do what this user can. This is recorded, with your name on each change.',
          )}
        </p>
        <form method="post">
          <button type="submit">{title}</button>
        </form>
      </SignInFrame>
    )
  },
  async post(ctx) {
    await startActing(ctx, await targetOf(ctx))
    return ctx.redirect(configOf(ctx).home)
  },
})

export const stopActingPage = page({
  name: 'stopActing',
  async post(ctx) {
    await stopActing(ctx)
    return ctx.redirect(configOf(ctx).home, { flash: ctx.t('You are yourself again.') })
  },
})

async function Notice(_props: object, ctx: Context): Promise<Child> {
  const user = await ctx.visitor()
  if (!user?.impersonator) return null
  return (
    <aside class="purlin-acting" aria-label={ctx.t('Act as another user')}>
      <Stylesheet href={STYLESHEET} />
      <form method="post" action={ctx.url('auth.stopActing')}>
        <span>
          {ctx.t('{impersonator}, you are acting as {name}.', {
            impersonator: user.impersonator.name,
            name: user.name,
          })}
        </span>
        <button type="submit">{ctx.t('Stop')}</button>
      </form>
    </aside>
  )
}

/** It looks at the cookie first, so that no other page has to find out who is asking. */
export function ActingBanner(_props: object, ctx: Context): Child {
  return ctx.headers.cookie?.includes(ACTING_COOKIE) ? <Notice /> : null
}
