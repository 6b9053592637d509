import { field, model, policy } from 'purlin'
import { User } from 'purlin/auth'

// After a change here, run "npx purlin migrate make".
export const Note = model(
  'note',
  {
    title: field.text({ max: 200 }),
    body: field.longText().optional(),
    author: field.ref(User),
  },
  { stamps: true },
)

// These rules go into the SQL of every query, so no page has to repeat them.
export const notePolicy = policy(Note, {
  read: (user) => ({ authorId: user.id }),
  create: (user) => ({ authorId: user.id }),
  update: () => true,
  delete: () => true,
})
