import { command } from '../command.ts'
import { withApp } from '../load-app.ts'
import { announce, assumeProduction, LISTEN_FLAGS, listenOptions, stopRequested } from '../serve.ts'

export default command({
  details: 'Unless NODE_ENV says otherwise, it needs PURLIN_SECRET, and refuses to start while a migration is pending.',
  flags: LISTEN_FLAGS,
  async run(flags) {
    assumeProduction()
    await withApp(async (app) => {
      const url = await app.listen(listenOptions(flags))
      const stopped = stopRequested()
      announce(app, url)
      await stopped
    })
  },
})
