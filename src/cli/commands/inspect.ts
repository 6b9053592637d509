import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join, relative, sep } from 'node:path'
import { defaultLogger } from '../../core/default-logger.ts'
import { inspectedFiles } from '../../migrate/inspect/files.ts'
import { inspectDatabase } from '../../migrate/inspect/inspect.ts'
import { Connections, MAIN_CONNECTION } from '../../sql/connections.ts'
import { command, usageError } from '../command.ts'

/** Two letters at least, since one is a drive. */
const SCHEME = /^[a-z][a-z\d+]+:/i

/** Writes all of the files or, if one is in the way, none. */
function write(files: ReadonlyMap<string, string>, force: boolean): void {
  const inTheWay = [...files].filter(([path, text]) => existsSync(path) && readFileSync(path, 'utf8') !== text)
  if (inTheWay.length > 0 && !force) {
    throw usageError(
      `Nothing was written, because these files exist already: ${inTheWay.map(([path]) => path).join(', ')}.`,
      'Choose another folder with --folder, or replace them with --force.',
    )
  }
  for (const [path, text] of files) {
    mkdirSync(dirname(path), { recursive: true })
    writeFileSync(path, text)
  }
}

export default command({
  details: 'It only reads the database. URL may also be the path of a SQLite file.',
  args: ['URL'],
  flags: {
    adopt: { help: 'Let migrations take the tables over, and write the migration that does so' },
    table: { value: 'NAME', repeats: true, help: 'Only this table or view' },
    folder: { value: 'DIR', help: 'Where to write the models. Default: app/models' },
    connection: { value: 'NAME', help: "The app's name for this database, if it is not the main one" },
    force: { help: 'Replace files that exist' },
    'dry-run': { help: 'Print the files, and write nothing' },
  },
  async run({ adopt, table, folder = 'app/models', connection = MAIN_CONNECTION, force, 'dry-run': dryRun }, url = '') {
    const connections = new Connections({
      connections: { [connection]: { url: SCHEME.test(url) ? url : `sqlite:${url}`, readOnly: true } },
      logger: defaultLogger('development'),
      root: process.cwd(),
    })
    const { plans, notes } = await inspectDatabase(connections.get(connection), { tables: table, adopt }).finally(() =>
      connections.close(),
    )
    if (notes.length > 0)
      console.error(`To review:\n${notes.map(({ place, text }) => `  ${place} ${text}\n`).join('')}`)
    if (plans.length === 0) throw usageError('The database has no table to make a model of.', 'Check its URL.')

    const files = await inspectedFiles(plans, { connections, connection, models: folder, migrations: 'migrations' })
    if (dryRun) return console.log([...files].map(([path, text]) => `// ${path}\n${text}`).join('\n'))
    write(files, force)
    const index = relative('.', join(folder, 'index.ts')).replaceAll(sep, '/')
    console.log(`Wrote:\n${[...files.keys()].map((path) => `  ${path}\n`).join('')}`)
    console.log(`In app.ts, import { models } from './${index}' and add them to the models of createApp.`)
    console.log(`Point the connection "${connection}" at this database, and run: purlin migrate up`)
  },
})
