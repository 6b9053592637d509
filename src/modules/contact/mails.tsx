import { type Mail, type MailTemplate, mail } from '../../mail/mail.ts'
import { hasTemplate, templateMail } from '../../templates/component.ts'
import type { ContactValues } from './form.ts'

interface ConfirmationProps {
  /** The name of the module. */
  readonly module: string
  /** The recipient's label, not yet translated. */
  readonly recipient: string
}

interface NotificationProps extends ContactValues, ConfirmationProps {
  /** The path of the page that the form was on. */
  readonly page: string
}

/** A mail that gives way to the app's template `MODULE/NAME`. */
function mailOrTemplate<Props extends ConfirmationProps>(name: string, usual: MailTemplate<Props>): Mail<Props> {
  return mail((props: Props, ctx) => {
    const template = `${props.module}/${name}`
    return (hasTemplate(ctx, template) ? templateMail<Props>(template) : usual)(props, ctx)
  })
}

/** The mail to the chosen recipient. */
export const ContactNotification = mailOrTemplate<NotificationProps>(
  'notification',
  ({ recipient, name, email, subject, message }, { t }) => ({
    subject: subject ?? t('A message from {name}', { name }),
    html: [
      <p>{t('{name} ({email}) has written to “{recipient}”:', { name, email, recipient: t(recipient) })}</p>,
      <blockquote>{message.split(/\r?\n/).map((line, at) => [at > 0 && <br />, line])}</blockquote>,
      <p>{t('Reply to this mail to answer.')}</p>,
    ],
  }),
)

/** The mail to the visitor. It is given nothing that they typed, since the address may be someone else's. */
export const ContactConfirmation = mailOrTemplate<ConfirmationProps>('confirmation', ({ recipient }, ctx) => ({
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
}))
