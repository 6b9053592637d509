import { existsSync, readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { ROOT, run, temporaryFolder } from '../support/cli.ts'
import { plainApp } from './support.ts'

/** Another program, which opens the file, writes to it and closes it. */
async function writeElsewhere(file, statement) {
  const script = `const { DatabaseSync } = require('@photostructure/sqlite')
    const database = new DatabaseSync(process.argv[1])
    database.exec(process.argv[2])
    database.close()`
  expect(await run(process.execPath, ['-e', script, file, statement], { cwd: ROOT })).toMatchObject({ code: 0 })
}

async function notesFile() {
  const file = join(temporaryFolder(), 'notes.db')
  await writeElsewhere(file, 'pragma journal_mode = wal; create table note (id integer primary key)')
  return file
}

const countNotes = (db) => db.sql`select id from note`.count()

test('a readOnly connection sees what is written to a SQLite file that nobody had open', async () => {
  const file = await notesFile()
  const { db } = plainApp({ url: `sqlite:${file}`, readOnly: true })
  expect(await countNotes(db)).toBe(0)
  await writeElsewhere(file, 'insert into note values (1)')
  expect(await countNotes(db)).toBe(1)
  await plainApp(`sqlite:${file}`).db.sql`insert into note values (2)`.run()
  expect(await db.transaction(() => countNotes(db))).toBe(2)
  await expect(db.sql`delete from note`.run()).rejects.toMatchObject({ code: 'statement_failed' })
})

// Without its lock, an older SQLite in another program removes the log that the writer still uses.
if (existsSync('/proc/locks'))
  test('a readOnly connection leaves the lock of one that writes to the same SQLite file', async () => {
    const file = await notesFile()
    const isLocked = () => readFileSync('/proc/locks', 'utf8').includes(`:${statSync(file).ino} `)
    await plainApp(`sqlite:${file}`).db.sql`insert into note values (1)`.run()
    expect(isLocked()).toBe(true)
    expect(await countNotes(plainApp({ url: `sqlite:${file}`, readOnly: true }).db)).toBe(1)
    expect(isLocked()).toBe(true)
  })
