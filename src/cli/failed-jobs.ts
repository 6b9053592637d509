import { type Command, command, usageError } from './command.ts'
import { withApp } from './load-app.ts'

/** A command that does one thing to the jobs that are named, or to all that have failed. */
export function failedJobsCommand(action: 'retry' | 'discard', done: string): Command {
  return command({
    args: ['[ID...]'],
    flags: { all: { help: 'Every job that has failed' } },
    async run({ all }, ...named) {
      if (all === named.length > 0)
        throw usageError('Give either the ids of jobs or --all.', 'See "purlin jobs status".')
      await withApp(async ({ jobs }) => {
        const ids = all ? (await jobs.failed({ limit: (await jobs.counts()).failed })).map(({ id }) => id) : named
        const missing: string[] = []
        for (const id of ids) if (!(await jobs[action](id))) missing.push(id)
        console.log(`${done}: ${ids.length - missing.length}.`)
        if (missing.length > 0) throw usageError(`There is no such job to ${action}: ${missing.join(', ')}.`)
      })
    },
  })
}
