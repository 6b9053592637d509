// @module-tag slow
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { createApp } from 'purlin'
import { expect, onTestFinished, test } from 'vitest'
import { inspectDatabase } from '../../src/migrate/inspect/inspect.ts'
import { project, ROOT, run, temporaryFolder } from '../support/cli.ts'
import { legacyDatabase, runScript } from './legacy.ts'
import { SHOP } from './shop.ts'

const USE = `import { createApp } from 'purlin'
import { Customer } from './app/models/customer.ts'
import { OrderLine } from './app/models/order-line.ts'

const { db } = createApp()
const customer = await db(Customer).with('tags', 'referredBy').get(1)
const line = await db(OrderLine).get({ orderId: 1, no: 1 })
type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false
export const exact: [
  Same<(typeof customer.tags)[number]['label'], string>,
  Same<typeof customer.referredById, number | null>,
  Same<typeof line.total, string | null>,
] = [true, true, true]
`

async function inspectFile(file, options) {
  const app = createApp({ database: { url: `sqlite:${file}`, readOnly: true }, env: {} })
  return inspectDatabase(app.database.connections.get(), options).finally(() => app.close())
}

test('inspect writes files that compile, that no formatter changes and that pass check', async () => {
  const shop = await legacyDatabase('sqlite::memory:', SHOP)
  onTestFinished(shop.drop)
  const { folder, purlin, write } = project({
    'app.ts': `import { createApp } from 'purlin'
      import { models } from './app/models/index.ts'
      export default createApp({ models, database: ${JSON.stringify(shop.url)} })`,
    'app/models/tag.ts': '// Mine',
    'use.ts': USE,
  })
  const refused = await purlin(['inspect', shop.url, '--adopt'])
  expect(refused).toMatchObject({ code: 1, stderr: expect.stringMatching(/app.models.tag.ts.*--force/) })
  expect(readdirSync(join(folder, 'app/models'))).toEqual(['tag.ts'])
  expect(existsSync(join(folder, 'migrations'))).toBe(false)

  const written = await purlin(['inspect', shop.url, '--adopt', '--force'])
  expect(written).toMatchObject({ code: 0, stderr: expect.stringContaining('audit_log has no primary key') })
  const tool = (name, ...args) => run(join(ROOT, 'node_modules/.bin', name), args, { cwd: folder })
  const config = JSON.parse(readFileSync(join(folder, 'tsconfig.json'), 'utf8'))
  const compilerOptions = { typeRoots: [join(ROOT, 'node_modules/@types')] }
  write('tsconfig.json', JSON.stringify({ ...config, compilerOptions }))
  expect(await tool('tsc', '-p', '.')).toMatchObject({ code: 0, output: '' })
  write(
    'biome.json',
    JSON.stringify({ ...JSON.parse(readFileSync(join(ROOT, 'biome.json'), 'utf8')), vcs: {}, $schema: undefined }),
  )
  expect(await tool('biome', 'check', '--error-on-warnings', 'app/models', 'migrations')).toMatchObject({ code: 0 })

  const checked = await purlin(['check', '--production', '--skip', 'no_public_url'])
  expect(checked.code).toBe(1)
  expect(checked.stdout).toMatch(
    /^\[missing_secret\].*\n {2}Make one.*\n\n\[pending_migrations\].*_adopt_tables\.\n {2}Run: purlin migrate up\n\nFound 2 problems\.\n$/,
  )
}, 90_000)

test.each(['wal', 'delete'])('a SQLite file in %s mode is left as it is, with nothing beside it', async (mode) => {
  const file = join(temporaryFolder(), 'old #1.db')
  const { DatabaseSync } = await import('@photostructure/sqlite')
  const database = new DatabaseSync(file)
  database.exec(`pragma journal_mode = ${mode}; create table notes (id integer primary key)`)
  database.close()
  const before = readFileSync(file)
  expect((await inspectFile(file)).plans).toMatchObject([{ name: 'note' }])
  expect(readdirSync(dirname(file))).toEqual(['old #1.db'])
  expect(readFileSync(file).equals(before)).toBe(true)
})

test('a file that is missing or is no database is an error', async () => {
  const file = join(temporaryFolder(), 'dump.sql')
  await expect(inspectFile(file)).rejects.toThrow('There is no database file at')
  expect(existsSync(file)).toBe(false)
  writeFileSync(file, 'create table notes (id integer);')
  await expect(inspectFile(file)).rejects.toThrow('is not a SQLite database')
})

test('a broken view and odd names do not stop the rest, and --table chooses', async () => {
  const file = join(temporaryFolder(), 'odd.db')
  const app = createApp({ database: `sqlite:${file}`, env: {} })
  onTestFinished(() => app.close())
  await runScript(
    app,
    `create view broken as select * from gone;
    create table "顧客" ("名前" text primary key, "%" int, "a b" int, a_b int, at date);
    insert into "顧客" values ('x', 1, 2, 3, 'soon');
    create table "Größen" (id text primary key, parent_id references "GRößEN");`,
  )
  const { plans, notes } = await inspectFile(file)
  expect(plans.map(({ name, fields }) => [name, ...fields.keys()].join(' '))).toEqual([
    'grossen id parent children',
    'table 名前 column aB aB2 at',
  ])
  expect(notes.map(({ place }) => place)).toEqual(['broken', '顧客.at'])
  expect((await inspectFile(file, { tables: ['顧客'] })).plans).toHaveLength(1)
  await expect(inspectFile(file, { tables: ['brokn'] })).rejects.toThrow('"broken"')
})
