import { command, wholeNumber } from '../command.ts'
import { withApp } from '../load-app.ts'

export default command({
  details: 'Running processes follow within two seconds. Administrators can still sign in and use the site.',
  flags: {
    message: { help: 'What visitors are told', value: 'TEXT' },
    'retry-after': { help: 'When clients should try again. Default: 300', value: 'SECONDS' },
  },
  async run({ message, 'retry-after': seconds }) {
    const retryAfter = wholeNumber('retry-after', seconds, 1, 999_999_999)
    await withApp(async (app) => {
      const origin = app.publicUrl ?? ''
      const path = await app.maintenance.on({ message, retryAfter })
      console.log(`Maintenance is on. This address lets a browser in:\n${origin}${path}`)
    })
  },
})
