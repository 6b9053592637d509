// Stores databases as this version of Purlin writes them: npx tsx tests/migrate/formats/record.ts NUMBER
// Run it for each release that changes what is stored. It needs sqlite3, pg_dump and mariadb-dump.
import { execFileSync } from 'node:child_process'
import { mkdirSync, writeFileSync } from 'node:fs'
import { createScratchDatabase } from '../../../src/sql/scratch.ts'
import { storedApp } from './app.ts'
import { fill } from './fill.ts'

const DUMPS = [
  { url: 'sqlite::memory:', command: (url) => ['sqlite3', url.slice('sqlite:'.length), '.dump'] },
  {
    url: process.env.TEST_POSTGRES_URL || 'postgres://postgres@127.0.0.1:5432/postgres',
    command: (url) => ['pg_dump', '--inserts', '--no-owner', '--no-privileges', url],
  },
  {
    url: process.env.TEST_MARIADB_URL || 'mysql://root@127.0.0.1:3306/mysql',
    command(url) {
      const { hostname, port, username, password, pathname } = new URL(url)
      const server = [`--host=${hostname}`, `--port=${port}`, `--user=${username}`, `--password=${password}`]
      return [
        'mariadb-dump',
        ...server,
        '--compact',
        '--hex-blob',
        '--default-character-set=utf8mb4',
        pathname.slice(1),
      ]
    },
    start: 'SET foreign_key_checks = 0;\n',
  },
]

if (!/^\d+$/.test(process.argv[2] ?? '')) throw new Error('Give the number of the format.')
const folder = new URL(`${process.argv[2]}/`, import.meta.url)
mkdirSync(folder, { recursive: true })

for (const { url, command, start = '' } of DUMPS) {
  const scratch = await createScratchDatabase(url)
  const app = storedApp(scratch.url)
  try {
    await app.migrations.up()
    const held = await fill(app)
    const [program, ...args] = command(scratch.url)
    // Comments, the client's own commands and settings for the session are no part of the data.
    const dump = execFileSync(program, args, { encoding: 'utf8' }).replace(
      /^(?:--|\\|\/\*|SET |SELECT pg_catalog.set_config|$).*\n/gm,
      '',
    )
    const { name } = app.database.connections.get().grammar
    writeFileSync(new URL(`${name}.sql`, folder), start + dump)
    writeFileSync(new URL(`${name}.json`, folder), `${JSON.stringify(held, null, 2)}\n`)
  } finally {
    await app.close()
    await scratch.drop()
  }
}
