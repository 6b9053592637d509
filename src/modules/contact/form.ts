import { field } from '../../fields/field.ts'
import { type FormDefinition, form } from '../../forms/form.ts'
import type { ContactConfig } from './options.ts'

export interface ContactValues {
  /** The key of a recipient. */
  readonly recipient: string
  readonly name: string
  readonly email: string
  readonly subject: string | null
  readonly message: string
}

export type ContactDefinition = FormDefinition<ContactValues>

export function contactForm({ name, recipients, bots }: ContactConfig): ContactDefinition {
  const choices = new Map(Object.entries(recipients).map(([key, { label }]) => [key, label]))
  return form(
    {
      recipient: field.choice(choices).label('Recipient'),
      name: field.text({ max: 100 }).clean('singleSpaces').label('Your name'),
      email: field.email().label('Your email address'),
      subject: field.text({ max: 150 }).optional(),
      message: field.longText({ max: 10_000 }).label('Your message'),
    },
    {
      ...{ name, bots },
      controls: {
        recipient: { control: choices.size === 1 ? 'hidden' : 'select' },
        name: { attributes: { autocomplete: 'name' } },
        email: { attributes: { autocomplete: 'email' } },
        message: { attributes: { rows: 7 } },
      },
    },
  )
}
