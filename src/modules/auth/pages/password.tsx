import { Invalid, NotFound } from '../../../core/errors.ts'
import { message } from '../../../core/message.ts'
import { form } from '../../../forms/form.ts'
import { Form } from '../../../forms/view.tsx'
import { page } from '../../../http/routing/page.ts'
import { configOf } from '../config.ts'
import { ApiToken } from '../models/credentials.ts'
import { User } from '../models/people.ts'
import { newPasswordField, passwordField } from '../passwords/passwords.ts'
import { currentSignIn, startSignIn } from '../sign-ins.ts'
import { isExternal } from '../sources/identities.ts'
import { throttled } from '../throttle.ts'
import { replacePassword } from '../users.ts'
import { AccountFrame } from './frames.tsx'

const PasswordForm = form(
  { current: passwordField.label('Current password'), password: newPasswordField.label('New password') },
  {
    name: 'password',
    controls: {
      current: { attributes: { autocomplete: 'current-password' } },
      password: { attributes: { autocomplete: 'new-password' } },
    },
  },
)

export const passwordPage = page({
  name: 'password',
  require: 'user',
  async get(ctx) {
    if (await isExternal(ctx.app, ctx.user.id)) throw new NotFound()
    const hasTokens = await ctx.app.db(ApiToken).where({ userId: ctx.user.id }).exists()
    return (
      <AccountFrame title={ctx.t('Password')}>
        <section class="card">
          <p>{ctx.t('Changing your password signs you out of your other browsers.')}</p>
          {hasTokens && <p>{ctx.t('It also revokes your API tokens.')}</p>}
          <Form of={PasswordForm.blank()} submit={ctx.t('Change the password')} />
        </section>
      </AccountFrame>
    )
  },
  post: (ctx) =>
    PasswordForm.submit(ctx, {
      async valid({ current, password }) {
        const { id, email } = ctx.user
        const { passwordHash } = await ctx.app.db(User).select('passwordHash').get(id)
        const isRight = async () => (await configOf(ctx).passwords.verify(current, passwordHash)).matches
        if (!(await throttled(ctx, 'password', email, isRight)))
          throw new Invalid([{ field: 'current', message: message('This is not your current password.') }])
        await replacePassword(ctx, id, password)
        // A new cookie for this browser too, in case it was a copy of this one that was stolen.
        await startSignIn(ctx.user, ctx, (await currentSignIn.get(ctx))?.remembered)
        return ctx.redirect(ctx.url('auth.password'), { flash: ctx.t('Your password has been changed.') })
      },
    }),
})
