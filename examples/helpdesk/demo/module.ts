import { type App, createApp, defineModule, type Module } from 'purlin'
import { User } from 'purlin/auth'
import { PASSWORD } from './content.ts'
import { serveTargets } from './targets.ts'

/** A second app on the same database, whose clock can be put back, so that the demo has a past. It sends no mail. */
async function seedThroughTwin({ options }: App): Promise<void> {
  const clock = { time: new Date(), now: () => clock.time }
  const modules = options.modules?.filter(({ name }) => name !== 'demo') ?? []
  const twin = createApp({ ...options, modules, clock, listeners: [] })
  try {
    const { seed } = await import('./seed.ts')
    await twin.db.transaction(() => seed(twin, clock))
  } finally {
    await twin.close()
  }
}

/** In development, fills an empty database with demo accounts and tickets, and says how to sign in. */
export function demo(): Module {
  let stop: (() => unknown) | undefined
  return defineModule({
    name: 'demo',
    async start(app) {
      if (app.mode !== 'development') return
      if (!(await app.db(User).exists())) await seedThroughTwin(app)
      if (!(await app.db(User).find({ email: 'customer@example.com' }))) return
      stop = await serveTargets(app)
      console.log(`Sign in with the password "${PASSWORD}" as one of:
  customer@example.com  a customer
  agent@example.com     an agent of two desks
  lead@example.com      their lead
  admin@example.com     an administrator`)
    },
    stop: () => stop?.(),
  })
}
