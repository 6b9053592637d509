import { appOf } from '../../app/app-of.ts'
import { PurlinError } from '../../core/errors.ts'
import { Form } from '../../forms/view.tsx'
import type { Context } from '../../http/context.ts'
import { hasTemplate, Template } from '../../templates/component.ts'
import { hrefWith } from '../../ui/urls.ts'
import { Head, Title } from '../../view/built-ins.ts'
import type { Child } from '../../view/node.ts'
import type { ContactDefinition } from './form.ts'

/** The parameter that names the module which a submission is for. */
export const SENT_BY = '_contact'

export interface ContactExports {
  readonly contactForm: ContactDefinition
  readonly recipientKeys: readonly string[]
}

export interface ContactFormProps {
  /** The key of the recipient who is chosen at first. One that is unknown counts as none. */
  readonly to?: string | null | undefined
  /** What the subject starts as. */
  readonly subject?: string | undefined
  /** The name of the module, if it is not `contact`. */
  readonly module?: string | undefined
}

/**
 * The contact form, on any page. The page needs no handler for it.
 *
 * @example <ContactForm to="sales" />
 */
export async function ContactForm({ to, subject, module = 'contact' }: ContactFormProps, ctx: Context): Promise<Child> {
  const exported: Partial<ContactExports> = appOf(ctx).modules.find(({ name }) => name === module)?.exports ?? {}
  const { contactForm, recipientKeys: keys = [] } = exported
  if (!contactForm) {
    throw new PurlinError('no_contact', `The app has no contact module named "${module}".`, {
      fix: 'Add contact({ recipients }) to its modules.',
    })
  }
  const user = await ctx.visitor()
  const recipient = keys.length === 1 ? keys[0] : keys.find((key) => key === to)
  const state = contactForm.blank({ recipient, subject, name: user?.name, email: user?.email })
  return <Form of={state} action={hrefWith(ctx, { [SENT_BY]: module })} submit={ctx.t('Send message')} />
}

/** The thank-you page. The template `NAME/thanks` changes the markup. */
export function ContactThanks(_props: object, ctx: Context): Child {
  const template = `${ctx.route?.module}/thanks`
  if (hasTemplate(ctx, template)) return <Template name={template} />
  return (
    <article class="contact-thanks">
      <Title>{ctx.t('Thank you')}</Title>
      <Head>
        <meta name="robots" content="noindex" />
      </Head>
      <h1>{ctx.t('Thank you')}</h1>
      <p>{ctx.t('Your message is on its way.')}</p>
    </article>
  )
}
