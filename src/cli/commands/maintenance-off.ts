import { command } from '../command.ts'
import { withApp } from '../load-app.ts'

export default command({
  run: () =>
    withApp(async (app) => {
      await app.maintenance.off()
      console.log('Maintenance is off.')
    }),
})
