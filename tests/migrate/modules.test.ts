import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { defineModule, field, model } from 'purlin'
import { migration, step } from 'purlin/migrate'
import { testApp } from 'purlin/testing'
import { expect, test } from 'vitest'
import { newProject, raw } from './project.ts'

const keyed = (columns = {}, rest = {}) => ({
  columns: { id: { type: 'integer' }, ...columns },
  key: ['id'],
  increment: true,
  ...rest,
})
const FIRST = { '0001_topic': migration([step.createTable('topic', keyed())]) }
const Topic = model('topic', {})
const forum = defineModule({ name: 'forum', models: [Topic], migrations: FIRST })
const withoutPurlin = (names) => names.filter((name) => !name.startsWith('purlin/'))

test("an app's migration refers to a module's table without making it, and outlives the table's rename", async () => {
  const project = await newProject()
  const old = project.open([model('note', { topic: field.ref(Topic) })], { modules: [forum] })
  const [made] = await old.migrations.make({ name: 'Notes' })
  expect(made.steps).toEqual(['create table note'])
  expect(withoutPurlin(await old.migrations.up())).toEqual(['forum/0001_topic', made.name])

  const Thread = model('topic', {}, { table: 'thread' })
  const migrations = { ...FIRST, '0002_thread': migration([step.renameTable('topic', 'thread')]) }
  const upgraded = { modules: [defineModule({ name: 'forum', models: [Thread], migrations })] }
  const models = [model('note', { topic: field.ref(Thread) })]
  for (const app of [
    project.open(models, upgraded),
    project.open(models, { ...upgraded, database: 'sqlite::memory:' }),
  ]) {
    await app.migrations.up()
    expect(await app.migrations.make()).toEqual([])
    expect(await raw(app, `select "table" from pragma_foreign_key_list('note')`)).toEqual([['thread']])
  }
})

test('a module waits for the tables that it refers to, and those cannot be undone beneath it', async () => {
  const votes = migration([
    step.createTable(
      'vote',
      keyed({ topic_id: { type: 'integer' } }, { foreignKeys: [{ columns: ['topic_id'], to: 'topic' }] }),
    ),
  ])
  const app = (await newProject()).open([], {
    modules: [defineModule({ name: 'votes', migrations: { '0001_vote': votes } }), forum],
  })
  expect(withoutPurlin(await app.migrations.up())).toEqual(['forum/0001_topic', 'votes/0001_vote'])
  expect(await app.migrations.down()).toEqual([])
  await expect(app.migrations.down({ module: 'forum' })).rejects.toThrow(
    'A later migration depends on forum/0001_topic.',
  )
  expect(await app.migrations.down({ module: 'votes' })).toEqual(['votes/0001_vote'])
})

test("a module's missing migration is given, and written only where one says", async () => {
  const project = await newProject()
  const grown = defineModule({
    name: 'forum',
    models: [model('topic', { pinned: field.boolean().default(false) })],
    migrations: FIRST,
  })
  const app = project.open([], { modules: [grown] })
  expect(await app.migrations.make()).toEqual([])
  const [made] = await app.migrations.make({ module: 'forum' })
  expect(made).toMatchObject({ name: '0002_add_column_topic_pinned', file: undefined })
  expect(existsSync(join(project.root, 'migrations'))).toBe(false)
  await app.migrations.make({ module: 'forum', folder: join(project.root, 'forum') })
  expect(
    readFileSync(join(project.root, 'forum', `${made.name}.ts`), 'utf8'),
  ).toBe(`import { migration, step } from 'purlin/migrate'

export default migration([
  step.addColumn('topic', 'pinned', { type: 'boolean', default: false }),
])
`)
})

test('each connection gets its own migration, and a rename on one reaches the tags on the main one', async () => {
  const project = await newProject(undefined, { connections: { archive: 'sqlite:archive.db' } })
  const models = (name, options) => [
    Topic,
    model(name, { topic: field.ref(Topic) }, { connection: 'archive', ...options }),
  ]
  const old = await project.migrateTo(models('letter'))
  expect(readdirSync(join(project.root, 'migrations'))).toHaveLength(2)
  await old.db(old.options.models[1]).create({ topicId: (await old.db(Topic).create({})).id })
  await raw(old, "insert into purlin_tags values ('letter', '1', '', 'old')")

  const app = await project.migrateTo(models('mail', { renamedFrom: 'letter' }))
  expect(await app.db(app.options.models[1]).count()).toBe(1)
  expect(await raw(app, 'select model from purlin_tags')).toEqual([['mail']])
  expect(await app.migrations.make()).toEqual([])
})

test('in production a pending migration stops the start, and a database that is ahead does not', async () => {
  const project = await newProject()
  const production = { mode: 'production', secret: 's'.repeat(32), pages: false }
  await project.open().migrations.up()
  await expect(
    project.open([], { ...production, modules: [forum] }).listen({ port: 0, host: '127.0.0.1' }),
  ).rejects.toThrow('The database lacks these migrations: forum/0001_topic. Apply them with: purlin migrate up')
  await project.open([], { modules: [forum] }).migrations.up()
  expect((await project.open([], production).fetch('/')).status).toBe(404)

  await using direct = await testApp({ ...production, modules: [forum] })
  expect(await direct.db(Topic).count()).toBe(0)
})
