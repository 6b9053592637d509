import { Invalid, NotFound } from '../../../core/errors.ts'
import { message } from '../../../core/message.ts'
import type { Context } from '../../../http/context.ts'
import type { Reply } from '../../../http/replies/reply.ts'
import { page } from '../../../http/routing/page.ts'
import { joinPaths } from '../../../http/routing/path.ts'
import { admit, SOURCE_DOWN } from '../admission.ts'
import { configOf } from '../config.ts'
import { currentSignIn } from '../sign-ins.ts'
import { userIdFor } from '../sources/identities.ts'
import type { RedirectSource } from '../sources/source.ts'

const COOKIE = 'purlin_provider'
const LONGEST_VISIT_SECONDS = 15 * 60
const NOT_COMPLETED = message('The sign-in was not completed. Please try again.')

function sourceOf(ctx: Context): RedirectSource {
  const source = configOf(ctx).credentials.find(({ name }) => name === ctx.params.source)
  if (source && 'start' in source) return source
  throw new NotFound()
}

/** With no prefix of a language, since a provider knows only the one address. */
function returnUrl(ctx: Context, { name }: RedirectSource): string {
  return ctx.absoluteUrl(joinPaths(configOf(ctx).signInPath, 'with', name, 'done'))
}

function backToSignIn(ctx: Context, error: unknown, next: string | undefined): Reply {
  if (!(error instanceof Invalid))
    ctx.log.error({ err: error, source: ctx.params.source }, 'A source of credentials failed.')
  const text = ctx.t((error instanceof Invalid && error.problems[0]?.message) || SOURCE_DOWN)
  return ctx.redirect(ctx.url('auth.signIn', {}, { next }), { flash: { kind: 'error', text } })
}

/** A link and not a form, because the content security policy keeps forms from leading to other sites. */
export const providerPage = page({
  name: 'provider',
  async get(ctx) {
    const source = sourceOf(ctx)
    const next = ctx.searchParams.get('next')?.slice(0, 500)
    try {
      const again = (await currentSignIn.get(ctx)) !== undefined
      const { url, state } = await source.start({ returnUrl: returnUrl(ctx, source), again }, ctx.app)
      ctx.cookies.encrypted.set(COOKIE, JSON.stringify({ name: source.name, state, next }), {
        maxAge: LONGEST_VISIT_SECONDS,
      })
      return ctx.redirect(url, { external: true })
    } catch (error) {
      return backToSignIn(ctx, error, next)
    }
  },
})

export const providerDonePage = page({
  name: 'providerDone',
  async get(ctx) {
    const source = sourceOf(ctx)
    const { name, state, next } = JSON.parse(ctx.cookies.encrypted.get(COOKIE) ?? '{}')
    ctx.cookies.delete(COOKIE)
    try {
      const external =
        name === source.name &&
        (await source.finish(new URL(`${returnUrl(ctx, source)}?${ctx.searchParams}`), state, ctx.app))
      if (!external) throw new Invalid([{ message: NOT_COMPLETED }])
      return await admit(ctx, {
        userId: await userIdFor(ctx.app, source, external),
        source: name,
        details: external.details,
        next,
      })
    } catch (error) {
      return backToSignIn(ctx, error, next)
    }
  },
})
