import { field } from '../../../fields/field.ts'
import { form } from '../../../forms/form.ts'
import { Form } from '../../../forms/view.tsx'
import type { Context } from '../../../http/context.ts'
import { page } from '../../../http/routing/page.ts'
import type { Actor } from '../../../model/actor.ts'
import { configOf } from '../config.ts'
import { findLink, makeLink, useLink } from '../links.ts'
import { AccountExistsMail, EmailChangedMail, notify, sendTo, VerifyEmailMail } from '../mails.tsx'
import { plainEmail, User } from '../models/people.ts'
import { AccountFrame, SignInFrame } from './frames.tsx'
import { expiredLink, mailAfterReply } from './mailed.tsx'

const EmailForm = form({ email: field.email().label('New email address') }, { name: 'email' })
const ConfirmForm = form({}, { name: 'confirm' })

async function mailLink(ctx: Context, user: Actor, email: string): Promise<unknown> {
  const owner = await ctx.app.db(User).find({ email })
  if (owner) return sendTo(ctx, owner, AccountExistsMail, {})
  return sendTo(
    ctx,
    { ...user, email },
    VerifyEmailMail,
    await makeLink(ctx, { purpose: 'email', email, userId: user.id }),
  )
}

export const emailPage = page({
  name: 'email',
  require: 'user',
  get: (ctx) => (
    <AccountFrame title={ctx.t('Email address')}>
      {ctx.searchParams.has('sent') && (
        <p class="notice success" role="status">
          {ctx.t('We have sent a mail to the new address. It takes effect once you confirm it there.')}
        </p>
      )}
      <section class="card">
        <p>{ctx.t('Your email address is {email}.', { email: ctx.user.email })}</p>
        <Form of={EmailForm.blank()} action={ctx.url('auth.email')} submit={ctx.t('Send the link')} />
      </section>
    </AccountFrame>
  ),
  post: (ctx) =>
    EmailForm.submit(ctx, {
      valid: ({ email }) => mailAfterReply(ctx, email, () => mailLink(ctx, ctx.user, plainEmail(email))),
    }),
})

/** It needs no sign-in, since mail is often opened on another device. */
export const confirmEmailPage = page({
  name: 'confirmEmail',
  async get(ctx) {
    const link = await findLink(ctx, 'email')
    if (!link) return expiredLink(ctx, 'auth.email')
    return (
      <SignInFrame title={ctx.t('Confirm your email address')}>
        <p>{link.email}</p>
        <Form of={ConfirmForm.blank()} submit={ctx.t('Use this address')} />
      </SignInFrame>
    )
  },
  post: (ctx) =>
    ConfirmForm.submit(ctx, {
      async valid() {
        const { userId, email } = await useLink(ctx, 'email')
        const before = await ctx.app.db(User).get(userId ?? 0)
        await ctx.db.sudo()(User).update(before.id, { email })
        await notify(ctx, before, EmailChangedMail, { email })
        const onwards = (await ctx.visitor()) ? configOf(ctx).home : ctx.url('auth.signIn')
        return ctx.redirect(onwards, { flash: ctx.t('Your email address is {email}.', { email }) })
      },
    }),
})
