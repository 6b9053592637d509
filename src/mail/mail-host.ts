import type { JobHost } from '../jobs/job-host.ts'
import type { WorkContext } from '../work/context.ts'
import type { AnyTemplate } from './mail.ts'
import type { MailTransport } from './message.ts'

/** `Support <help@example.com>`, or that with the address to which bounces go. */
export type Sender = string | { readonly from: string; readonly returnPath?: string | null | undefined }

/** The `mail` of `createApp`. */
export interface MailOptions {
  /** Senders by name, beside the usual one. A function can choose by site. */
  readonly senders?: Readonly<Record<string, Sender | ((ctx: WorkContext) => Sender)>>
  /** Takes the place of SMTP. */
  readonly transport?: MailTransport
}

/** What mail needs of its app. */
export interface MailHost extends JobHost {
  readonly mailOptions: MailOptions
  readonly mailTransport: MailTransport
  /** The usual sender of a site, from the configuration. */
  senderOf(site: string | undefined): { readonly from: string | null; readonly returnPath: string | null }
  /** The template, or the one that the app has put in its place. */
  templateFor(template: AnyTemplate): AnyTemplate
}
