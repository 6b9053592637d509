import { appOf } from '../../app/app-of.ts'
import { type Mail, type MailContent, mail } from '../../mail/mail.ts'
import type { HasDb, WorkContext } from '../../work/context.ts'
import { configOf } from './config.ts'
import type { LinkOffer } from './links.ts'

function siteNameOf(ctx: WorkContext): string {
  return configOf(ctx).siteName ?? new URL(ctx.absoluteUrl('/')).hostname
}

/** Nothing in it comes from a visitor, so that it cannot carry a stranger's words. */
function letter(
  ctx: WorkContext,
  subject: string,
  lines: readonly string[],
  link?: { label: string; url: string; expiresAt?: Date },
): MailContent {
  const [first, ...rest] = lines
  const until =
    link?.expiresAt &&
    ctx.t('The link works until {time} ({zone}).', { time: ctx.format.dateTime(link.expiresAt), zone: ctx.timeZone })
  const closing = until ? [until, ...rest] : rest
  return {
    subject: `${subject} · ${siteNameOf(ctx)}`,
    text: [first, ...(link ? [`${link.label}: ${link.url}`] : []), ...closing].join('\n\n'),
    html: (
      <div style="max-width: 32rem; font: 16px/1.5 system-ui, sans-serif">
        <p>{first}</p>
        {link && (
          <p>
            <a
              href={link.url}
              style="display: inline-block; padding: 10px 18px; border-radius: 8px; background: #1f5f5b; color: #fff; text-decoration: none"
            >
              {link.label}
            </a>
          </p>
        )}
        {closing.map((line) => (
          <p>{line}</p>
        ))}
      </div>
    ),
  }
}

const ignore = (ctx: WorkContext): string => ctx.t('If you did not ask for this, you can ignore this mail.')
const warn = (ctx: WorkContext): string => ctx.t('If this was not you, tell whoever runs the site at once.')

export const ResetPasswordMail = mail((link: LinkOffer, ctx) =>
  letter(
    ctx,
    ctx.t('Choose a new password'),
    [ctx.t('Somebody has asked for a new password for your account.'), ignore(ctx)],
    { ...link, label: ctx.t('Choose a new password') },
  ),
)

export const NoPasswordMail = mail((_props, ctx) =>
  letter(ctx, ctx.t('Your password'), [
    ctx.t('Your account signs in through another service, so its password has to be changed there.'),
    ignore(ctx),
  ]),
)

export const PasswordChangedMail = mail(({ revokedTokens }: { readonly revokedTokens: number }, ctx) =>
  letter(ctx, ctx.t('Your password has been changed'), [
    ctx.t('The password of your account has been changed, and other browsers have been signed out.'),
    ...(revokedTokens > 0 ? [ctx.t('Your API tokens have been revoked.')] : []),
    warn(ctx),
  ]),
)

export const VerifyEmailMail = mail((link: LinkOffer, ctx) =>
  letter(
    ctx,
    ctx.t('Confirm your email address'),
    [ctx.t('Please confirm that this email address is yours.'), ignore(ctx)],
    { ...link, label: ctx.t('Confirm your email address') },
  ),
)

export const AccountExistsMail = mail((_props, ctx) =>
  letter(
    ctx,
    ctx.t('You already have an account'),
    [ctx.t('Somebody has entered this email address, but it belongs to an account already.'), ignore(ctx)],
    { url: ctx.absoluteUrl(ctx.url('auth.signIn')), label: ctx.t('Sign in') },
  ),
)

export const EmailChangedMail = mail(({ email }: { readonly email: string }, ctx) =>
  letter(ctx, ctx.t('Your email address has been changed'), [
    ctx.t('The email address of your account is now {email}.', { email }),
    warn(ctx),
  ]),
)

export const TwoFactorChangedMail = mail(({ isOn }: { readonly isOn: boolean }, ctx) =>
  letter(ctx, ctx.t('Two-factor codes'), [
    isOn
      ? ctx.t('Two-factor codes have been turned on for your account.')
      : ctx.t('Two-factor codes have been turned off for your account.'),
    warn(ctx),
  ]),
)

export const InvitationMail = mail((link: LinkOffer, ctx) =>
  letter(
    ctx,
    ctx.t('You are invited'),
    [ctx.t('You are invited to create an account at {site}.', { site: siteNameOf(ctx) })],
    { ...link, label: ctx.t('Create an account') },
  ),
)

/** The mails of `auth()`, each of which can be given to `replace()`. */
export const authMails = {
  resetPassword: ResetPasswordMail,
  noPassword: NoPasswordMail,
  passwordChanged: PasswordChangedMail,
  verifyEmail: VerifyEmailMail,
  accountExists: AccountExistsMail,
  emailChanged: EmailChangedMail,
  twoFactorChanged: TwoFactorChangedMail,
  invitation: InvitationMail,
}

interface Addressee {
  readonly email: string
  readonly language?: string | null | undefined
  readonly timeZone?: string | null | undefined
}

/** In the addressee's own language and time zone, or else in those of the request, with its browser's region. */
export function sendTo<Props>(
  ctx: HasDb & Partial<WorkContext>,
  { email, language, timeZone }: Addressee,
  kind: Mail<Props>,
  props: Props,
): Promise<string> {
  const to = {
    email,
    language: language ?? [ctx.locale, ctx.format?.locale].join(),
    timeZone: timeZone ?? ctx.timeZone,
  }
  return (kind as Mail<unknown> as Mail).send(ctx, { to }, props as object)
}

/** Tells a user of a change to their account. A site that cannot send mail still makes the change. */
export async function notify<Props>(ctx: HasDb, user: Addressee, kind: Mail<Props>, props: Props): Promise<void> {
  await ctx.db
    .transaction(() => sendTo(ctx, user, kind, props))
    .catch((err: unknown) => appOf(ctx).logger.error({ err }, 'A user could not be told of a change to their account.'))
}
