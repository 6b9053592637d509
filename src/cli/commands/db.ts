import { command } from '../command.ts'
import { withApp } from '../load-app.ts'
import { runProgram } from '../run-program.ts'

export default command({
  details: 'It runs sqlite3, psql or mariadb, which must be installed. Statements may also come on standard input.',
  flags: { connection: { value: 'NAME', help: 'The connection to open. Default: main' } },
  async run({ connection }) {
    const shell = await withApp(async (app) => {
      const { dialect, settings } = app.database.connections.get(connection)
      return dialect.shell(settings)
    })
    return runProgram(shell)
  },
})
