import { labelOf } from '../../migrate/sources.ts'
import { command } from '../command.ts'
import { withApp } from '../load-app.ts'
import { columns } from '../terminal.ts'

export default command({
  flags: {
    json: { help: 'Print JSON' },
    check: { help: 'Fail if a migration is pending, partial or edited' },
  },
  run: ({ json, check }) =>
    withApp(async (app) => {
      const all = await app.migrations.status()
      const rows = all.map((one) => [one.state, labelOf(one), one.connection, one.appliedAt?.toISOString() ?? ''])
      console.log(
        json ? JSON.stringify(all, null, 2) : columns([['STATE', 'MIGRATION', 'CONNECTION', 'APPLIED'], ...rows]),
      )
      return check && all.some(({ state }) => state !== 'applied' && state !== 'unknown') ? 1 : 0
    }),
})
