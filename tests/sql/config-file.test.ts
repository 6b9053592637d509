// biome-ignore-all lint/suspicious/noTemplateCurlyInString: the file has variables of its own
import { readdirSync } from 'node:fs'
import { field, model } from 'purlin'
import { serverAddress } from 'purlin/dialect'
import { expect, test } from 'vitest'
import { project } from '../support/cli.ts'
import { onEachDatabase } from '../support/databases.ts'
import { failure, ownApp, plainApp } from './support.ts'

const Entry = model('entry', { text: field.text() }, { connection: 'archive' })

const FILE = `{
  // Comments and trailing commas are fine.
  "main": { "url": "sqlite:data/Büro.db", "lockTimeout": "\${WAIT:-0.25}", "tlsCa": "\${CA:-}" },
  "archive": "postgres://app:\${ARCHIVE_PASSWORD}@\${ARCHIVE_HOST}/archive?poolSize=2",
}`
const env = { ARCHIVE_PASSWORD: 'p@ss/w?rd#$&%', ARCHIVE_HOST: 'db.test:6543' }

const rootWith = (content, files) => project({ 'config/database.json': content, ...files }).folder

function settingsOf(content, options) {
  const { connections } = plainApp(undefined, { root: rootWith(content), env, ...options }).database
  return Object.fromEntries(connections.all().map(({ name, settings }) => [name, settings]))
}

test.each([
  ['as it is', FILE],
  ['with a byte order mark and CRLF', `\uFEFF${FILE.replaceAll('\n', '\r\n')}`],
  ['in UTF-16', Buffer.from(`\uFEFF${FILE}`, 'utf16le')],
  ['in Windows-1252', Buffer.from(FILE, 'latin1')],
])('config/database.json %s names connections, with values from the environment', (_title, content) => {
  const { main, archive } = settingsOf(content)
  expect(main).toMatchObject({ url: 'sqlite:data/Büro.db', lockTimeoutMs: 250, tls: 'off' })
  expect(archive.poolSize).toBe(2)
  expect(serverAddress(archive)).toMatchObject({ password: env.ARCHIVE_PASSWORD, host: 'db.test', port: 6543 })
})

test('a model is stored on a connection of the file, whose URL comes from .env', async () => {
  const root = rootWith('{ "archive": "${OLD_URL}" }', { '.env': 'OLD_URL=sqlite:old/archive.db' })
  const { db } = plainApp('sqlite::memory:', { root, env: undefined, models: [Entry] })
  await db.sql`create table entry (id integer primary key, text text)`.on('archive').run()
  expect(await db(Entry).create({ text: 'a' })).toEqual({ id: 1, text: 'a' })
  expect(readdirSync(`${root}/old`)).toContain('archive.db')
})

test('DATABASE_URL replaces the main URL, and an option a whole connection', () => {
  const { main } = settingsOf(FILE, { env: { ...env, DATABASE_URL: 'sqlite:live.db' } })
  expect(main).toMatchObject({ url: 'sqlite:live.db', lockTimeoutMs: 250 })
  const given = {
    env: { DATABASE_URL: 'sqlite:live.db' },
    database: 'sqlite:a.db',
    connections: { archive: 'sqlite:b.db' },
  }
  expect(settingsOf(FILE, given)).toMatchObject({
    main: { url: 'sqlite:a.db', lockTimeoutMs: 10_000 },
    archive: { url: 'sqlite:b.db' },
  })
  expect(settingsOf('{ "main": { "log": true } }').main).toMatchObject({ url: 'sqlite:data/app.db', log: true })
})

test.each([
  ['{\n"main": "mysql://a:hunter2@h/d"\n"b": 1 }', /config\/database.json.*line 3.*comma expected/],
  ['{ "a": "sqlite:a",\n"a": "sqlite:b" }', /line 2.*"a" is on line 1 already/],
  ['{ "url": "mysql://a:hunter2@h/d" }', /must list connections by name/],
  ['', /must list connections by name/],
  ['["sqlite:a"]', /must list connections by name/],
  ['{ "Main": "sqlite:a" }', /must spell "Main" as "main"/],
  ['{ "a": 5 }', /must give "a" a URL/],
  ['{ "a": "${ABSENT}" }', /needs the variable ABSENT for "a"/],
  ['{ "a": "mysql://a:${HALF@h/d" }', /variable that cannot be read/],
  ['{ "a": { "url": "sqlite:a", "pool_size": 2 } }', /"a" has an unknown option "pool_size". Did you mean "poolSize"/],
])('the file %j is refused', async (content, pattern) => {
  const { message } = await failure(() => settingsOf(content))
  expect(message).toMatch(pattern)
  expect(message).not.toContain('hunter2')
})

onEachDatabase('testApp', ({ url }) => {
  test('gives each connection of the file a scratch database, and uses nothing that the file says', async () => {
    const root = rootWith('{ "main": "sqlite:live/a.db", "archive": "postgres://a:${ABSENT}@/d?socket=live" }')
    const { db } = await ownApp({ root, models: [Entry], database: url, env: { DATABASE_URL: 'sqlite:live/b.db' } })
    await db(Entry).create({ text: 'a' })
    expect(await db.sql`select text from entry`.on('archive').count()).toBe(1)
    expect((await failure(db.sql`select text from entry`.count())).code).toBe('statement_failed')
    expect(readdirSync(root)).not.toContain('live')
  })
})
