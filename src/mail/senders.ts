import { refuseUnknownOptions } from '../core/options.ts'
import { suggest } from '../core/suggest.ts'
import type { WorkContext } from '../work/context.ts'
import { invalidMail, isAddress, type Mailbox, oneLine, parseMailbox } from './addresses.ts'
import type { MailHost, MailOptions, Sender } from './mail-host.ts'

interface Origin {
  readonly from: Mailbox
  readonly returnPath: string
}

function originOf(name: string | undefined, sender: Sender, usualReturnPath?: string | null): Origin {
  const named = typeof sender === 'string' ? { from: sender } : { ...sender }
  refuseUnknownOptions(`The sender "${name}"`, named, ['from', 'returnPath'])
  const from = parseMailbox(named.from ?? '')
  const returnPath = named.returnPath ?? usualReturnPath ?? from?.email
  if (from && isAddress(returnPath)) return { from: { ...from, name: oneLine(from.name) }, returnPath }
  throw invalidMail(
    `The sender "${name}" has a bad address.`,
    'Write it like "Support <help@example.com>", and a returnPath as a bare address.',
  )
}

/** Who a mail is from: the sender of that name, or else the site's usual one. */
export function senderOf(name: string | undefined, ctx: WorkContext, host: MailHost): Origin {
  const { senders = {} } = host.mailOptions
  const usual = host.senderOf(ctx.siteName)
  if (name !== undefined && !Object.hasOwn(senders, name))
    throw invalidMail(`There is no sender "${name}".`, suggest(name, Object.keys(senders)) ?? 'Add it to mail.senders.')
  const declared = name === undefined ? undefined : senders[name]
  const given = typeof declared === 'function' ? declared(ctx) : declared
  const sender = given ?? usual.from ?? (host.app.mode === 'production' ? undefined : 'no-reply@localhost')
  if (sender === undefined) throw invalidMail('Mail has no sender.', 'Set MAIL_FROM, like "Shop <shop@example.com>".')
  return originOf(name, sender, usual.returnPath)
}

/** Checks that stop the start, rather than the first request that sends mail. */
export function senderChecks({ senders = {} }: MailOptions): (() => unknown)[] {
  return Object.entries(senders).flatMap(([name, sender]) =>
    typeof sender === 'function' ? [] : () => originOf(name, sender),
  )
}
