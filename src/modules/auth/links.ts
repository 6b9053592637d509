import { Invalid } from '../../core/errors.ts'
import { message } from '../../core/message.ts'
import { randomToken } from '../../core/random.ts'
import type { Context } from '../../http/context.ts'
import type { Row } from '../../model/row-types.ts'
import { configOf } from './config.ts'
import { hashOf, MailedLink } from './models/credentials.ts'

export const LINK_EXPIRED = message('This link has expired, or has been used already.')

type Link = Row<typeof MailedLink, 'sudo'>
type Purpose = Link['purpose']

const ROUTES = { reset: 'auth.resetPassword', register: 'auth.finishRegistration', email: 'auth.confirmEmail' }

/** What a mail needs to offer a link. */
export interface LinkOffer {
  readonly url: string
  readonly expiresAt: Date
}

/** The token is in the query, which is left out of logs. */
export async function makeLink(
  ctx: Context,
  values: Pick<Link, 'purpose' | 'email'> & Partial<Pick<Link, 'userId' | 'invitationId'>>,
): Promise<LinkOffer> {
  const links = ctx.app.db(MailedLink)
  const now = ctx.app.clock.now()
  const token = randomToken()
  const url = ctx.absoluteUrl(ctx.url(ROUTES[values.purpose], {}, { token }))
  const expiresAt = new Date(now.getTime() + configOf(ctx).linkMaxAge * 1000)
  await links.where({ expiresAt: { lte: now } }).deleteMany()
  await links.create({ ...values, tokenHash: hashOf(token), expiresAt })
  return { url, expiresAt }
}

/** The link that this request came by, if it still works. Looking does not use it up, since mail scanners look too. */
export function findLink(ctx: Context, purpose: Purpose): Promise<Link | undefined> {
  const live = ctx.app.db(MailedLink).where({ purpose, expiresAt: { gt: ctx.app.clock.now() } })
  return live.find({ tokenHash: hashOf(ctx.searchParams.get('token') ?? '') })
}

/** Uses the link up, along with the transaction. Of two requests at once, only one gets it. */
export async function useLink(ctx: Context, purpose: Purpose): Promise<Link> {
  const link = await findLink(ctx, purpose)
  if (link && (await ctx.app.db(MailedLink).where({ id: link.id }).deleteMany()) === 1) return link
  throw new Invalid([{ message: LINK_EXPIRED }])
}
