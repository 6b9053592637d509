import { spawnSync } from 'node:child_process'
import { expect, test } from 'vitest'

// Each misuse in ./cases is marked as an expected error, which the compiler reports if it does not occur.
test('right code compiles with exact types, and each misuse is a compile error', { tags: ['slow'] }, () => {
  const { status, stdout } = spawnSync('npx', ['tsc', '-p', 'tests/types'], { encoding: 'utf8' })
  expect(stdout).toBe('')
  expect(status).toBe(0)
})
