import { defineModule, type Module } from '../../app/module.ts'
import { route } from '../../http/routing/table.ts'
import { tag } from '../../templates/extensions.ts'
import { ViewNode } from '../../view/node.ts'
import { contactForm } from './form.ts'
import { type ContactOptions, readOptions } from './options.ts'
import { fromAnyPage, receive } from './receive.ts'
import { type ContactExports, ContactForm, ContactThanks } from './views.tsx'

/**
 * Receives `<ContactForm>` from any page, and mails the recipient whom the visitor picked.
 *
 * @example createApp({ modules: [contact({ recipients: { office: { label: 'Office', email: 'office@example.com' } } })] })
 */
export function contact(options: ContactOptions): Module {
  const config = readOptions(options)
  const { name, path, layout, thanks } = config
  const definition = contactForm(config)
  return defineModule({
    ...{ name, path, layout },
    routes: [
      route('/send', { name: 'send', post: (ctx) => receive(ctx, config, definition) }),
      ...(thanks ? [] : [route('/thanks', { name: 'thanks', get: () => new ViewNode(ContactThanks, {}) })]),
    ],
    tags: { 'contact:form': tag(ContactForm, { to: 'optional', subject: 'optional', module: 'optional' }) },
    appFilters: [fromAnyPage(config, definition)],
    exports: { contactForm: definition, recipientKeys: Object.keys(config.recipients) } satisfies ContactExports,
  })
}
