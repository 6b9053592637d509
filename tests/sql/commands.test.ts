// @module-tag slow
import { chmodSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { BIN, project, run } from '../support/cli.ts'
import { findProgram } from '../support/programs.ts'

const APP = `import { createApp, field, model } from 'purlin'
export default createApp({ models: [model('orderLine', { at: field.instant() })] })`
const CREATE = 'create table order_line (id integer primary key, at datetime)'

test.skipIf(!findProgram('sqlite3'))('purlin db runs sqlite3 on a new file, and ends as it does', async () => {
  const { purlin } = project({ 'app.ts': APP })
  const { code, stdout, stderr } = await purlin(['db'], { input: `${CREATE};\n.tables\nselect colour;\n` })
  expect({ code, stdout }).toEqual({ code: 1, stdout: 'order_line\n' })
  expect(stderr).toContain('no such column: colour')
})

test('purlin db keeps passwords off the command line, and names a missing program', async () => {
  const spy = '#!/bin/sh\necho "arguments: $*"\necho "password: $PGPASSWORD$MYSQL_PWD"'
  const { purlin, folder } = project({
    'app.ts': APP,
    'config/database.json': JSON.stringify({ a: 'postgres://ann:hunter%402@h/d', b: 'mysql://ann:hunter%402@h/d' }),
    'bin/psql': spy,
    'bin/mysql': spy,
  })
  for (const program of ['psql', 'mysql']) chmodSync(join(folder, 'bin', program), 0o755)
  const open = (name) => purlin(['db', '--connection', name], { env: { PATH: join(folder, 'bin') } })
  const [missing, ...opened] = await Promise.all(['main', 'a', 'b'].map(open))
  for (const { stdout } of opened) expect(stdout).toMatch(/^arguments: (?!.*hunter).*\npassword: hunter@2\n$/)
  expect(missing).toMatchObject({ code: 1, stderr: expect.stringContaining('needs the program sqlite3') })
})

test('purlin console runs a script to its end or its first error, and prints an expression', async () => {
  const { purlin } = project({ 'app.ts': APP })
  const input = `await db.sql\`${CREATE}\`.run()
    await db(OrderLine).create({ at: new Date(0) })
    await db(OrderLine).get(9)
    await db(OrderLine).create({ at: new Date(1) })`
  expect(await purlin(['console'], { input })).toMatchObject({ code: 1, stderr: 'There is no such order line.\n' })
  expect(await purlin(['console'], { input: 'db(OrderLine).all();\n' })).toMatchObject({
    code: 0,
    stdout: '[ { id: 1, at: 1970-01-01T00:00:00.000Z } ]\n',
  })
})

// `script` gives the command a terminal. Its options are those of util-linux.
test.skipIf(process.platform !== 'linux' || !findProgram('script'))(
  'purlin console is a REPL in a terminal',
  async () => {
    const { folder } = project({ 'app.ts': APP })
    const create = `await db.sql\`${CREATE}\`.run(); await db(OrderLine).create({ at: new Date(0) })`
    const typist = `(echo '${create}'; until grep -q 'at: 1970\\|Error' screen; do sleep 0.1; done; echo .exit)`
    const command = `touch screen; ${typist} | script -qefc '"${process.execPath}" "${BIN}" console' screen`
    const { code, stdout } = await run('sh', ['-c', command], { cwd: folder })
    expect(stdout).toContain('In scope: app, db, sql, OrderLine.')
    expect(stdout).toContain('{ id: 1, at: 1970-01-01T00:00:00.000Z }')
    expect(code).toBe(0)
  },
)
