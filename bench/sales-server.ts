import { type Actor, createApp, defineModule, route } from 'purlin'
import { admin } from 'purlin/admin'
import { Sale } from './stream-model.ts'

// Serves the admin in a process of its own, so that the peak of its memory is that of one export.

const reader: Actor = { id: 1, name: 'Reader', email: '', can: () => true, scopes: () => [] }
const peak = route('/peak', (ctx) => ctx.json(Math.round((process.resourceUsage().maxRSS * 1024) / 1e6)))
const bench = defineModule({ name: 'bench', authenticate: { visitor: async () => reader }, routes: [peak] })

const app = createApp({
  models: [Sale],
  modules: [bench, admin()],
  pages: false,
  timeZone: 'Europe/Berlin',
})
process.send?.(await app.listen({ port: 0, host: '127.0.0.1' }))
