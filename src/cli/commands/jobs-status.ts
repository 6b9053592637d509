import { command } from '../command.ts'
import { withApp } from '../load-app.ts'
import { columns } from '../terminal.ts'

/** Its first line, with nothing in it that a terminal would obey. */
function shown(text: string): string {
  return text
    .replace(/\n.*/s, '')
    .replace(/\p{Cc}/gu, ' ')
    .slice(0, 120)
}

export default command({
  flags: { json: { help: 'Print JSON, with the whole errors' } },
  run: ({ json }) =>
    withApp(async (app) => {
      await app.migrations.assertApplied()
      const [counts, failed] = [await app.jobs.counts(), await app.jobs.failed()]
      if (json) return console.log(JSON.stringify({ counts, failed }, null, 2))
      console.log(`${counts.waiting} waiting, ${counts.running} running, ${counts.failed} failed.`)
      const rows = failed.map(({ id, name, failedAt, label, error }) => [
        id,
        name,
        failedAt.toISOString(),
        shown(label),
        shown(error),
      ])
      if (rows.length > 0) console.log(`\n${columns([['ID', 'JOB', 'FAILED AT', 'PAYLOAD', 'ERROR'], ...rows])}`)
    }),
})
