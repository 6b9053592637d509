import { type Mail, mail } from '../../mail/mail.ts'
import type { ContactValues } from './form.ts'

export interface NotificationProps extends ContactValues {
  /** The recipient's label, not yet translated. */
  readonly recipient: string
  /** The path of the page that the form was on. */
  readonly page: string
}

/** The mail to the chosen recipient. */
export const ContactNotification: Mail<NotificationProps> = mail(
  ({ recipient, name, email, subject, message }: NotificationProps, { t }) => ({
    subject: subject ?? t('A message from {name}', { name }),
    html: [
      <p>{t('{name} ({email}) has written to “{recipient}”:', { name, email, recipient: t(recipient) })}</p>,
      <blockquote>{message.split(/\r?\n/).map((line, at) => [at > 0 && <br />, line])}</blockquote>,
      <p>{t('Reply to this mail to answer.')}</p>,
    ],
  }),
)

/** The mail to the visitor. It is given nothing that they typed, since the address may be someone else's. */
export const ContactConfirmation: Mail<Pick<NotificationProps, 'recipient'>> = mail(
  ({ recipient }: Pick<NotificationProps, 'recipient'>, ctx) => ({
    subject: ctx.t('We have received your message'),
    html: [
      <p>
        {ctx.t('Thank you for writing to “{recipient}”. We will answer as soon as we can.', {
          recipient: ctx.t(recipient),
        })}
      </p>,
      <p>{ctx.t('If you did not write to us, someone else typed your address, and you need not do anything.')}</p>,
      <p>
        <a href="/">{ctx.absoluteUrl('/')}</a>
      </p>,
    ],
  }),
)
