import type { Awaitable } from '../core/awaitable.ts'
import { refuseUnknownOptions } from '../core/options.ts'
import type { StoredFile } from '../fields/kinds/file.ts'
import type { EnqueueOptions } from '../jobs/job.ts'
import type { Child } from '../view/node.ts'
import type { HasDb, WorkContext } from '../work/context.ts'
import type { Recipient } from './addresses.ts'
import { compose } from './compose.ts'
import { queueMail } from './delivery.ts'
import type { MailAttachment } from './message.ts'

/** What a template gives. Without `text`, the text part is made from the HTML. */
export type MailContent = { readonly subject: string } & (
  | { readonly html: Child; readonly text?: string }
  | { readonly html?: undefined; readonly text: string }
)

/** Writes a mail. Its `ctx.t` and `ctx.format` are the recipient's. */
export type MailTemplate<Props> = (props: Props, ctx: WorkContext) => Awaitable<MailContent>
export type AnyTemplate = MailTemplate<never>

type Recipients = Recipient | readonly Recipient[]

/** A file to attach: an upload, or text or bytes under a name. */
export type Attachment = StoredFile | (Omit<MailAttachment, 'content'> & { readonly content: Uint8Array | string })

/** Who gets a mail, when, and with what. */
export interface Envelope extends Pick<EnqueueOptions, 'delay' | 'at'> {
  readonly to: Recipients
  readonly cc?: Recipients | undefined
  readonly bcc?: Recipients | undefined
  readonly replyTo?: Recipients | undefined
  /** The name of one of the app's `mail.senders`. Default: the configured `mail.from`. */
  readonly sender?: string | undefined
  /** Default: the language of the first recipient, or else the app's. */
  readonly language?: string | undefined
  readonly attachments?: readonly Attachment[] | undefined
  /** Further headers, such as `List-Unsubscribe`. */
  readonly headers?: Readonly<Record<string, string>> | undefined
}

const ENVELOPE = ['to', 'cc', 'bcc', 'replyTo', 'sender', 'language', 'attachments', 'headers', 'delay', 'at']

/** A kind of mail. Made by `mail()`. */
export class Mail<Props = object> {
  /** @internal */
  readonly template: MailTemplate<Props>

  /** @internal */
  constructor(template: MailTemplate<Props>) {
    this.template = template
  }

  /** Writes the mail now and queues it, and gives the id of its job. A transaction that fails takes it along. */
  async send(
    ctx: HasDb,
    envelope: Envelope,
    ...[props]: Record<never, never> extends Props ? [props?: Props] : [props: Props]
  ): Promise<string> {
    refuseUnknownOptions('A mail', envelope ?? {}, ENVELOPE)
    const message = await compose(ctx, envelope ?? {}, this.template, props ?? {})
    return queueMail(ctx, message, { delay: envelope.delay, at: envelope.at })
  }
}

/**
 * Declares a kind of mail. In the template, `ctx.t` and `ctx.format` are the recipient's.
 *
 * @example const Welcome = mail(({ name }: { name: string }, ctx) => ({ subject: ctx.t('Welcome'), html: <p>{name}</p> }))
 */
export function mail<Props = object>(template: MailTemplate<Props>): Mail<Props> {
  return new Mail(template)
}
