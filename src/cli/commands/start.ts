import { command, wholeNumber } from '../command.ts'
import { withApp } from '../load-app.ts'
import { announce, assumeProduction, LISTEN_FLAGS, listenOptions, stopRequested } from '../serve.ts'
import { announceSharing, refuseUnsharedDatabase } from '../sharing.ts'
import { superviseWorkers, supervision } from '../workers.ts'

const MOST_WORKERS = 256

export default command({
  details: 'Unless NODE_ENV says otherwise, it needs PURLIN_SECRET, and refuses to start while a migration is pending.',
  flags: {
    ...LISTEN_FLAGS,
    workers: { value: 'NUMBER', help: 'Serve with this many processes, and replace any that ends' },
  },
  async run(flags) {
    const workers = wholeNumber('workers', flags.workers, 1, MOST_WORKERS) ?? 0
    assumeProduction()
    const supervisor = workers > 0 ? supervision() : undefined
    if (workers > 0 && !supervisor) return superviseWorkers(workers)
    await withApp(async (app) => {
      if (workers > 1) refuseUnsharedDatabase(app)
      const url = await app.listen(listenOptions(flags))
      const stopped = stopRequested()
      if (supervisor?.isFirst !== false) {
        announce(app, url)
        await announceSharing(app, workers)
      }
      supervisor?.reportServing()
      await Promise.race([stopped, supervisor?.stopped ?? stopped])
    }).finally(() => supervisor?.leave())
    return 0
  },
})
