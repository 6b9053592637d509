import { expect, test } from 'vitest'
import { project, ROOT, run } from '../support/cli.ts'

test.each([
  [
    { 'src/sql/a.ts': "import type {\n  B,\n} from '../model/b.ts'" },
    'sql/a.ts imports model/b.ts, from a higher floor.',
  ],
  [{ 'src/sql/a.ts': "await import('../fields/b.ts')", 'src/fields/b.ts': "export * from '../sql/a.ts'" }, 'circle'],
  [{ 'src/model/a.ts': "import { b } from '../sql/mysql/b.ts'" }, 'reaches into sql/mysql/'],
  [{ 'src/modules/auth/a.ts': "import { b } from 'purlin'" }, 'imports the entry point'],
  [{ 'src/misc/a.ts': '' }, 'has no floor'],
])('the check of the import floors fails on %j', async (files, reason) => {
  const result = await run(process.execPath, [`${ROOT}/scripts/check-floors.js`], { cwd: project(files).folder })
  expect(result).toMatchObject({ code: 1, stdout: expect.stringContaining(reason) })
})
