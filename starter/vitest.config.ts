import { defineConfig } from 'vitest/config'

// Purlin imports the pages, so it has to go through Vitest's own TypeScript loader too.
export default defineConfig({ test: { server: { deps: { inline: ['purlin'] } }, testTimeout: 30_000 } })
