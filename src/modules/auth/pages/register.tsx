import { Invalid } from '../../../core/errors.ts'
import { message } from '../../../core/message.ts'
import { field } from '../../../fields/field.ts'
import { form } from '../../../forms/form.ts'
import { Form } from '../../../forms/view.tsx'
import type { Context } from '../../../http/context.ts'
import { type Page, page } from '../../../http/routing/page.ts'
import { complete } from '../admission.ts'
import { UserRegistered } from '../events.ts'
import { openInvitations } from '../invitations.ts'
import { findLink, LINK_EXPIRED, makeLink, useLink } from '../links.ts'
import { AccountExistsMail, sendTo, VerifyEmailMail } from '../mails.tsx'
import { hashOf, MailedLink } from '../models/credentials.ts'
import { plainEmail, User, usernameField } from '../models/people.ts'
import type { AuthConfig } from '../options.ts'
import { newPasswordField } from '../passwords/passwords.ts'
import { DATABASE } from '../sources/database.ts'
import { countAddress } from '../throttle.ts'
import { plainCode } from '../two-factor.ts'
import { createUser } from '../users.ts'
import { SignInFrame } from './frames.tsx'
import { CheckYourMail, expiredLink, mailAfterReply } from './mailed.tsx'

const BAD_KEY = message('This invitation has expired, is used up, or is for another email address.')

async function invitationFor(ctx: Context, email: string, key: string): Promise<number> {
  const takeBack = await countAddress(ctx, 'guess')
  const invitation = await openInvitations(ctx.app, email)
    .where({ keyHash: hashOf(plainCode(key)) })
    .first()
  if (!invitation) throw new Invalid([{ field: 'key', message: BAD_KEY }])
  await takeBack()
  return invitation.id
}

async function mailLink(ctx: Context, email: string, invitationId: number | null): Promise<unknown> {
  const user = await ctx.app.db(User).find({ email })
  if (user) return sendTo(ctx, user, AccountExistsMail, {})
  return sendTo(ctx, { email }, VerifyEmailMail, await makeLink(ctx, { purpose: 'register', email, invitationId }))
}

/** The address comes first and alone, so that nobody can plant an account, with a password of theirs, under another's. */
export function registerPage({ registration }: AuthConfig): Page {
  const invited = registration === 'invitation' && { key: field.text({ max: 40 }).label('Invitation key') }
  const fields = { email: field.email(), ...invited }
  const RegisterForm = form(fields as Required<typeof fields>, {
    name: 'register',
    controls: { email: { attributes: { autocomplete: 'email' } } },
  })
  return page({
    name: 'register',
    get: (ctx) =>
      ctx.searchParams.has('sent') ? (
        <CheckYourMail text={ctx.t('We have sent you a mail that says how to go on.')} />
      ) : (
        <SignInFrame title={ctx.t('Create an account')}>
          <p>{ctx.t('We will mail you a link to confirm your address. Then you choose a password.')}</p>
          <Form
            of={RegisterForm.blank({
              key: ctx.searchParams.get('key')?.slice(0, 40),
              email: ctx.searchParams.get('email')?.slice(0, 254),
            })}
            submit={ctx.t('Send the link')}
          />
        </SignInFrame>
      ),
    post: (ctx) =>
      RegisterForm.submit(ctx, {
        async valid(values) {
          const email = plainEmail(values.email)
          const invitationId = invited ? await invitationFor(ctx, email, values.key) : null
          return mailAfterReply(ctx, email, () => mailLink(ctx, email, invitationId))
        },
      }),
  })
}

async function spendInvitation(ctx: Context, email: string, id: number | null): Promise<void> {
  const spent = await openInvitations(ctx.app, email)
    .where({ id: id ?? 0 })
    .updateMany({ usesLeft: { increment: -1 } })
  if (spent === 0) throw new Invalid([{ message: BAD_KEY }])
}

export function finishRegistrationPage({ registration, usernames }: AuthConfig): Page {
  const fields = {
    name: field.text({ max: 100 }).label('Your name'),
    ...(usernames && { username: usernameField }),
    password: newPasswordField,
  }
  const FinishForm = form(fields as Required<typeof fields>, {
    name: 'finish',
    controls: {
      name: { attributes: { autocomplete: 'name' } },
      password: { attributes: { autocomplete: 'new-password' } },
    },
  })
  return page({
    name: 'finishRegistration',
    async get(ctx) {
      const link = await findLink(ctx, 'register')
      if (!link) return expiredLink(ctx, 'auth.register')
      return (
        <SignInFrame title={ctx.t('Create an account')}>
          <p class="muted">{link.email}</p>
          <Form of={FinishForm.blank()} submit={ctx.t('Create the account')} />
        </SignInFrame>
      )
    },
    post: (ctx) =>
      FinishForm.submit(ctx, {
        async valid(values) {
          const { email, invitationId } = await useLink(ctx, 'register')
          if (await ctx.app.db(User).find({ email })) throw new Invalid([{ message: LINK_EXPIRED }])
          if (registration === 'invitation') await spendInvitation(ctx, email, invitationId)
          const user = await createUser({ ...values, email }, ctx.app)
          await ctx.app.db(MailedLink).where({ purpose: 'register', email }).deleteMany()
          await UserRegistered.emit(ctx, { user, invitationId })
          ctx.flash(ctx.t('Welcome! Your account is ready.'))
          return complete(ctx, { userId: user.id, source: DATABASE })
        },
      }),
  })
}
