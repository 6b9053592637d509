import { Head, Title } from '../../view/built-ins.ts'
import { type Child, raw } from '../../view/node.ts'
import type { Context } from '../context.ts'
import type { ErrorPageProps } from './describe.ts'

// Inline, so that the page looks right when nothing else can be served.
const STYLE = `
:root { color-scheme: light dark; --page: #fafaf9; --ink: #1c1917; --soft: #57534e; --link: #1d4ed8 }
@media (prefers-color-scheme: dark) { :root { --page: #171412; --ink: #f5f5f4; --soft: #a8a29e; --link: #93c5fd } }
body { margin: 0; min-height: 90vh; display: grid; place-items: center; background: var(--page); color: var(--ink);
  font: 1.0625rem/1.55 system-ui, sans-serif }
main { max-width: 32rem; padding: 2rem; overflow-wrap: anywhere }
h1 { margin: 0; font-size: 2rem; line-height: 1.2; letter-spacing: -.02em }
p, ul { color: var(--soft) }
a { color: var(--link) }
.status { margin: 0 0 .5rem; font-weight: 600; letter-spacing: .08em }
.reasons { padding: .25rem 1rem; border: 1px dashed var(--soft); border-radius: .5rem; font-size: .9375rem }
.reasons h2 { font-size: 1em }
.reference { font-size: .875rem }`

/** The page that a visitor gets for an error, unless the app has its own. */
export function ErrorPage(
  { status, title, detail, problems, reasons, requestId, signInUrl }: ErrorPageProps,
  ctx: Context,
): Child {
  return (
    <main>
      <Title>{title}</Title>
      <Head>
        <style nonce={ctx.nonce}>{raw(STYLE)}</style>
      </Head>
      <p class="status">{status}</p>
      <h1>{title}</h1>
      <p>{detail}</p>
      {problems.length > 0 && (
        <ul>
          {problems.map((problem) => (
            <li>
              {problem.field && <b>{problem.field}: </b>}
              {problem.detail}
            </li>
          ))}
        </ul>
      )}
      {reasons.length > 0 && (
        <section class="reasons" lang="en" dir="ltr">
          <h2>Why (shown only in development)</h2>
          <ul>
            {reasons.map((reason) => (
              <li>{reason}</li>
            ))}
          </ul>
        </section>
      )}
      <p>
        <a href={signInUrl ?? ctx.localPath('/')}>
          {signInUrl ? ctx.t('Sign in as an administrator') : ctx.t('Go to the home page')}
        </a>
      </p>
      {requestId && <p class="reference">{ctx.t('Reference: {id}', { id: requestId })}</p>}
    </main>
  )
}
