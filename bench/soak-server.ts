import { createApp, diskStorage } from 'purlin'
import helpdesk from '../examples/helpdesk/app.ts'
import { serveTargets } from '../examples/helpdesk/demo/targets.ts'

const [folder = ''] = process.argv.slice(2)
const options = {
  ...helpdesk.options,
  storage: diskStorage({ folder: `${folder}/uploads` }),
  mail: { transport: { send: async () => undefined } },
}

// Only development makes the demo's data.
const seeding = createApp({ ...options, mode: 'development' })
await seeding.migrations.up()
await seeding.ready()
await seeding.close()

const app = createApp({ ...options, mode: 'production' })
await serveTargets(app)
process.send?.(await app.listen({ port: 0, host: '127.0.0.1' }))
process.on('message', () => {
  globalThis.gc?.()
  process.send?.(process.memoryUsage())
})
