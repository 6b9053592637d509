import { defineConfig } from 'vitest/config'

// These install from the npm registry and take minutes, so they are not part of "npm test".
export default defineConfig({
  test: {
    include: ['tests/install/*.trial.ts'],
    reporters: ['default', './tests/support/summary.ts'],
    testTimeout: 900_000,
  },
})
