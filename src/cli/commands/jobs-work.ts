import { command, usageError, wholeNumber } from '../command.ts'
import { withApp } from '../load-app.ts'
import { assumeProduction, stopRequested } from '../serve.ts'

export default command({
  details: 'Like "start", it runs in production unless NODE_ENV says otherwise. It also fires the schedules.',
  flags: {
    concurrency: { value: 'NUMBER', help: 'How many jobs to run at once. Default: JOBS_CONCURRENCY, or else 5' },
    only: { value: 'JOB', repeats: true, help: 'Run only this job' },
    once: { help: 'Run the jobs that are due, and end' },
  },
  async run({ concurrency: given, only, once }) {
    const concurrency = wholeNumber('concurrency', given, 1, 1000)
    if (once && (concurrency || only.length > 0)) throw usageError('--once takes no other option.')
    assumeProduction()
    await withApp(async (app) => {
      await app.ready()
      await app.migrations.assertApplied()
      if (once) return console.log(`Attempts made: ${await app.jobs.runDue()}.`)
      const stopped = stopRequested()
      await app.jobs.work({ concurrency, only: only.length > 0 ? only : undefined })
      console.log(`Working jobs in ${app.mode}.`)
      await stopped
    })
  },
})
