import { route } from 'purlin'
import { sharedApp } from '../support/databases.ts'
import { recordingLogger } from '../web/support.ts'

/** An app that shows whichever view it was last given. `html` and `page` throw what rendering threw. */
export function viewer(options) {
  const logger = recordingLogger()
  let current
  const app = sharedApp({ logger, routes: [route('/', (ctx) => ctx.html(current.view, current))], ...options })

  async function show(view, fragment) {
    current = { view, fragment }
    const response = await app.fetch('/', { headers: { accept: 'application/json' } })
    if (!response.ok) throw logger.lines.at(-1).err
    return response.text()
  }
  return { app, logger, html: (view) => show(view, true), page: (view) => show(view, false) }
}
