import { command, wholeNumber } from '../command.ts'
import { withApp } from '../load-app.ts'
import { decisions, RUN_FLAGS } from './migrate-answers.ts'

export default command({
  details: 'A dropped table or column comes back empty. A step that would lose data asks first.',
  flags: {
    count: { value: 'N', help: 'Undo this many migrations' },
    to: { value: 'NAME', help: 'Undo all that were applied after this one' },
    module: { value: 'NAME', help: "Undo a module's migrations instead of the app's" },
    ...RUN_FLAGS,
  },
  run: (flags) =>
    withApp(async ({ migrations }) => {
      const { count, to, module } = flags
      const extent = { count: wholeNumber('count', count, 0, 1_000_000), to, module }
      if (flags.sql) return console.log((await migrations.downSql(extent)).trimEnd() || '-- There is nothing to undo.')
      const undone = await migrations.down({
        ...decisions(flags),
        ...extent,
        onDone: (name) => console.log(`Undid ${name}.`),
      })
      if (undone.length === 0) console.log('There is nothing to undo.')
    }),
})
