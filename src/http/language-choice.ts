import { NotFound } from '../core/errors.ts'
import type { Actor } from '../model/actor.ts'
import type { Context } from './context.ts'
import { type Route, route } from './routing/table.ts'
import type { Authenticator } from './services.ts'

export const SWITCH_PATH = '/_purlin/language'
export const LANGUAGE_COOKIE = 'purlin_language'
/** A copy of the user's language and time zone, for the pages that have no other reason to look the user up. */
export const PROFILE_COOKIE = 'purlin_profile'

const A_YEAR = { maxAge: 365 * 24 * 60 * 60 }

export type Profile = Pick<Actor, 'language' | 'timeZone'>

export function readProfile(cookie = ''): Profile {
  const [language, timeZone] = cookie.split('|')
  return { language, timeZone }
}

/** Brings the browser's copy of the profile up to date. `null` is for a guest. */
export function rememberProfile({ cookies }: Pick<Context, 'cookies'>, user: Profile | null): void {
  const copy = user?.language || user?.timeZone ? `${user.language ?? ''}|${user.timeZone ?? ''}` : undefined
  if (cookies.get(PROFILE_COOKIE) === copy) return
  if (copy) cookies.set(PROFILE_COOKIE, copy, A_YEAR)
  else cookies.delete(PROFILE_COOKIE)
}

/** What `<LanguageSwitch />` posts to. */
export function switchRoute(authenticators: readonly Authenticator[]): Route {
  return route(SWITCH_PATH, {
    async post(ctx) {
      const sent = await ctx.body.form()
      const language = ctx.languages.find((tag) => tag === sent.get('language'))
      if (!language) throw new NotFound('This site is not offered in that language.')
      ctx.cookies.set(LANGUAGE_COOKIE, language, A_YEAR)
      const user = await ctx.visitor()
      if (user) {
        for (const authenticator of authenticators) await authenticator.saveLanguage?.(user, language, ctx)
        rememberProfile(ctx, { language, timeZone: user.timeZone })
      }
      const back = (path: string) => ctx.localPath(path, language)
      return ctx.redirect(back(sent.get('next') || '/'), { fallback: back('/') })
    },
  })
}
