export { ContactConfirmation, ContactNotification } from './modules/contact/mails.tsx'
export { contact } from './modules/contact/module.ts'
export type { ContactOptions } from './modules/contact/options.ts'
export { ContactForm, ContactThanks } from './modules/contact/views.tsx'
