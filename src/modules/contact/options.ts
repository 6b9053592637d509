import { PurlinError } from '../../core/errors.ts'
import { countOption, positiveOption, refuseUnknownOptions } from '../../core/options.ts'
import type { FormOptions } from '../../forms/form.ts'
import type { Layout } from '../../http/context.ts'
import { isAddress } from '../../mail/addresses.ts'

/** Someone whom a visitor can write to. Only the label and the key reach the browser. */
export interface ContactRecipient {
  /** It is translated. */
  readonly label: string
  readonly email: string | readonly string[]
  /** The language of their notifications. Default: the app's. */
  readonly language?: string
}

/** What `contact()` takes. */
export interface ContactOptions {
  /** By key. With only one, the form offers no choice. */
  readonly recipients: Readonly<Record<string, ContactRecipient>>
  /** The most messages from one IP address in `per` seconds. Default: 5 in 3600. */
  readonly rateLimit?: { readonly limit: number; readonly per: number }
  /** As for `form()`. Default: true. */
  readonly bots?: FormOptions<object>['bots']
  /** False sends the visitor no confirmation. */
  readonly confirm?: boolean
  /** The name of one of the app's `mail.senders`. */
  readonly sender?: string
  /** The path of a thank-you page of your own. Default: `PATH/thanks`. */
  readonly thanks?: string
  /** Wraps the thank-you page, inside the app's own layout. */
  readonly layout?: Layout
  /** Goes before its routes. Default: `/NAME`. */
  readonly path?: string
  /** For a second form. Default: `contact`. */
  readonly name?: string
}

type Defaulted = 'rateLimit' | 'bots' | 'confirm' | 'path' | 'name'
export type ContactConfig = ContactOptions & Required<Pick<ContactOptions, Defaulted>>

const OPTIONS = ['recipients', 'rateLimit', 'bots', 'confirm', 'sender', 'thanks', 'layout', 'path', 'name']
const EXAMPLE = "Write contact({ recipients: { office: { label: 'Office', email: 'office@example.com' } } })."

const invalid = (problem: string, fix = EXAMPLE): PurlinError => new PurlinError('invalid_setting', problem, { fix })

function checkRecipient(key: string, recipient: ContactRecipient): void {
  const subject = `The recipient "${key}" of contact()`
  if (typeof recipient?.label !== 'string' || !recipient.label) throw invalid(`${subject} has no label.`)
  refuseUnknownOptions(subject, recipient, ['label', 'email', 'language'])
  const addresses = [recipient.email].flat()
  if (addresses.length === 0 || !addresses.every(isAddress)) throw invalid(`${subject} needs a bare email address.`)
  if (addresses.some((address) => `${key} ${recipient.label}`.toLowerCase().includes(address.toLowerCase())))
    throw invalid(`${subject} has its address in its key or its label, which visitors see.`)
}

export function readOptions(options: ContactOptions): ContactConfig {
  refuseUnknownOptions('contact()', options ?? {}, OPTIONS)
  const recipients = Array.isArray(options?.recipients) ? [] : Object.entries(options?.recipients ?? {})
  if (recipients.length === 0) throw invalid('contact() needs its recipients, by key.')
  for (const [key, recipient] of recipients) checkRecipient(key, recipient)
  const { name = 'contact', path = `/${name}`, rateLimit = { limit: 5, per: 3600 } } = options
  const { bots = true, confirm = true, thanks } = options
  refuseUnknownOptions('"rateLimit" of contact()', rateLimit, ['limit', 'per'])
  countOption('limit', rateLimit.limit)
  positiveOption('per', rateLimit.per)
  if (thanks !== undefined && !/^\/(?![/\\])/.test(thanks))
    throw invalid(`"thanks" of contact() cannot be ${JSON.stringify(thanks)}.`, 'Give a path, such as /thank-you.')
  return { ...options, name, path, rateLimit, bots, confirm }
}
