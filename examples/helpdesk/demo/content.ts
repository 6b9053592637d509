// The company, its people and their troubles are all made up.

export const PASSWORD = 'purlin-demo'

export const PEOPLE = {
  admin: { name: 'Ada Administrator', job: 'Head of operations', status: 'Planning the move to the new wing' },
  lead: { name: 'Lee Lead', job: 'Team lead', status: 'In interviews until three', presence: 'busy' },
  agent: { name: 'Aggie Agent', job: 'Support engineer', status: 'On call this week' },
  fixer: { name: 'Felix Fixer', job: 'Technician', status: 'Up a ladder in the warehouse', presence: 'away' },
  helper: { name: 'Hattie Helper', job: 'Caretaker' },
  customer: { name: 'Cleo Customer', job: 'Kite designer' },
  other: { name: 'Otto Other', job: 'String buyer' },
  sample: { name: 'Sam Sample', job: 'Wind forecaster', presence: 'away' },
  example: { name: 'Elsie Example', job: 'Bookkeeper' },
} as const

export type Handle = keyof typeof PEOPLE

export const CUSTOMERS: Handle[] = ['customer', 'other', 'sample', 'example']
export const PLACES = ['reception', 'the warehouse', 'the workshop', 'room 2', 'the roof lab', 'the canteen']

export const NOTES = [
  'Third time this quarter. Let us replace it instead of mending it again.',
  'The spare is in the blue cupboard, on the top shelf.',
  'I have asked the supplier for a quote.',
]

export const MESSAGES: [from: Handle, to: Handle, text: string][] = [
  ['lead', 'agent', 'Could you take the on-call phone on Friday too?'],
  ['agent', 'lead', 'Yes, if Felix covers Monday morning.'],
  ['lead', 'agent', 'Deal. I have changed the rota.'],
  ['fixer', 'agent', 'Have you seen the long network cable?'],
  ['customer', 'agent', 'Thank you for the quick help with the printer!'],
  ['agent', 'customer', 'Any time. Shout if it acts up again.'],
  ['lead', 'admin', 'The numbers for the quarter are in the reports.'],
]
