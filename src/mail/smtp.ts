import { PurlinError } from '../core/errors.ts'
import { PermanentFailure } from '../jobs/job.ts'
import type { Mailbox } from './addresses.ts'
import type { MailTransport } from './message.ts'

const LOOPBACK = /^(?:localhost|127(?:\.\d+){3}|\[::1\])$/
/** Well within the job's own time-out. Nodemailer would wait ten minutes for a silent server. */
const TIMEOUTS = { connectionTimeout: 15_000, greetingTimeout: 30_000, socketTimeout: 120_000 }

function named({ email, name }: Mailbox): { address: string; name: string } {
  return { address: email, name }
}

/** The URL is never quoted, because it may hold a password. */
export function smtpTransport(url: string): MailTransport {
  const parsed = URL.canParse(url) ? new URL(url) : undefined
  if (!parsed?.hostname || !/^smtps?:$/.test(parsed.protocol) || parsed.hash || parsed.pathname.length > 1) {
    throw new PurlinError('bad_setting', 'SMTP_URL is not the address of a mail server.', {
      fix: 'Write it like smtp://user:password@host:587 or smtps://host, and percent-encode the password.',
    })
  }
  // Otherwise whoever is on the way could hide STARTTLS and read the password.
  const requireTLS = parsed.password !== '' && !LOOPBACK.test(parsed.hostname)

  return {
    async send({ id, from, to, cc, replyTo, returnPath, attachments, subject, text, html, date, headers }, recipients) {
      const { createTransport } = await import('nodemailer')
      const transport = createTransport({
        url,
        requireTLS,
        ...TIMEOUTS,
        disableFileAccess: true,
        disableUrlAccess: true,
      })
      try {
        const { rejected } = await transport.sendMail({
          envelope: { from: returnPath, to: [...recipients] },
          ...{ messageId: id, subject, text, html, date, headers },
          ...{ from: named(from), to: to.map(named), cc: cc.map(named), replyTo: replyTo.map(named) },
          attachments: attachments.map(({ name, type, cid, content }) => ({
            filename: name,
            contentType: type,
            cid,
            content: Buffer.from(content),
          })),
        })
        return rejected.map(String)
      } catch (cause) {
        throw isFinal(cause) ? new PermanentFailure((cause as Error).message, { cause }) : cause
      } finally {
        transport.close()
      }
    },
  }
}

/** A refusal of the recipients or the message. One of the sender or the password ends when someone corrects that. */
function isFinal(error: unknown): boolean {
  const { responseCode = 0, command, rejectedErrors } = error as Record<string, never>
  if (rejectedErrors) return (rejectedErrors as unknown[]).every(isFinal)
  return responseCode >= 500 && (command === 'RCPT TO' || command === 'DATA')
}

/** Production without a server. The mail waits in the queue, and then in the list of failed jobs. */
export const noTransport: MailTransport = {
  send: () => Promise.reject(new PurlinError('no_mail_server', 'Mail cannot be sent.', { fix: 'Set SMTP_URL.' })),
}
