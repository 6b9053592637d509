import { Invalid } from '../../../core/errors.ts'
import { message } from '../../../core/message.ts'
import { field } from '../../../fields/field.ts'
import { form } from '../../../forms/form.ts'
import { Form } from '../../../forms/view.tsx'
import type { Context } from '../../../http/context.ts'
import { type Page, page } from '../../../http/routing/page.ts'
import type { Child } from '../../../view/node.ts'
import { admit, checkPassword, complete, WRONG_CREDENTIALS, waitingArrival } from '../admission.ts'
import { stopActing } from '../impersonation.ts'
import type { AuthConfig } from '../options.ts'
import { passwordField } from '../passwords/passwords.ts'
import { currentSignIn, endSignIn } from '../sign-ins.ts'
import { DATABASE } from '../sources/database.ts'
import { throttled } from '../throttle.ts'
import { recoveryCodesLeft, useCode } from '../two-factor.ts'
import { SignInFrame } from './frames.tsx'

const WRONG_EMAIL = message('The email address or the password is wrong.')
const WRONG_NAME = message('The name or the password is wrong.')
export const WRONG_CODE = message('This code is wrong, or has been used already.')

export function signInPage({ credentials, usernames, passwordReset, registration, keepsPasswords }: AuthConfig): Page {
  const typed = credentials.filter((source) => 'verify' in source)
  const providers = credentials.filter((source) => 'start' in source)
  const takesNames = usernames || typed.some(({ name }) => name !== DATABASE)
  const login = field.text({ max: 254 })
  const SignInForm = form(
    {
      email: takesNames ? login.label('Email or user name') : login.label('Email'),
      password: passwordField,
      remember: field.boolean().label('Stay signed in'),
    },
    {
      name: 'sign-in',
      // A repeat has to set the cookie again, in case the browser dropped the first answer.
      repeatable: true,
      controls: {
        email: { attributes: { autocomplete: 'username', autocapitalize: 'none', spellcheck: 'false' } },
        password: { attributes: { autocomplete: 'current-password' } },
      },
    },
  )
  return page({
    name: 'signIn',
    async get(ctx) {
      const next = ctx.searchParams.get('next') ?? undefined
      const again = { email: (await ctx.visitor())?.email, remember: (await currentSignIn.get(ctx))?.remembered }
      return (
        <SignInFrame title={ctx.t('Sign in')}>
          {typed.length > 0 && <Form of={SignInForm.blank(again)} submit={ctx.t('Sign in')} />}
          {providers.length > 0 && (
            <div class="providers">
              {providers.map(({ name, label }) => (
                <a class="button quiet" href={ctx.url('auth.provider', { source: name }, { next })}>
                  {ctx.t('Sign in with {provider}', { provider: label })}
                </a>
              ))}
            </div>
          )}
          <p class="onwards">
            {passwordReset && <a href={ctx.url('auth.forgotPassword')}>{ctx.t('Forgotten your password?')}</a>}
            {keepsPasswords && registration !== 'closed' && (
              <a href={ctx.url('auth.register')}>{ctx.t('Create an account')}</a>
            )}
          </p>
        </SignInFrame>
      )
    },
    post: (ctx) =>
      SignInForm.submit(ctx, {
        async valid({ email, password, remember }) {
          const wrong = new Invalid([{ message: takesNames ? WRONG_NAME : WRONG_EMAIL }])
          const arrival = await checkPassword(ctx, email, password)
          if (!arrival) throw wrong
          return admit(ctx, { ...arrival, remember, next: ctx.searchParams.get('next') }).catch((error) => {
            throw error instanceof Invalid && error.problems[0]?.message === WRONG_CREDENTIALS ? wrong : error
          })
        },
      }),
  })
}

const CodeForm = form(
  { code: field.text({ max: 40 }) },
  {
    name: 'second-step',
    repeatable: true,
    controls: { code: { attributes: { autocomplete: 'one-time-code', autofocus: true, spellcheck: 'false' } } },
  },
)

const startOver = (ctx: Context) =>
  ctx.redirect(ctx.url('auth.signIn'), {
    flash: { kind: 'info', text: ctx.t('That took too long. Please sign in again.') },
  })

export const secondStepPage = page({
  name: 'secondStep',
  get: async (ctx) =>
    (await waitingArrival(ctx)) ? (
      <SignInFrame title={ctx.t('Enter your code')}>
        <p>{ctx.t('Enter the six digits that your authenticator app shows, or one of your recovery codes.')}</p>
        <Form of={CodeForm.blank()} submit={ctx.t('Sign in')} />
      </SignInFrame>
    ) : (
      startOver(ctx)
    ),
  async post(ctx) {
    const arrival = await waitingArrival(ctx)
    if (!arrival) return startOver(ctx)
    return CodeForm.submit(ctx, {
      async valid({ code }) {
        const used = await throttled(ctx, 'code', arrival.userId, () => useCode(ctx.app, arrival.userId, code))
        if (!used) throw new Invalid([{ field: 'code', message: WRONG_CODE }])
        const reply = await complete(ctx, arrival)
        if (used === 'recovery')
          ctx.flash(codesLeftText(ctx, (await recoveryCodesLeft(ctx.app, arrival.userId)) ?? 0), 'warning')
        return reply
      },
    })
  },
})

export function codesLeftText(ctx: Context, count: number): string {
  return ctx.t.plural('You have {n} recovery code left.', 'You have {n} recovery codes left.', count)
}

/** Only a POST signs out, or any image on any page could do it. */
export const signOutPage = page({
  name: 'signOut',
  get: (ctx) => (
    <SignInFrame title={ctx.t('Sign out')}>
      <form method="post">
        <button type="submit">{ctx.t('Sign out')}</button>
      </form>
    </SignInFrame>
  ),
  async post(ctx) {
    await stopActing(ctx)
    await endSignIn(ctx)
    return ctx.redirect(ctx.url('auth.signIn'), { flash: ctx.t('You have signed out.') })
  },
})

/** For a header: who is signed in, with a link to their account and a button to sign out, or else a link to sign in. */
export async function Account(_props: object, ctx: Context): Promise<Child> {
  const user = await ctx.visitor()
  if (!user) {
    // The module's own addresses hold tokens, and are no place to return to.
    const next = ctx.path === '/' || ctx.route?.module === 'auth' ? undefined : ctx.href
    return ctx.route?.name === 'auth.signIn' ? null : (
      <a class="account" href={ctx.url('auth.signIn', {}, { next })}>
        {ctx.t('Sign in')}
      </a>
    )
  }
  return (
    <form class="account" method="post" action={ctx.url('auth.signOut')}>
      {user.impersonator ? <span>{user.name}</span> : <a href={ctx.url('auth.profile')}>{user.name}</a>}
      <button type="submit" class="quiet">
        {ctx.t('Sign out')}
      </button>
    </form>
  )
}
