import { existsSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { defineModule, field, model, route } from 'purlin'
import { auth } from 'purlin/auth'
import { expect, test } from 'vitest'
import { newProject } from '../migrate/project.ts'
import { onEachDatabase } from '../support/databases.ts'
import { runScript } from './legacy.ts'

const Shelf = model('shelf', { name: field.text({ max: 20 }).unique() })
const Book = model('book', {
  title: field.text({ max: 30 }).default("It's new"),
  pages: field.integer().optional(),
  shelf: field.ref(Shelf),
})
const Sample = model(
  'sample',
  {
    line: field.text({ max: 2000 }).default('a\\b é🚢'),
    long: field.longText().default('x'),
    big: field.bigint().default(-5n),
    ratio: field.float().default(0.5),
    price: field.decimal({ precision: 8, scale: 2 }).default('1.5'),
    wide: field.decimal({ precision: 30, scale: 2 }).optional(),
    done: field.boolean().default(false),
    day: field.date().default('2027-01-31'),
    time: field.time().default('09:30'),
    at: field.instant().default(new Date(0)),
    data: field.json().default({ a: [1] }),
    bytes: field.bytes({ max: 10 }).default(new Uint8Array([1])),
    shelves: field.manyToMany(Shelf),
  },
  { key: 'uuid', stamps: true },
)
const SECRET = '3f9a1c07b2e84d56a0c9f1e27b3d8a64'
const problems = async (app, options) => (await app.check(options)).map(({ problem }) => problem)
const codes = async (app, options) => (await app.check(options)).map(({ code }) => code)

onEachDatabase('the checks', ({ url }) => {
  test('find nothing in what migrations have made', async () => {
    const project = await newProject(url, { modules: [auth()] })
    expect(await (await project.migrateTo([Shelf, Book, Sample])).check()).toEqual([])
  })

  test('find rows with a choice that was taken away', async () => {
    const taskWith = (list) => model('task', { state: field.choice(list).optional(), days: field.choices(list) })
    const [project, Task] = [await newProject(url), taskWith(['a', 'b', 'c'])]
    const app = await project.migrateTo([Task])
    await app.db(Task).createMany([{ state: 'b', days: ['a', 'c'] }, { state: 'a' }, {}])
    expect(await app.check()).toEqual([])
    expect(await problems(await project.migrateTo([taskWith(['a'])]))).toEqual([
      'task.state holds values that are not among its choices: "b".',
      'task.days holds values that are not among its choices: "c".',
    ])
  })

  test('find every change that was made by hand', async () => {
    const project = await newProject(url)
    const app = await project.migrateTo([Shelf, Book])
    await runScript(
      app,
      `drop table book;
      drop table shelf;
      create table book (id SERIAL, title varchar(10) default 'Old', pages varchar(5), extra int, needed int not null);`,
    )
    expect(await problems(app)).toEqual([
      'The database has no table "shelf".',
      expect.stringMatching(/^book.title is \D+\(10\) in the database, not text\(30\)\.$/),
      'book.title is optional in the database, not required.',
      `book.title has the default Old in the database, and should have "It's new".`,
      expect.stringMatching(/^book.pages is \D+\(5\) in the database, not integer\.$/),
      'The database has no column book.shelf_id.',
      'The database has a column book.extra that no migration made.',
      'book.needed is required but unknown to the app, which cannot create rows there.',
      'The database lacks the index on book.shelf_id.',
      'The database lacks the foreign key from book.shelf_id to shelf.',
    ])
  })

  test('compare unmanaged models with their tables', async () => {
    const project = await newProject(url)
    const Old = model('old', { name: field.text(), gone: field.integer() }, { managed: false })
    const app = await project.migrateTo([Old])
    await runScript(app, 'create table old (id SERIAL, name varchar(255), spare int);')
    expect(await problems(app)).toEqual([
      'old.name is optional in the database, not required.',
      'The database has no column old.gone.',
    ])
  })
})

test('each stage between a model and its table has its own finding and command', async () => {
  const project = await newProject()
  await project.migrateTo([Shelf])
  expect(await project.open([Shelf, Book]).check()).toEqual([
    {
      code: 'missing_migration',
      problem: 'The models have changes that no migration has: create table book.',
      fix: 'Run: purlin migrate make',
    },
  ])
  expect(await codes(project.open([model('rack', {})]))).toEqual(['missing_migration'])
  const app = await project.change([Shelf, Book])
  expect(await app.check()).toMatchObject([{ code: 'pending_migrations', fix: 'Run: purlin migrate up' }])
  await app.migrations.up()
  rmSync(project.path((await app.migrations.status()).at(-1).name))
  expect(await codes(project.open([Shelf]))).toEqual(['unknown_migrations'])
})

test.each([[[Shelf]], [{ Shelf }]])(
  "a module's missing migration is found, however it lists its models",
  async (models) => {
    const project = await newProject(undefined, { modules: [defineModule({ name: 'library', models })] })
    expect(await project.open([]).check()).toContainEqual(
      expect.objectContaining({ code: 'missing_migration', fix: 'Run: purlin migrate make --module library' }),
    )
  },
)

test('a database that is missing is reported, and not made', async () => {
  const project = await newProject()
  const findings = await project.open([], { database: 'sqlite:data/new.db' }).check()
  expect(findings).toMatchObject([{ code: 'no_database', fix: expect.stringContaining('purlin migrate up') }])
  expect(existsSync(join(project.root, 'data'))).toBe(false)
})

test('all bad relations, clashing routes and bad settings are reported at once, each with a fix', async () => {
  const project = await newProject()
  const Stray = model('stray', { shelf: field.ref(Shelf), books: field.many(Book) })
  const routes = ['/a', '/a', '/b/:id', '/b/:name'].map((path) => route(path, { get: () => 'x' }))
  const findings = await project.open([Stray], { routes, env: { PORT: 'eighty' } }).check()
  expect(findings.map(({ problem }) => problem)).toEqual([
    'PORT cannot be "eighty".',
    'The model "stray" has a relation "shelf" to "shelf", which this app does not have.',
    'The model "stray" has a relation "books" to "book", which this app does not have.',
    'GET /a (routes) and GET /a (routes) answer the same URLs.',
    'GET /b/:id (routes) and GET /b/:name (routes) answer the same URLs.',
  ])
  expect(findings[1].fix).toContain('Add it to the models')
})

test('unsafe settings count in production only', async () => {
  const project = await newProject()
  await project.migrateTo([])
  const unsafe = project.open([], {
    env: { PURLIN_SECRET: 'change-me'.repeat(5), PUBLIC_URL: 'http://shop.test', TRUST_PROXY: 'true' },
    security: {
      csp: { 'script-src': ["'unsafe-inline'"] },
      headers: { 'Strict-Transport-Security': false },
      trustedOrigins: ['http://other.test'],
    },
    // No model uses these, so neither is opened.
    connections: { far: 'postgres://db.invalid/app', near: 'postgres://localhost/app', cache: 'sqlite::memory:' },
  })
  expect(await codes(unsafe)).toEqual([])
  expect((await codes(unsafe, { production: true })).join(' ')).toBe(
    'guessable_secret plain_http any_proxy open_scripts missing_header plain_origin database_tls memory_database',
  )
  expect(await codes(project.open([], { mode: 'production' }))).toEqual(['missing_secret', 'no_public_url'])
  const env = { PURLIN_SECRET: SECRET, PUBLIC_URL: 'https://shop.test' }
  expect(await codes(project.open([], { mode: 'production', env }))).toEqual([])
})

onEachDatabase("a module's checks", ({ url }) => {
  test('run too, cannot write, and do not stop one another', async () => {
    const project = await newProject(url)
    await project.migrateTo([Shelf])
    const finding = { code: 'no_shelf', problem: 'There is no shelf.', fix: 'Add one.' }
    const checks = [
      (app) => app.db(Shelf).create({ name: 'Sneaky' }),
      async (app) => ((await app.db(Shelf).exists()) ? [] : [finding]),
    ]
    const findings = await project.open([Shelf], { modules: [defineModule({ name: 'shelves', checks })] }).check()
    expect(findings).toMatchObject([{ problem: expect.stringMatching(/read.?only/i) }, finding])
  })
})
