import { field, model } from 'purlin'
import { Ticket } from './schema.ts'

export const Reply = model(
  'reply',
  {
    body: field.longText(),
    get ticket() {
      return field.ref(Ticket)
    },
  },
  { key: 'uuid' },
)
