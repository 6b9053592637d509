import { expect, test } from 'vitest'
import { project, ROOT, run } from '../support/cli.ts'

const GREET = `import type { Options } from './options.ts'
/** Greets. */
export declare function greet(options: Options): string`

test('the check of the public surface notices what a program could, and nothing else', async () => {
  const { folder, write } = project({
    'package.json': '{ "name": "p", "exports": { ".": "./dist/index.js" } }',
    'dist/index.d.ts': "export { greet } from './greet.ts'",
    'dist/greet.d.ts': GREET,
    'dist/options.d.ts': 'export declare class Options {\n  loud?: boolean\n}',
  })
  const check = (...flags) => run(process.execPath, [`${ROOT}/scripts/surface.js`, ...flags], { cwd: folder })
  const failure = (text) => ({ code: 1, stdout: expect.stringContaining(text) })
  await check('--write')

  write('dist/options.d.ts', 'export declare class Options {\n  /** Why. */\n  loud?: boolean\n  protected x: any\n}')
  expect(await check()).toMatchObject({ code: 0 })
  write('dist/options.d.ts', 'export declare class Options {\n  loud: boolean\n}')
  expect(await check()).toMatchObject(failure('+  loud: boolean'))
  write('dist/options.d.ts', 'export declare class Options {\n  loud?: any\n}')
  expect(await check('--write')).toMatchObject(failure('Options has "any"'))
  write('dist/greet.d.ts', GREET.replace('/** Greets. */', ''))
  expect(await check()).toMatchObject(failure('greet has no doc comment'))
})
