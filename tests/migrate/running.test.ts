import { appendFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { onEachDatabase } from '../support/databases.ts'
import { failureOf, newProject, raw, states } from './project.ts'

const table = (name, columns = '') =>
  `step.createTable('${name}', { columns: { id: { type: 'integer' }, ${columns} }, key: ['id'], increment: true })`
const PERSON = table('person', "name: { type: 'text', max: 50 }")
const optionalText = (owner, name) => `step.addColumn('${owner}', '${name}', { type: 'text', optional: true })`

onEachDatabase('migrations', ({ url }) => {
  test('refuse a misspelt option, which might have been meant to hold them back', async () => {
    const { migrations } = (await newProject(url)).open()
    await expect(migrations.up({ too: '1_person' })).rejects.toThrow('Did you mean "to"?')
    await expect(migrations.down({ modul: 'auth' })).rejects.toThrow('Did you mean "module"?')
    await expect(migrations.make({ dryrun: true })).rejects.toThrow('Did you mean "dryRun"?')
  })

  test('run once when several processes start together', async () => {
    const project = await newProject(url)
    project.write('1_person', PERSON)
    project.write(
      '2_seed',
      `step.data('Seed', { async up(db) {
        await db.insert('person', { name: 'Ann' })
        await new Promise((resolve) => setTimeout(resolve, 100))
      } })`,
    )
    const apps = [project.open(), project.open(), project.open()]
    const applied = await Promise.all(apps.map((app) => app.migrations.up()))
    expect(
      applied
        .flat()
        .filter((name) => !name.includes('/'))
        .sort(),
    ).toEqual(['1_person', '2_seed'])
    expect(await raw(apps[0], 'select name from person')).toEqual([['Ann']])
  })

  test('move data with the columns of their moment, under a table prefix, up and down', async () => {
    const project = await newProject(url)
    project.write(
      '1_person',
      PERSON,
      "step.data('Seed', { up: (db) => db.insert('person', { id: 7, name: 'Ann Lee' }) })",
    )
    project.write(
      '2_split',
      table('family', "name: { type: 'text' }, since: { type: 'instant' }"),
      "step.addColumn('person', 'family_id', { type: 'integer', optional: true })",
      "step.addForeignKey('person', ['family_id'], 'family')",
      `step.data('Split names', {
        async up(db) {
          for await (const person of db.rows('person')) {
            const [name, last] = person.name.split(' ')
            const { id } = await db.insert('family', { name: last, since: new Date(5) })
            await db.update('person', person, { name, family_id: id })
          }
        },
        async down(db) {
          for await (const family of db.rows('family')) {
            const suffix = ' ' + family.name + family.since.getTime()
            await db.run(sql\`update \${db.table('person')} set name = name || \${suffix}, family_id = null where family_id = \${family.id}\`)
            await db.delete('family', family)
          }
        },
      })`,
    )
    const app = project.open([], { database: { url: project.url, tablePrefix: 'my_' } })
    await app.migrations.up()
    expect(await raw(app, 'select p.name, f.name from my_person p join my_family f on f.id = p.family_id')).toEqual([
      ['Ann', 'Lee'],
    ])

    await expect(app.migrations.down({ count: 2 })).rejects.toThrow('The data step "Seed" of 1_person has no way down.')
    expect(await app.migrations.down()).toEqual(['2_split'])
    await raw(app, "insert into my_person (name) values ('Bo')")
    expect(await raw(app, 'select * from my_person order by id')).toEqual([
      [7, 'Ann Lee5'],
      [8, 'Bo'],
    ])
  })

  test('keep nothing of a data step that fails', async () => {
    const project = await newProject(url)
    project.write('1_person', PERSON)
    project.write(
      '2_seed',
      `step.data('Seed', { async up(db) { for (const name of ['Ann', 'x'.repeat(51)]) await db.insert('person', { name }) } })`,
    )
    const app = project.open()
    await expect(app.migrations.up()).rejects.toThrow(/2_seed stopped at "Seed".\n.*person.name does not fit/)
    expect(await raw(app, 'select name from person')).toEqual([])
    expect(await states(app)).toEqual(['applied', 'pending'])
  })

  test('merged late still run, across a rename, and are undone in the order that they ran', async () => {
    const project = await newProject(url)
    project.write('1_person', PERSON)
    project.write('3_theirs', optionalText('person', 'theirs'), "step.renameTable('person', 'member')")
    const app = project.open()
    await app.migrations.up()
    await raw(app, "insert into member (name, theirs) values ('Ann', 'kept')")
    project.write('2_mine', "step.changeColumn('person', 'name', { type: 'text', max: 99, optional: true })")
    expect(await app.migrations.up()).toEqual(['2_mine'])
    expect(await raw(app, 'select name, theirs from member')).toEqual([['Ann', 'kept']])
    expect(await app.migrations.down()).toEqual(['2_mine'])
  })

  test('are printed as SQL that builds the same tables, without being run', async () => {
    const project = await newProject(url)
    const app = project.open()
    await app.migrations.up()
    project.write('1_person', PERSON, "step.addColumn('person', 'age', { type: 'integer' }, { fill: 3 })")
    const script = await app.migrations.upSql()
    expect(await states(app)).toEqual(['pending'])
    const lease = await app.database.connections.get().lease()
    for (const text of script.split(';\n').filter(Boolean)) await lease.run({ text, values: [] })
    lease.release(false)
    await expect(raw(app, "insert into person (name) values ('Ann')")).rejects.toMatchObject({ columns: ['age'] })
  })
})

test('two branches that change one column differently are reported', async () => {
  const project = await newProject()
  const resize = (max) => `step.changeColumn('person', 'name', { type: 'text', max: ${max} })`
  project.write('1_person', PERSON)
  project.write('3_theirs', resize(60))
  await project.open().migrations.up()
  project.write('2_mine', resize(70))
  await expect(project.open().migrations.up()).rejects.toMatchObject({ code: 'clashing_migrations' })
})

test('an edit to an applied migration is reported, and new formatting is not', async () => {
  const project = await newProject()
  const app = project.open()
  const seed = (name) => `step.data('Seed', { up: (db) => db.insert('person', { name: '${name}' }) })`
  project.write('1_person', PERSON)
  project.write('2_seed', seed('Ann'))
  await app.migrations.up()
  appendFileSync(project.path('1_person'), '// A remark.\n')
  writeFileSync(
    project.path('2_seed'),
    readFileSync(project.path('2_seed'), 'utf8').replaceAll("'", '"').replaceAll('\n', ';\r\n'),
  )
  expect(await states(app)).toEqual(['applied', 'applied'])

  project.write('2_seed', seed('Bo'))
  expect(await states(app)).toEqual(['applied', 'edited'])
  await expect(app.migrations.up()).rejects.toThrow('edited after they had been applied: 2_seed')
  await app.migrations.up({ acceptEdits: true })
  expect(await states(app)).toEqual(['applied', 'applied'])

  project.write('1_person', PERSON, optionalText('person', 'added'))
  await expect(app.migrations.up({ acceptEdits: true })).rejects.toThrow('change the table "person"')
  expect(await states(app)).toEqual(['edited', 'applied'])
})

test('a migration whose file is gone keeps its column through a rebuild, and can be undone', async () => {
  const project = await newProject()
  const app = project.open()
  project.write('1_person', PERSON)
  project.write('2_branch', optionalText('person', 'theirs'))
  await app.migrations.up()
  await raw(app, "insert into person (name, theirs) values ('Ann', 'kept')")
  rmSync(project.path('2_branch'))
  project.write('3_wider', "step.changeColumn('person', 'name', { type: 'text' })")
  await app.migrations.up()
  expect(await states(app)).toEqual(['applied', 'unknown', 'applied'])
  expect(await raw(app, 'select theirs from person')).toEqual([['kept']])
  expect(await app.migrations.down({ to: '1_person', allowDataLoss: true })).toEqual(['3_wider', '2_branch'])
  expect(await raw(app, 'select * from person')).toEqual([[1, 'Ann']])
})

test('on SQLite a delete cascades in a migration of its own, and cannot leave orphans beside a schema step', async () => {
  const project = await newProject()
  const app = project.open()
  project.write(
    '1_tables',
    PERSON,
    table('pet', "owner: { type: 'integer' }"),
    "step.addForeignKey('pet', ['owner'], 'person', { onDelete: 'cascade' })",
  )
  await app.migrations.up()
  await raw(app, "insert into person (name) values ('Ann')")
  await raw(app, 'insert into pet (owner) values (1)')
  const purge = "step.data('Purge', { up: (db) => db.run(sql`delete from person`) })"
  project.write('2_purge', purge, optionalText('person', 'note'))
  await expect(app.migrations.up()).rejects.toThrow(
    /2_purge.*"pet" would be left referring to missing rows of "person"/s,
  )
  project.write('2_purge', purge)
  await app.migrations.up()
  expect(await raw(app, 'select * from pet')).toEqual([])
})

test.each([
  ["step.addColumn('persn', 'a', { type: 'date' })", 'There is no table "persn". Did you mean "person"?'],
  ["step.addColumn('person', 'a', { type: 'string' })", 'The type of person.a cannot be "string".'],
  ["step.addColumn('person', 'a', { type: 'date', nullable: true })", 'has no option "nullable"'],
  ["step.addColumn('person', 'a', { type: 'integer', default: '1); drop' })", 'Enter a whole number.'],
  ["step.addColumn('person', 'Name', { type: 'date' })", 'has a column "name" already'],
  ["step.dropColumn('person', 'id')", 'person.id is part of a key or an index.'],
  ["step.addForeignKey('person', ['name'], 'person')", 'person.name does not have the type of person.id.'],
  ["step.changeColumn('person', 'id', { type: 'uuid' })", 'must be one whole number'],
  ["step.data('Nothing', {})", 'has no function "up"'],
  ["'drop table person'", 'something other than a list of steps'],
])('%s is refused before any migration runs', async (bad, message) => {
  const project = await newProject()
  project.write('1_person', PERSON)
  project.write('2_bad', bad)
  const app = project.open()
  const error = await failureOf(app.migrations.up())
  expect(error.message).toContain('2_bad')
  expect(error.message).toContain(message)
  expect(await raw(app, 'select name from sqlite_schema')).toEqual([])
})
