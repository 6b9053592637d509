import { Invalid } from '../../../core/errors.ts'
import { field } from '../../../fields/field.ts'
import { form } from '../../../forms/form.ts'
import { Form } from '../../../forms/view.tsx'
import type { Context } from '../../../http/context.ts'
import { page, type UserContext } from '../../../http/routing/page.ts'
import type { Child, ViewNode } from '../../../view/node.ts'
import { configOf } from '../config.ts'
import { newSecret, recoveryCodesLeft, renewRecoveryCodes, setupUri, stepOf, turnOff, turnOn } from '../two-factor.ts'
import { AccountFrame, Secret } from './frames.tsx'
import { codesLeftText, WRONG_CODE } from './sign-in.tsx'

const COOKIE = 'purlin_totp_setup'
const SETUP_SECONDS = 30 * 60

const SetupForm = form(
  { code: field.text({ max: 10 }).label('Code from the app') },
  { name: 'two-factor', controls: { code: { attributes: { autocomplete: 'one-time-code', inputmode: 'numeric' } } } },
)
const ManageForm = form({}, { name: 'two-factor-on', buttons: { renew: 'Make new recovery codes', off: 'Turn off' } })

/** The same until it is confirmed, so that a reload or a mistyped code does not call for another scan. */
async function pendingSecret(ctx: UserContext): Promise<string> {
  const [owner, kept] = ctx.cookies.encrypted.get(COOKIE)?.split(' ') ?? []
  if (kept && owner === String(ctx.user.id)) return kept
  const secret = await newSecret()
  ctx.cookies.encrypted.set(COOKIE, `${ctx.user.id} ${secret}`, { maxAge: SETUP_SECONDS })
  return secret
}

async function QrCode({ text }: { readonly text: string }, ctx: Context): Promise<Child> {
  const { data, size } = (await import('uqr')).encode(text, { border: 4, ecc: 'M' })
  const path = data.flatMap((row, y) => row.flatMap((isDark, x) => (isDark ? `M${x} ${y}h1v1h-1z` : []))).join('')
  return (
    <svg class="qr" viewBox={`0 0 ${size} ${size}`} role="img" aria-label={ctx.t('QR code for your authenticator app')}>
      <rect width={size} height={size} fill="#fff" />
      <path d={path} fill="#000" />
    </svg>
  )
}

async function setup(ctx: UserContext): Promise<Child> {
  const secret = await pendingSecret(ctx)
  const issuer = configOf(ctx).siteName ?? new URL(ctx.origin).hostname
  return (
    <section class="card">
      <p>
        {ctx.t(
          'With two-factor codes, signing in also takes a code from your phone. Scan this with an authenticator app, or type the key into it.',
        )}
      </p>
      <QrCode text={await setupUri(secret, issuer, ctx.user.email)} />
      <pre class="secret" dir="ltr">
        {secret.match(/.{4}/g)?.join(' ')}
      </pre>
      <Form of={SetupForm.blank()} submit={ctx.t('Turn on')} />
    </section>
  )
}

function recoveryCodes(ctx: Context, codes: readonly string[]): ViewNode {
  return (
    <AccountFrame title={ctx.t('Recovery codes')}>
      <Secret
        note={ctx.t(
          'Keep these codes somewhere safe. Each signs you in once without your phone. They are not shown again.',
        )}
      >
        {codes.join('\n')}
      </Secret>
      <p>
        <a class="button" href={ctx.url('auth.twoFactor')}>
          {ctx.t('I have saved them')}
        </a>
      </p>
    </AccountFrame>
  )
}

export const twoFactorPage = page({
  name: 'twoFactor',
  require: 'user',
  async get(ctx) {
    const left = await recoveryCodesLeft(ctx.app, ctx.user.id)
    return (
      <AccountFrame title={ctx.t('Two-factor codes')}>
        {left === undefined ? (
          await setup(ctx)
        ) : (
          <section class="card">
            <p>
              {ctx.t('Two-factor codes are on.')} {codesLeftText(ctx, left)}
            </p>
            <Form of={ManageForm.blank()} />
          </section>
        )}
      </AccountFrame>
    )
  },
  async post(ctx) {
    const isOn = (await recoveryCodesLeft(ctx.app, ctx.user.id)) !== undefined
    // A form from before it was turned on or off, as after a double click.
    if (isOn !== (await ManageForm.wasSent(ctx))) return ctx.redirect(ctx.url('auth.twoFactor'))
    if (isOn) {
      return ManageForm.submit(ctx, {
        async valid(_values, { button }) {
          if (button === 'renew') return recoveryCodes(ctx, await renewRecoveryCodes(ctx.app, ctx.user.id))
          await turnOff(ctx, ctx.user.id)
          return ctx.redirect(ctx.url('auth.twoFactor'), { flash: ctx.t('Two-factor codes are off.') })
        },
      })
    }
    const secret = await pendingSecret(ctx)
    return SetupForm.submit(ctx, {
      async valid({ code }) {
        const step = await stepOf(ctx.app, secret, code)
        if (step === undefined) throw new Invalid([{ field: 'code', message: WRONG_CODE }])
        const codes = await turnOn(ctx, ctx.user.id, secret, step)
        ctx.cookies.delete(COOKIE)
        return recoveryCodes(ctx, codes)
      },
    })
  },
})
