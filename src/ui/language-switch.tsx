import type { Context } from '../http/context.ts'
import { SWITCH_PATH } from '../http/language-choice.ts'
import { ownName } from '../i18n/tags.ts'
import { Head } from '../view/built-ins.ts'
import type { Child } from '../view/node.ts'
import { hostOf } from '../work/host.ts'

/** A button for each language that the app offers. The choice is kept in a cookie, and in the user's profile. */
export function LanguageSwitch(_props: object, ctx: Context): Child {
  if (ctx.languages.length < 2) return null
  return (
    <form class="languages" method="post" action={SWITCH_PATH} aria-label={ctx.t('Language')}>
      <Alternates />
      <input type="hidden" name="next" value={ctx.href} />
      {ctx.languages.map((tag) => (
        <button
          type="submit"
          class="plain small"
          name="language"
          value={tag}
          lang={tag}
          aria-current={tag === ctx.locale ? 'true' : undefined}
        >
          {ownName(tag)}
        </button>
      ))}
    </form>
  )
}

/** Search engines press no buttons, so they are told the page's address in each language, where it has one. */
function Alternates(_props: object, ctx: Context): Child {
  const publicUrl = hostOf(ctx).publicUrlOf(ctx.siteName)
  const paths = ctx.languages.map((tag) => ctx.localPath(ctx.href, tag))
  if (!publicUrl || paths[0] === paths[1]) return null
  return (
    <Head name="languages">
      {ctx.languages.map((tag, at) => (
        <link rel="alternate" hreflang={tag} href={publicUrl + paths[at]} />
      ))}
    </Head>
  )
}
