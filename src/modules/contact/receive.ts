import { Invalid, NotFound, PurlinError } from '../../core/errors.ts'
import { message } from '../../core/message.ts'
import type { Context, Result } from '../../http/context.ts'
import type { Filter } from '../../http/filter.ts'
import { networkOf } from '../../http/rate-limit.ts'
import { ViewNode } from '../../view/node.ts'
import type { ContactDefinition, ContactValues } from './form.ts'
import { ContactConfirmation, ContactNotification } from './mails.tsx'
import type { ContactConfig, ContactRecipient } from './options.ts'
import { ContactForm, SENT_BY } from './views.tsx'

const DAY = 86_400
const CONFIRMATIONS_PER_MAILBOX = 3
const CONFIRMATIONS_IN_ALL = 500
const TOO_MANY = message('You have sent several messages in a short time. Please send this one later.')

/** Coarser than any provider's own comparison, so that no other spelling of a mailbox has an allowance of its own. */
function mailboxKey(email: string): string {
  return email
    .normalize('NFKC')
    .toLowerCase()
    .replace(/\+.*(?=@)|\./g, '')
}

async function mayConfirm({ app: { cache } }: Context, email: string): Promise<boolean> {
  const today = async (...key: string[]) => (await cache.count(['purlin.contact', ...key], { per: DAY })).count
  return (
    (await today('mailbox', mailboxKey(email))) <= CONFIRMATIONS_PER_MAILBOX &&
    (await today('confirmations')) <= CONFIRMATIONS_IN_ALL
  )
}

async function sendMails(ctx: Context, config: ContactConfig, values: ContactValues): Promise<void> {
  const { label: recipient, email: to, language } = config.recipients[values.recipient] as ContactRecipient
  const { name, email } = values
  const { name: module, sender, confirm } = config
  const envelope = { to, sender, replyTo: { name, email }, language: language ?? ctx.languages[0] }
  await ContactNotification.send(ctx, envelope, { ...values, module, recipient, page: ctx.localPath(ctx.path) })
  if (!confirm || !(await mayConfirm(ctx, email))) return
  const headers = { 'Auto-Submitted': 'auto-generated' }
  await ContactConfirmation.send(ctx, { to: email, sender, language: ctx.locale, headers }, { module, recipient })
}

export async function receive(ctx: Context, config: ContactConfig, definition: ContactDefinition): Promise<Result> {
  if (!(await definition.wasSent(ctx))) throw new NotFound()
  const { name, rateLimit, thanks } = config
  let status = 422
  return definition.submit(ctx, {
    async valid(values) {
      // Only messages count, so that putting a mistake right costs nothing.
      const key = ['purlin.contact', 'address', name, networkOf(ctx.ip)]
      const { count, resetsIn } = await ctx.app.cache.count(key, { per: rateLimit.per })
      if (count > rateLimit.limit) {
        status = 429
        ctx.setHeader('retry-after', String(Math.ceil(resetsIn)))
        throw new Invalid([{ message: TOO_MANY }])
      }
      await sendMails(ctx, config, values)
      return ctx.redirect(thanks ?? ctx.url(`${name}.thanks`))
    },
    async invalid() {
      const page = await ctx.rerender({ status }).catch((error) => {
        if (!(error instanceof PurlinError && error.code === 'nothing_to_rerender')) throw error
      })
      // What was typed is kept even if the page has gone meanwhile.
      return page?.status === status ? page : ctx.html(new ViewNode(ContactForm, { module: name }), { status })
    },
  })
}

/** The form is sent to whichever page shows it, so that the page can come back with its errors. */
export function fromAnyPage({ name }: ContactConfig, definition: ContactDefinition): Filter {
  return {
    only: ['post'],
    async before(ctx) {
      // The query is looked at first, so that no other route has its body read.
      const isOurs = ctx.searchParams.get(SENT_BY) === name && (await definition.wasSent(ctx))
      return isOurs ? ctx.forward(`${name}.send`) : undefined
    },
  }
}
