import { Forbidden } from '../../../core/errors.ts'
import { message } from '../../../core/message.ts'
import type { Filter } from '../../../http/filter.ts'
import { group, type Route, route } from '../../../http/routing/table.ts'
import type { AuthConfig } from '../options.ts'
import { currentSignIn, secondsAgo } from '../sign-ins.ts'
import { actAsPage, stopActingPage } from './acting.tsx'
import { confirmEmailPage, emailPage } from './email.tsx'
import { invitationsPage } from './invitations.tsx'
import { passwordPage } from './password.tsx'
import { profilePage } from './profile.tsx'
import { providerDonePage, providerPage } from './providers.ts'
import { finishRegistrationPage, registerPage } from './register.tsx'
import { forgotPasswordPage, resetPasswordPage } from './reset.tsx'
import { sessionsPage } from './sessions.tsx'
import { secondStepPage, signInPage, signOutPage } from './sign-in.tsx'
import { tokensPage } from './tokens.tsx'
import { twoFactorPage } from './two-factor.tsx'

const RECENT_SECONDS = 15 * 60
const IN_PERSON = message('Only the user can do this, in their own browser.')

const neverStored: Filter = { name: 'no store', before: (ctx) => void ctx.setHeader('cache-control', 'no-store') }

/** Neither a token nor someone who acts as the user gets at the account itself. */
const inPerson: Filter = {
  name: 'in person',
  async before(ctx) {
    const user = await ctx.visitor()
    if (user?.allows || user?.impersonator) throw new Forbidden(IN_PERSON.text, IN_PERSON)
  },
}

/** A filter for pages that an unattended browser should not open. It has the user sign in again after 15 minutes. */
export const recentSignIn: Filter = {
  name: 'recent sign-in',
  async before(ctx) {
    await inPerson.before?.(ctx)
    const signIn = await currentSignIn.get(ctx)
    if (!signIn) throw new Forbidden()
    if (signIn.startedAt > secondsAgo(ctx, RECENT_SECONDS)) return undefined
    const flash = { kind: 'info', text: ctx.t('Please sign in again, to confirm that it is you.') } as const
    return ctx.redirect(ctx.url('auth.signIn', {}, { next: ctx.href }), { flash })
  },
}

export function authRoutes(config: AuthConfig): Route[] {
  const { keepsPasswords, registration } = config
  const when = (isOffered: boolean, ...routes: Route[]): Route[] => (isOffered ? routes : [])
  const entering = group(config.signInPath, [
    route('/', signInPage(config)),
    route('/code', secondStepPage),
    route('/confirm-email', confirmEmailPage),
    ...when(config.passwordReset, route('/forgot', forgotPasswordPage), route('/reset', resetPasswordPage)),
    ...when(
      config.credentials.some((source) => 'start' in source),
      route('/with/:source', providerPage),
      route('/with/:source/done', providerDonePage),
    ),
  ])
  const registering = group(config.registerPath, [
    route('/', registerPage(config)),
    route('/finish', finishRegistrationPage(config)),
  ])
  const account = group(config.accountPath, [
    route('/stop-acting', stopActingPage),
    group('/', { filters: [inPerson] }, [
      route('/', profilePage(config)),
      route('/sessions', sessionsPage),
      route('/act-as/:id', actAsPage),
      ...when(keepsPasswords, route('/password', passwordPage)),
      ...when(registration === 'invitation', route('/invitations', invitationsPage)),
    ]),
    group('/', { filters: [recentSignIn] }, [
      route('/email', emailPage),
      ...when(config.twoFactor, route('/two-factor', twoFactorPage)),
      ...when(config.apiTokens, route('/tokens', tokensPage)),
    ]),
  ])
  const all = [
    entering,
    route(config.signOutPath, signOutPage),
    account,
    ...when(keepsPasswords && registration !== 'closed', registering),
  ]
  return [group('/', { filters: [neverStored] }, all)]
}
