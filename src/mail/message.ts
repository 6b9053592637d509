import type { Mailbox } from './addresses.ts'

/** A file that goes with a mail. */
export interface MailAttachment {
  readonly name: string
  /** The media type. Unless given, it follows from the name. */
  readonly type?: string | undefined
  /** With an id, the HTML can show it as `<img src="cid:ID">`. */
  readonly cid?: string | undefined
  readonly content: Uint8Array
}

/** A mail as it goes out. */
export interface MailMessage {
  /** Its Message-ID, which stays the same when it is sent again. */
  readonly id: string
  /** When it was first due to be sent. */
  readonly date: Date
  readonly from: Mailbox
  /** Where bounces go. */
  readonly returnPath: string
  readonly to: readonly Mailbox[]
  readonly cc: readonly Mailbox[]
  readonly bcc: readonly Mailbox[]
  readonly replyTo: readonly Mailbox[]
  readonly subject: string
  readonly text: string
  readonly html: string | undefined
  readonly headers: Readonly<Record<string, string>>
  readonly attachments: readonly MailAttachment[]
}

/** Takes mail away. */
export interface MailTransport {
  /**
   * Sends it to `recipients`, and gives those who were refused while others were accepted. It throws if none was, with
   * a `PermanentFailure` where trying again is no use.
   */
  send(message: MailMessage, recipients: readonly string[]): Promise<readonly string[] | undefined>
  close?(): unknown
}

/** A mail as JSON can hold it. The files are apart, because they are too large to be encrypted with the rest. */
export interface PackedMail {
  readonly letter: Omit<MailMessage, 'date' | 'attachments'> & { readonly date: string }
  readonly files: (Omit<MailAttachment, 'content'> & { readonly content: string })[]
}

export function packMail({ attachments, date, ...rest }: MailMessage): PackedMail {
  const files = attachments.map((file) => ({ ...file, content: Buffer.from(file.content).toString('base64') }))
  return { letter: { ...rest, date: date.toISOString() }, files }
}

export function unpackMail({ letter, files }: PackedMail): MailMessage {
  const attachments = files.map((file) => ({ ...file, content: Buffer.from(file.content, 'base64') }))
  return { ...letter, date: new Date(letter.date), attachments }
}
