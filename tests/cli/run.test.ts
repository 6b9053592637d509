// @module-tag slow
import { expect, test } from 'vitest'
import { project } from '../support/cli.ts'

const FILES = {
  'app.ts': `import { createApp, service } from 'purlin'
    export const Line = service('line', { create: () => setInterval(() => {}, 1000), dispose: clearInterval })
    export default createApp({})`,
  'tasks/seed.ts': `import app, { Line } from '../app.ts'
    const words: string[] = process.argv.slice(2)
    await Line.get(app)
    console.log(JSON.stringify(words))
    process.exitCode = 3`,
  'fails.ts': `import { NotFound } from 'purlin'
    setInterval(() => {}, 1000)
    throw new NotFound('No such room.')`,
}

test("it gives a script all that follows its name, closes the script's app, and keeps its exit code", async () => {
  const words = ['--count', '20', '--help', '--', 'two words']
  expect(await project(FILES).purlin(['run', 'tasks/seed.ts', ...words])).toMatchObject({
    code: 3,
    output: `${JSON.stringify(words)}\n`,
  })
})

test('a script that fails ends at once, and is told where', async () => {
  expect(await project(FILES).purlin(['run', 'fails.ts'])).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/No such room.*fails.ts:3/s),
  })
})

test.each([
  [[], 1, 'needs FILE'],
  [['tasks'], 1, 'There is no file tasks.'],
  [['--help'], 0, 'Usage: purlin run FILE [ARGS...]'],
])('with %j it explains itself', async (words, code, text) => {
  expect(await project(FILES).purlin(['run', ...words])).toMatchObject({ code, output: expect.stringContaining(text) })
})
