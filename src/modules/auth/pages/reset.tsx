import { field } from '../../../fields/field.ts'
import { form } from '../../../forms/form.ts'
import { Form } from '../../../forms/view.tsx'
import type { Context } from '../../../http/context.ts'
import { page } from '../../../http/routing/page.ts'
import { findLink, makeLink, useLink } from '../links.ts'
import { NoPasswordMail, ResetPasswordMail, sendTo } from '../mails.tsx'
import { plainEmail, User } from '../models/people.ts'
import { newPasswordField } from '../passwords/passwords.ts'
import { isExternal } from '../sources/identities.ts'
import { forgiveGuesses } from '../throttle.ts'
import { replacePassword } from '../users.ts'
import { SignInFrame } from './frames.tsx'
import { CheckYourMail, expiredLink, mailAfterReply } from './mailed.tsx'

const ForgotForm = form(
  { email: field.email() },
  { name: 'forgot', controls: { email: { attributes: { autocomplete: 'email' } } } },
)

const ResetForm = form(
  { password: newPasswordField.label('New password') },
  { name: 'reset', controls: { password: { attributes: { autocomplete: 'new-password' } } } },
)

async function mailLink(ctx: Context, email: string): Promise<unknown> {
  const user = await ctx.app.db(User).where({ disabled: false }).find({ email })
  if (!user) return undefined
  // A password here would keep working after the directory has let the user go.
  if (await isExternal(ctx.app, user.id)) return sendTo(ctx, user, NoPasswordMail, {})
  return sendTo(ctx, user, ResetPasswordMail, await makeLink(ctx, { purpose: 'reset', email, userId: user.id }))
}

export const forgotPasswordPage = page({
  name: 'forgotPassword',
  get: (ctx) =>
    ctx.searchParams.has('sent') ? (
      <CheckYourMail
        text={ctx.t('If this address has an account, we have mailed it a link to choose a new password.')}
      />
    ) : (
      <SignInFrame title={ctx.t('Forgotten your password?')}>
        <p>{ctx.t('We will mail you a link to choose a new one.')}</p>
        <Form of={ForgotForm.blank()} submit={ctx.t('Send the link')} />
      </SignInFrame>
    ),
  post: (ctx) =>
    ForgotForm.submit(ctx, {
      valid: ({ email }) => mailAfterReply(ctx, email, () => mailLink(ctx, plainEmail(email))),
    }),
})

export const resetPasswordPage = page({
  name: 'resetPassword',
  async get(ctx) {
    const link = await findLink(ctx, 'reset')
    if (!link) return expiredLink(ctx, 'auth.forgotPassword')
    return (
      <SignInFrame title={ctx.t('Choose a new password')}>
        <p class="muted">{link.email}</p>
        <Form of={ResetForm.blank()} submit={ctx.t('Change the password')} />
      </SignInFrame>
    )
  },
  post: (ctx) =>
    ResetForm.submit(ctx, {
      async valid({ password }) {
        const { id, email, username } = await ctx.app.db(User).get((await useLink(ctx, 'reset')).userId ?? 0)
        await replacePassword(ctx, id, password)
        await forgiveGuesses(ctx, [email, username])
        // Not signed in, or the mailbox alone would get past a second factor.
        return ctx.redirect(ctx.url('auth.signIn'), {
          flash: ctx.t('Your password has been changed. Sign in with the new one.'),
        })
      },
    }),
})
