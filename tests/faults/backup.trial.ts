import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { project } from '../support/cli.ts'
import { allFiled, deployLedger, expectWhole, startLoad } from './load.ts'

test('a backup made under load is one whole moment, from which the app starts', async () => {
  const { open, purlin, folder } = await deployLedger()
  const load = startLoad(await open().listen())
  await load.goesOn()
  const before = [...load.acknowledged]
  const { code, stdout, stderr } = await purlin('db', 'backup', 'backups/')
  await load.goesOn()
  await load.stop()
  expect([code, stderr, load.statuses]).toEqual([0, '', new Set([201])])

  const file = stdout.trim()
  expect(readdirSync(join(folder, 'backups'))).toEqual([expect.stringMatching(/^app-\d{8}T\d{6}Z\.db$/)])
  expect(statSync(file).mode & 0o777).toBe(0o600)
  const restored = open({ database: `sqlite:${file}` })
  await expectWhole(restored, before)
  await restored.listen()
  await allFiled(restored)
})

test('a backup replaces no file, and leaves nothing behind when it fails', async () => {
  const { folder, purlin } = project({
    'app.ts': "import { createApp } from 'purlin'\nexport default createApp()",
    'kept.db': 'Kept',
  })
  writeFileSync(join(folder, 'broken.db'), 'Not a database. '.repeat(100))
  const refusal = async (DATABASE_URL, path) => {
    const { code, stderr } = await purlin(['db', 'backup', path], { env: { DATABASE_URL } })
    expect(code).toBe(1)
    return stderr
  }
  const before = readdirSync(folder)
  expect(await refusal('sqlite:broken.db', 'kept.db')).toContain('kept.db exists already')
  expect(await refusal('sqlite:broken.db', 'broken.db-wal')).toContain('The database itself needs the name')
  expect(await refusal('sqlite:broken.db', 'copy.db')).toContain('not a database')
  expect(await refusal('sqlite:missing.db', 'copy.db')).toContain('There is no database at')
  expect(await refusal('postgres://127.0.0.1/unused', 'copy.db')).toContain('pg_dump')
  expect(readdirSync(folder)).toEqual(before)
  expect(readFileSync(join(folder, 'kept.db'), 'utf8')).toBe('Kept')
})
