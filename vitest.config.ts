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
    testTimeout: 60_000,
    hookTimeout: 60_000,
    expect: { poll: { timeout: 20_000 } },
  },
})
