import addressparser from 'nodemailer/lib/addressparser'
import { PurlinError } from '../core/errors.ts'
import { checkValue } from '../fields/check.ts'
import { field } from '../fields/field.ts'
import { Refusal } from '../fields/kind.ts'

const LONGEST_NAME = 200
const EMAIL = field.email()

/** A bare address, or anything with one, such as a user. */
export type Recipient =
  | string
  | {
      readonly email: string
      readonly name?: string | null | undefined
      readonly language?: string | null | undefined
      readonly timeZone?: string | null | undefined
    }

/** An address as a transport gets it. `name` is empty if there is none. */
export interface Mailbox {
  readonly email: string
  readonly name: string
}

export function invalidMail(problem: string, fix?: string): PurlinError {
  return new PurlinError('invalid_mail', problem, { fix })
}

/** A line break in a header would begin another. */
export function oneLine(text: string): string {
  return Buffer.from(String(text))
    .toString()
    .replace(/[\p{Cc}\u2028\u2029]+/gu, ' ')
    .trim()
}

export function isAddress(text: unknown): text is string {
  return typeof text === 'string' && !(checkValue(EMAIL, text.replace(/@localhost$/, '@local.test')) instanceof Refusal)
}

/** Text is never parsed here, so what a visitor typed as an address is one address or none. */
export function mailboxOf(recipient: Recipient, role: string): Mailbox {
  const { email, name } = typeof recipient === 'string' ? { email: recipient, name: '' } : (recipient ?? {})
  if (isAddress(email?.trim())) return { email: email.trim(), name: oneLine((name ?? '').slice(0, LONGEST_NAME)) }
  throw invalidMail(
    `${JSON.stringify(email)?.slice(0, 100)} in "${role}" is not an email address.`,
    'Give one bare address, { email, name }, or a list of these.',
  )
}

/** Reads `Support <help@example.com>` from configuration. */
export function parseMailbox(text: string): Mailbox | undefined {
  const [first, ...others] = addressparser(text, { flatten: true })
  return first && others.length === 0 && isAddress(first.address)
    ? { email: first.address, name: first.name }
    : undefined
}
