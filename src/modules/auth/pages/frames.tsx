import type { Context } from '../../../http/context.ts'
import { Flashes } from '../../../ui/flashes.tsx'
import { Theme } from '../../../ui/theme.tsx'
import { Stylesheet, Title } from '../../../view/built-ins.ts'
import type { Child } from '../../../view/node.ts'
import { configOf } from '../config.ts'
import { INVITE, MANAGE } from '../permissions.ts'
import { isExternal } from '../sources/identities.ts'

interface FrameProps {
  readonly title: string
  readonly children?: Child
}

export const STYLESHEET = '/_purlin/ui/account.css'

/** What stands around the pages for guests: signing in, registering, a forgotten password. It can be given to `replace()`. */
export function SignInFrame({ title, children }: FrameProps): Child {
  return (
    <Theme>
      <Stylesheet href={STYLESHEET} />
      <Title>{title}</Title>
      <section class="card narrow">
        <h1>{title}</h1>
        <Flashes />
        {children}
      </section>
    </Theme>
  )
}

/** What stands around the pages of a user's own account, with the links between them. It can be given to `replace()`. */
export async function AccountFrame({ title, children }: FrameProps, ctx: Context): Promise<Child> {
  const { keepsPasswords, twoFactor, apiTokens, registration } = configOf(ctx)
  const user = await ctx.visitor()
  const pages = {
    profile: ctx.t('Profile'),
    email: ctx.t('Email address'),
    password: keepsPasswords && user && !(await isExternal(ctx.app, user.id)) && ctx.t('Password'),
    twoFactor: twoFactor && ctx.t('Two-factor codes'),
    sessions: ctx.t('Sessions'),
    tokens: apiTokens && ctx.t('API tokens'),
    invitations: registration === 'invitation' && (user?.can(INVITE) || user?.can(MANAGE)) && ctx.t('Invitations'),
  }
  return (
    <Theme>
      <Stylesheet href={STYLESHEET} />
      <Title>{title}</Title>
      <div class="account-pages">
        <nav aria-label={ctx.t('Your account')}>
          {Object.entries(pages).map(
            ([name, label]) =>
              label && (
                <a
                  href={ctx.url(`auth.${name}`)}
                  aria-current={ctx.route?.name === `auth.${name}` ? 'page' : undefined}
                >
                  {label}
                </a>
              ),
          )}
        </nav>
        <div class="stack">
          <h1>{title}</h1>
          <Flashes />
          {children}
        </div>
      </div>
    </Theme>
  )
}

/** Something that is shown once and must be copied. */
export function Secret({ note, children }: { readonly note: string; readonly children: Child }): Child {
  return (
    <section class="card">
      <p class="notice warning" role="status">
        {note}
      </p>
      <pre class="secret" dir="ltr">
        {children}
      </pre>
    </section>
  )
}

/** One of a list of things that can be ended. Without an `id`, it has no button. */
export function Entry(props: {
  title: Child
  facts: readonly (string | false | null)[]
  id?: number | undefined
  action: string
}): Child {
  const { title, facts, id, action } = props
  return (
    <li>
      <div>
        <strong id={id === undefined ? undefined : `entry-${id}`}>{title}</strong>
        <p class="muted">{facts.filter(Boolean).join(' · ')}</p>
      </div>
      {id !== undefined && (
        <form method="post">
          <input type="hidden" name="_method" value="delete" />
          <button type="submit" class="quiet" name="id" value={id} aria-describedby={`entry-${id}`}>
            {action}
          </button>
        </form>
      )}
    </li>
  )
}

/** The id that an entry's button sent, or 0, which no row has. */
export async function sentId(ctx: Context): Promise<number> {
  const id = Number((await ctx.body.form()).get('id'))
  return Number.isSafeInteger(id) ? id : 0
}
