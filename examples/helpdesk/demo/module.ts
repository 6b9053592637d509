import { defineModule, type Module } from 'purlin'
import { User } from 'purlin/auth'
import { AGENT, CUSTOMER, OTHER_CUSTOMER, PASSWORD } from './content.ts'
import { seed } from './seed.ts'

/** In development, fills an empty database with demo accounts and tickets, and says how to sign in. */
export function demo(): Module {
  return defineModule({
    name: 'demo',
    async start(app) {
      if (app.mode !== 'development') return
      if (!(await app.db(User).exists())) await app.db.transaction(() => seed(app))
      if (!(await app.db(User).find({ email: CUSTOMER.email }))) return
      console.log(`Sign in with the password "${PASSWORD}" as one of:
  ${CUSTOMER.email}  a customer
  ${OTHER_CUSTOMER.email}     another customer, who cannot see the first one's tickets
  ${AGENT.email}     an agent, who sees them all`)
    },
  })
}
