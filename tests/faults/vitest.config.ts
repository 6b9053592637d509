import { defineConfig } from 'vitest/config'
import usual from '../../vitest.config.ts'

// These start, stop and kill servers and take minutes, so they are not part of "npm test".
export default defineConfig({
  ...usual,
  test: {
    ...usual.test,
    include: ['tests/faults/*.trial.ts'],
    fileParallelism: false,
    isolate: true,
    maxWorkers: 1,
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
})
