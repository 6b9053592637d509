import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join, relative, sep } from 'node:path'
import { inspectedFiles } from '../../migrate/inspect/files.ts'
import { MAIN_CONNECTION } from '../../sql/connections.ts'
import { command, usageError } from '../command.ts'
import { inspectUrl } from '../inspect-url.ts'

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
    const { plans, connections } = await inspectUrl(url, connection, { tables: table, adopt })
    const files = await inspectedFiles(plans, { connections, connection, models: folder, migrations: 'migrations' })
    if (dryRun) return console.log([...files].map(([path, text]) => `// ${path}\n${text}`).join('\n'))
    write(files, force)
    const index = relative('.', join(folder, 'index.ts')).replaceAll(sep, '/')
    console.log(`Wrote:\n${[...files.keys()].map((path) => `  ${path}\n`).join('')}`)
    console.log(`In app.ts, import { models } from './${index}' and add them to the models of createApp.`)
    console.log(`Point the connection "${connection}" at this database, and run: purlin migrate up`)
  },
})
