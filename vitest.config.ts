import { availableParallelism } from 'node:os'
import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'

const source = fileURLToPath(new URL('./src', import.meta.url))

export default defineConfig({
  oxc: { jsx: { runtime: 'automatic', importSource: 'purlin', development: false } },
  resolve: {
    alias: [
      { find: /^purlin$/, replacement: `${source}/index.ts` },
      { find: /^purlin\/([\w-]+)$/, replacement: `${source}/$1.ts` },
    ],
  },
  test: {
    include: ['tests/**/*.test.{ts,tsx}'],
    globalSetup: ['tests/support/survey.ts'],
    reporters: ['default', './tests/support/summary.ts'],
    tags: [
      { name: 'slow', description: 'Starts a browser, a server or the purlin command. "npm test" leaves it out.' },
    ],
    // Purlin has no global state, so a worker loads it once for all its files. Workers wait for databases, hence one more.
    isolate: false,
    maxWorkers: Math.min(availableParallelism() + 1, 6),
    testTimeout: 60_000,
    hookTimeout: 60_000,
    expect: { poll: { timeout: 20_000 } },
  },
})
