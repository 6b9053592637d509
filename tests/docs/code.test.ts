import { symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { project, ROOT, run } from '../support/cli.ts'
import { modulesOf } from './modules.ts'
import { MANUAL } from './pages.ts'

/** A `return` outside a function, as in an excerpt from a handler. */
const ALLOWED = /TS1108/
const MISTAKE = { language: 'ts', line: 5, text: "await ctx.db(Ticket).where({ titel: 'x' }).all()" }

test("the manual's TypeScript compiles", { tags: ['slow'], timeout: 300_000 }, async () => {
  const modules = [...['README.md', ...MANUAL].map((page) => modulesOf(page)), modulesOf('mistake.md', [MISTAKE])]
  const { folder, write } = project(Object.assign({}, ...modules))
  const compilerOptions = {
    verbatimModuleSyntax: false,
    rewriteRelativeImportExtensions: false,
    allowImportingTsExtensions: true,
  }
  write(
    'tsconfig.json',
    JSON.stringify({
      extends: join(ROOT, 'tsconfig.json'),
      compilerOptions,
      include: ['.', join(ROOT, 'src/**/*.d.ts')],
    }),
  )
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'))

  const { output } = await run(join(ROOT, 'node_modules/.bin/tsc'), ['--pretty', 'false'], { cwd: folder })
  const errors = output.split('\n').filter((line) => /^\S/.test(line) && !ALLOWED.test(line))
  expect(errors).toEqual([expect.stringMatching(/^mistake\.5\.tsx\(5,.*titel/)])
})
