import { command } from '../command.ts'
import { withApp } from '../load-app.ts'

export default command({
  run: () =>
    withApp(async (app) => {
      const { since, message } = await app.maintenance.status()
      console.log(since ? `Maintenance has been on since ${since.toISOString()}.` : 'Maintenance is off.')
      if (message) console.log(message)
    }),
})
