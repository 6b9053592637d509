import { randomCode } from '../../core/codes.ts'
import type { AppServices } from '../../work/app-services.ts'
import type { HasDb } from '../../work/context.ts'
import { notify, TwoFactorChangedMail } from './mails.tsx'
import { hashOf, SecondFactor } from './models/credentials.ts'
import { User } from './models/people.ts'
import type { Identified } from './rights/parties.ts'
import { assertManages } from './users.ts'

const PURPOSE = 'auth.totp'
const PERIOD_MS = 30_000
const RECOVERY_CODES = 10

/** As people copy one: in any case, with or without its spaces and hyphens. */
export function plainCode(code: string): string {
  return code
    .normalize('NFKC')
    .replace(/[^a-z\d]/gi, '')
    .toUpperCase()
}

export async function newSecret(): Promise<string> {
  return new (await import('otpauth')).Secret({ size: 20 }).base32
}

/** What an authenticator app reads from the QR code. */
export async function setupUri(secret: string, issuer: string, label: string): Promise<string> {
  return String(new (await import('otpauth')).TOTP({ secret, issuer: issuer.replaceAll(':', ' '), label }))
}

/** The period that a code is for, if it is this one or a neighbour. */
export async function stepOf({ clock }: AppServices, secret: string, code: string): Promise<number | undefined> {
  const timestamp = clock.now().getTime()
  const drift = new (await import('otpauth')).TOTP({ secret }).validate({
    token: plainCode(code),
    timestamp,
    window: 1,
  })
  return drift === null ? undefined : Math.floor(timestamp / PERIOD_MS) + drift
}

function newRecoveryCodes(): { codes: string[]; recoveryHashes: string[] } {
  const codes = Array.from({ length: RECOVERY_CODES }, () =>
    randomCode({ pattern: 'XX99-XX99-XXXX-XXXX-XXXX', readable: true }),
  )
  return { codes, recoveryHashes: codes.map((code) => hashOf(plainCode(code))) }
}

/** Gives the recovery codes, which are not stored. */
export async function turnOn(
  ctx: HasDb & { app: AppServices },
  userId: number,
  secret: string,
  lastStep: number,
): Promise<string[]> {
  const { db, keyring } = ctx.app
  const { codes, recoveryHashes } = newRecoveryCodes()
  await db(SecondFactor).create({ userId, secret: keyring.encrypt(PURPOSE, secret), lastStep, recoveryHashes })
  await notify(ctx, await db(User).get(userId), TwoFactorChangedMail, { isOn: true })
  return codes
}

export async function turnOff(ctx: HasDb, userId: number): Promise<void> {
  const db = ctx.db.sudo()
  if ((await db(SecondFactor).where({ userId }).deleteMany()) > 0)
    await notify(ctx, await db(User).get(userId), TwoFactorChangedMail, { isOn: false })
}

export async function renewRecoveryCodes({ db }: AppServices, userId: number): Promise<string[]> {
  const { codes, recoveryHashes } = newRecoveryCodes()
  await db(SecondFactor).update(userId, { recoveryHashes })
  return codes
}

/** Undefined for a user without a second factor. */
export async function recoveryCodesLeft({ db }: AppServices, userId: number): Promise<number | undefined> {
  return (await db(SecondFactor).select('recoveryHashes').find(userId))?.recoveryHashes.length
}

/** Uses up a code from the user's app, or a recovery code, and says which it was. */
export function useCode(app: AppServices, userId: number, code: string): Promise<'app' | 'recovery' | undefined> {
  const factors = app.db(SecondFactor)
  return app.db.transaction(async () => {
    const factor = await factors.select('secret', 'lastStep', 'recoveryHashes').lock().find(userId)
    if (!factor) return undefined
    const secret = app.keyring.decrypt(PURPOSE, factor.secret)
    if (!secret) app.logger.error({ userId }, 'A second factor was stored under a secret that this app no longer has.')
    const step = secret && (await stepOf(app, secret, code))
    if (secret && step && step > factor.lastStep) {
      // Encrypted anew, so that in time no former secret of the app is needed.
      await factors.update(userId, { lastStep: step, secret: app.keyring.encrypt(PURPOSE, secret) })
      return 'app'
    }
    const recoveryHashes = factor.recoveryHashes.filter((hash) => hash !== hashOf(plainCode(code)))
    if (recoveryHashes.length === factor.recoveryHashes.length) return undefined
    await factors.update(userId, { recoveryHashes })
    return 'recovery'
  })
}

/** Turns two-factor codes off for a user who has lost both their app and their recovery codes. It needs `user.manage`. */
export async function resetTwoFactor(ctx: HasDb, user: Identified): Promise<void> {
  await turnOff(ctx, await assertManages(ctx, user))
}
