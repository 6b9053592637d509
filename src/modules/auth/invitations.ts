import { appOf } from '../../app/app-of.ts'
import { randomCode } from '../../core/codes.ts'
import { PurlinError } from '../../core/errors.ts'
import { countOption, refuseUnknownOptions } from '../../core/options.ts'
import type { Query } from '../../model/query/query.ts'
import type { Filter } from '../../model/query-types.ts'
import type { Row } from '../../model/row-types.ts'
import type { AppServices } from '../../work/app-services.ts'
import { inContextOf } from '../../work/background.ts'
import type { HasDb } from '../../work/context.ts'
import { configOf } from './config.ts'
import { DAY, expiryAfter } from './expiry.ts'
import { InvitationMail, sendTo } from './mails.tsx'
import { hashOf, Invitation } from './models/credentials.ts'
import { plainEmail } from './models/people.ts'
import { INVITE, MANAGE } from './permissions.ts'
import { assertMay } from './rights/limits.ts'
import { plainCode } from './two-factor.ts'

/** What `invite()` takes. */
export interface InvitationOptions {
  /** The only address that can use it. The invitation is mailed there. */
  readonly email?: string | null | undefined
  /** How many people can use it. Default: 1. */
  readonly uses?: number | undefined
  /** Seconds until it expires. Default: 14 days. */
  readonly maxAge?: number | undefined
}

/** Makes a key that lets people register. It needs `user.invite`. Only a hash of the key is stored, so show it now. */
export async function invite(
  ctx: HasDb,
  options: InvitationOptions = {},
): Promise<{ id: number; key: string; url: string }> {
  refuseUnknownOptions('invite()', options, ['email', 'uses', 'maxAge'])
  if (configOf(ctx).registration !== 'invitation')
    throw new PurlinError('no_invitations', 'This app takes no invitations.', {
      fix: "Give auth() registration: 'invitation'.",
    })
  await assertMay(ctx, 'update', [INVITE, MANAGE])
  const { uses = 1, maxAge = 14 * DAY } = options
  const email = options.email ? plainEmail(options.email) : null
  const key = randomCode({ pattern: 'XXXX-XXXX-XXXX-XXXX', readable: true })
  const expiresAt = expiryAfter(appOf(ctx).clock.now(), maxAge)
  const values = { keyHash: hashOf(plainCode(key)), email, usesLeft: countOption('uses', uses), expiresAt }
  const query = email ? { key, email } : { key }
  await appOf(ctx).routes()
  const url = (await inContextOf(ctx, (work) => work.absoluteUrl(work.url('auth.register', {}, query)))) as string
  return ctx.db.transaction(async () => {
    const { id } = await ctx.db
      .sudo()(Invitation)
      .create({ ...values, application: configOf(ctx).application })
    if (email) await sendTo(ctx, { email }, InvitationMail, { url, expiresAt })
    return { id, key, url }
  })
}

/** Those of this app's invitations that can still be used. */
export function stillOpen(ctx: HasDb): Filter<typeof Invitation> {
  return { application: configOf(ctx).application, usesLeft: { gt: 0 }, expiresAt: { gt: appOf(ctx).clock.now() } }
}

/** The invitations that this address can still use. */
export function openInvitations(
  app: AppServices,
  email: string,
): Query<typeof Invitation, Row<typeof Invitation, 'sudo'>, 'sudo'> {
  return app
    .db(Invitation)
    .where(stillOpen(app))
    .where({ OR: [{ email: null }, { email }] })
}
