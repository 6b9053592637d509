import { DatabaseError } from 'purlin'
import { expect, test } from 'vitest'
import { onEachDatabase } from '../support/databases.ts'
import { failureOf, newProject, raw, states, structureOf } from './project.ts'

const ID = "id: { type: 'integer' }"
const PERSON = `step.createTable('person', { columns: { ${ID}, name: { type: 'text', max: 50 } }, key: ['id'] })`
const TAGS = `step.createTable('tags', { columns: { ${ID} }, key: ['id'] })`
const UNIQUE = "step.addIndex('person', ['name'], { unique: true })"

async function withNamesakes(url) {
  const project = await newProject(url)
  const app = project.open()
  project.write('1_person', PERSON)
  await app.migrations.up()
  await raw(app, "insert into person values (1, 'Ann'), (2, 'Ann'), (3, 'Bo')")
  project.write('2_tags', TAGS, UNIQUE)
  return { project, app, error: await failureOf(app.migrations.up()) }
}

/** Makes the app lose its connection at its nth change to a table, just before or just after the server makes it. */
function crashAt(app, nth, isAfter) {
  const connection = app.database.connections.get()
  const take = connection.lease.bind(connection)
  const crash = { happened: false }
  let seen = 0
  connection.lease = async () => {
    const lease = await take()
    return {
      release: (broken) => lease.release(broken),
      async run(statement) {
        if (!crash.happened && /^(alter|create|drop) /.test(statement.text) && ++seen === nth) {
          if (isAfter) await lease.run(statement)
          crash.happened = true
        }
        if (crash.happened) throw new DatabaseError('connection_lost', 'The connection was lost.')
        return lease.run(statement)
      },
    }
  }
  return crash
}

onEachDatabase('a migration that fails halfway', ({ url, name }) => {
  const keepsSteps = name === 'MariaDB'

  test('says what took effect, and finishes once the rows are fixed', async () => {
    const { app, error } = await withNamesakes(url)
    expect(error.message).toContain('person.name must be unique, but 2 rows share their value with another.')
    expect(error.message).toContain(
      keepsSteps
        ? '1. create table tags: in effect\n  2. add unique index on person.name: not in effect'
        : 'None of its steps took effect.',
    )
    expect(await states(app)).toEqual(['applied', keepsSteps ? 'partial' : 'pending'])
    await expect(app.migrations.assertApplied()).rejects.toThrow('2_tags')

    await raw(app, "update person set name = 'Cy' where id = 2")
    expect(await app.migrations.up()).toEqual(['2_tags'])
    await raw(app, 'insert into tags values (1)')
    await expect(raw(app, "insert into person values (4, 'Bo')")).rejects.toMatchObject({ code: 'unique_violation' })
  })

  test('finishes when a data step is put before the one that failed', async () => {
    const { project, app } = await withNamesakes(url)
    project.write(
      '2_tags',
      TAGS,
      "step.data('Fix', { up: (db) => db.update('person', { id: 2 }, { name: 'Cy' }) })",
      UNIQUE,
    )
    await app.migrations.up()
    expect(await states(app)).toEqual(['applied', 'applied'])
  })

  if (!keepsSteps) return

  test('cannot be edited where it has taken effect, but can be undone', async () => {
    const { project, app } = await withNamesakes(url)
    project.write('2_tags', TAGS.replace('tags', 'labels'))
    await expect(app.migrations.up()).rejects.toMatchObject({ code: 'unfinished_migration' })
    expect(await app.migrations.down()).toEqual(['2_tags'])
    await expect(raw(app, 'select * from tags')).rejects.toThrow()
    expect(await app.migrations.up()).toEqual(['2_tags'])
  })

  test('does not take a table that was there already for its own', async () => {
    const project = await newProject(url)
    const app = project.open()
    await raw(app, 'create table tags (other int)')
    project.write('1_tags', TAGS)
    for (const _attempt of [1, 2]) await expect(app.migrations.up()).rejects.toThrow('already exists')
    expect(await states(app)).toEqual(['pending'])
  })

  test('converts again what was changed before it was resumed', async () => {
    const project = await newProject(url)
    const app = project.open()
    project.write('1_person', PERSON, UNIQUE)
    await app.migrations.up()
    await raw(app, "insert into person values (1, '7'), (2, '07')")
    project.write('2_numbers', "step.changeColumn('person', 'name', { type: 'integer' })")
    await expect(app.migrations.up({ allowDataLoss: true })).rejects.toThrow('in part')
    await raw(app, "update person set name = '8' where id = 2")
    await app.migrations.up()
    expect(await raw(app, 'select * from person order by id')).toEqual([
      [1, 7],
      [2, 8],
    ])
  })

  test.each([
    ['before', false],
    ['after', true],
  ])('is resumed after a crash just %s each of its statements', async (_when, isAfter) => {
    const steps = [
      TAGS,
      "step.addColumn('person', 'tag', { type: 'integer', optional: true })",
      "step.addForeignKey('person', ['tag'], 'tags')",
      "step.addColumn('person', 'age', { type: 'integer' }, { fill: 3 })",
      UNIQUE,
      "step.changeColumn('person', 'name', { type: 'integer' })",
      "step.renameColumn('person', 'tag', 'label')",
      "step.changeKey('person', ['id', 'age'])",
      "step.renameTable('person', 'member')",
    ]
    const start = async () => {
      const project = await newProject(url)
      project.write('1_person', PERSON, "step.data('Seed', { up: (db) => db.insert('person', { id: 1, name: '42' }) })")
      await project.open().migrations.up()
      project.write('2_all', ...steps)
      return project
    }
    const [calm, troubled] = [await start(), await start()]
    await calm.open().migrations.up()

    // Each attempt repeats the statement that it is in doubt about, and crashes at the next.
    let crashes = 0
    for (let nth = 1; ; nth = 2, crashes++) {
      const app = troubled.open()
      const crash = crashAt(app, nth, isAfter)
      await app.migrations.up().catch((error) => expect(error.message).toContain('The connection was lost.'))
      await troubled.closeApps()
      if (!crash.happened) break
    }
    const app = troubled.open()
    expect(crashes).toBeGreaterThan(steps.length)
    expect(await states(app)).toEqual(['applied', 'applied'])
    expect(await structureOf(app)).toEqual(await structureOf(calm.open()))
    expect(await raw(app, 'select id, name, age, label from member')).toEqual([[1, 42, 3, null]])
  })
})
