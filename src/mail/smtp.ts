import { PurlinError } from '../core/errors.ts'
import { isLoopback } from '../core/hosts.ts'
import { PermanentFailure } from '../jobs/job.ts'
import type { Mailbox } from './addresses.ts'
import type { MailTransport } from './message.ts'

/** Well within the job's own time-out. Nodemailer would wait ten minutes for a silent server. */
const TIMEOUTS = { connectionTimeout: 15_000, greetingTimeout: 30_000, socketTimeout: 120_000 }
/** Many servers say so only when they are given a recipient. */
const SIGN_IN_FIRST = 530

function named({ email, name }: Mailbox): { address: string; name: string } {
  return { address: email, name }
}

/** The URL is never quoted, because it may hold a password. */
export function smtpTransport(url: string): MailTransport {
  const parsed = URL.canParse(url) ? new URL(url) : undefined
  if (!parsed?.hostname || !/^smtps?:$/.test(parsed.protocol) || parsed.hash || parsed.pathname.length > 1) {
    throw new PurlinError('invalid_setting', 'SMTP_URL is not the address of a mail server.', {
      fix: 'Write it like smtp://user:password@host:587 or smtps://host, and percent-encode the password.',
    })
  }
  // Each side would wait for the other to begin.
  if (parsed.protocol === 'smtp:' && parsed.port === '465') {
    throw new PurlinError('invalid_setting', 'SMTP_URL has the port 465, which speaks TLS from the start.', {
      fix: 'Start it with smtps://, or use the port 587.',
    })
  }
  // Otherwise whoever is on the way could hide STARTTLS and read the password.
  const requireTLS = parsed.password !== '' && !isLoopback(parsed)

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
        throw isFinal(cause as SmtpError) ? new PermanentFailure((cause as Error).message, { cause }) : cause
      } finally {
        transport.close()
      }
    },
  }
}

interface SmtpError {
  readonly responseCode?: number
  readonly command?: string
  readonly rejectedErrors?: readonly SmtpError[]
}

/** A refusal of the recipients or the message. One of the sender or the password ends when someone corrects that. */
function isFinal({ responseCode = 0, command, rejectedErrors }: SmtpError): boolean {
  if (rejectedErrors) return rejectedErrors.every(isFinal)
  return responseCode >= 500 && responseCode !== SIGN_IN_FIRST && (command === 'RCPT TO' || command === 'DATA')
}

/** Production without a server. The mail waits in the queue, and then in the list of failed jobs. */
export const noTransport: MailTransport = {
  send: () => Promise.reject(new PurlinError('no_mail_server', 'Mail cannot be sent.', { fix: 'Set SMTP_URL.' })),
}
