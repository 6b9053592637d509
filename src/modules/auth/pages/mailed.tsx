import type { Context } from '../../../http/context.ts'
import type { Reply } from '../../../http/replies/reply.ts'
import type { Child } from '../../../view/node.ts'
import { LINK_EXPIRED } from '../links.ts'
import { countAddress, mayMail } from '../throttle.ts'
import { SignInFrame } from './frames.tsx'

/**
 * Answers at once and mails afterwards, so that neither the reply nor the time it takes tells whether the address has
 * an account.
 */
export async function mailAfterReply(ctx: Context, email: string, send: () => Promise<unknown>): Promise<Reply> {
  await countAddress(ctx, 'mail')
  ctx.defer(async () => (await mayMail(ctx, email)) && ctx.db.transaction(send))
  return ctx.redirect(`${ctx.path}?sent`)
}

export function CheckYourMail({ text }: { readonly text: string }, ctx: Context): Child {
  return (
    <SignInFrame title={ctx.t('Check your mail')}>
      <p>{text}</p>
      <p class="muted">{ctx.t('It can take a few minutes, and may land in your spam folder.')}</p>
    </SignInFrame>
  )
}

/** `again` is the route where a new link is asked for. */
export function expiredLink(ctx: Context, again: string): Promise<Reply> {
  const view = (
    <SignInFrame title={ctx.t('This link no longer works')}>
      <p>{ctx.t(LINK_EXPIRED)}</p>
      <a class="button" href={ctx.url(again)}>
        {ctx.t('Ask for a new link')}
      </a>
    </SignInFrame>
  )
  return ctx.html(view, { status: 410 })
}
