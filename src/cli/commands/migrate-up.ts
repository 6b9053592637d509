import { command } from '../command.ts'
import { withApp } from '../load-app.ts'
import { decisions, RUN_FLAGS } from './migrate-answers.ts'

export default command({
  details: "Modules' migrations run before the app's. A step that would lose data asks first.",
  flags: {
    to: { value: 'NAME', help: 'Stop after this migration' },
    ...RUN_FLAGS,
    'accept-edits': { help: 'Accept edits to applied migrations that leave the tables the same' },
  },
  run: (flags) =>
    withApp(async (app) => {
      const { to, 'accept-edits': acceptEdits } = flags
      if (flags.sql) return console.log((await app.migrations.upSql({ to })).trimEnd() || '-- Nothing is pending.')
      const onDone = (name: string): void => console.log(`Applied ${name}.`)
      const applied = await app.migrations.up({ ...decisions(flags), to, acceptEdits, onDone })
      if (applied.length === 0) console.log('Nothing is pending.')
    }),
})
