import { command } from '../command.ts'
import { runWorker } from '../dev/worker.ts'
import { appFile } from '../load-app.ts'
import { LISTEN_FLAGS, listenOptions } from '../serve.ts'

export default command({
  details: 'It applies pending migrations at each start, and reloads open pages.',
  flags: LISTEN_FLAGS,
  async run(flags) {
    appFile()
    const options = listenOptions(flags)
    // The supervisor runs this same command as its child.
    if (process.send && process.env.PURLIN_DEV_WORKER) return runWorker(options, process.env.PURLIN_DEV_WORKER)
    return (await import('../dev/supervisor.ts')).supervise()
  },
})
