import { Invalid } from '../../core/errors.ts'
import { message } from '../../core/message.ts'
import { field } from '../../fields/field.ts'
import { form } from '../../forms/form.ts'
import { Form } from '../../forms/view.tsx'
import type { Context } from '../../http/context.ts'
import { type Page, page } from '../../http/routing/page.ts'
import { Flashes } from '../../ui/flashes.tsx'
import { Theme } from '../../ui/theme.tsx'
import { Title } from '../../view/built-ins.ts'
import type { Child } from '../../view/node.ts'
import { LONGEST_PASSWORD } from './passwords.ts'
import type { SignIns } from './sign-ins.ts'
import { checkCredentials } from './users.ts'

const SignInForm = form(
  { email: field.email(), password: field.text({ max: LONGEST_PASSWORD }).secret() },
  {
    name: 'sign-in',
    // A repeat has to set the cookie again, in case the browser dropped the first answer.
    repeatable: true,
    controls: {
      email: { attributes: { autocomplete: 'username' } },
      password: { attributes: { autocomplete: 'current-password' } },
    },
  },
)

function Panel({ title, children }: { title: string; children: Child }): Child {
  return (
    <Theme>
      <Title>{title}</Title>
      <section class="card narrow">
        <h1>{title}</h1>
        <Flashes />
        {children}
      </section>
    </Theme>
  )
}

export function signInPage(signIns: SignIns, home: string): Page {
  const onwards = (ctx: Context) => ctx.redirect(ctx.searchParams.get('next') ?? home, { fallback: home })
  return page({
    name: 'signIn',
    get: (ctx) => (
      <Panel title={ctx.t('Sign in')}>
        <Form of={SignInForm.blank()} submit={ctx.t('Sign in')} />
      </Panel>
    ),
    post: (ctx) =>
      SignInForm.submit(ctx, {
        async valid({ email, password }) {
          const user = await checkCredentials(email, password, ctx.app)
          if (!user) throw new Invalid([{ message: message('The email address or the password is wrong.') }])
          await signIns.start(user, ctx)
          return onwards(ctx)
        },
      }),
  })
}

/** Only a POST signs out, or any image on any page could do it. */
export function signOutPage(signIns: SignIns): Page {
  return page({
    name: 'signOut',
    get: (ctx) => (
      <Panel title={ctx.t('Sign out')}>
        <form method="post">
          <button type="submit">{ctx.t('Sign out')}</button>
        </form>
      </Panel>
    ),
    async post(ctx) {
      await signIns.end(ctx)
      return ctx.redirect(ctx.url('auth.signIn'), { flash: ctx.t('You have signed out.') })
    },
  })
}

/** For a header: who is signed in, with a button to sign out, or else a link to sign in. */
export async function Account(_props: object, ctx: Context): Promise<Child> {
  const user = await ctx.visitor()
  if (!user) {
    const next = ctx.path === '/' ? undefined : ctx.href
    return ctx.route?.name === 'auth.signIn' ? null : (
      <a class="account" href={ctx.url('auth.signIn', {}, { next })}>
        {ctx.t('Sign in')}
      </a>
    )
  }
  return (
    <form class="account" method="post" action={ctx.url('auth.signOut')}>
      <span>{user.name}</span>
      <button type="submit" class="quiet">
        {ctx.t('Sign out')}
      </button>
    </form>
  )
}
