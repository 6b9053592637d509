import { existsSync, readFileSync } from 'node:fs'

const ENTRY_POINT = /\bfrom ['"]purlin(?:\/(admin|api|auth|contact|content|devtools|reports|templates|ui))?['"]/g

/**
 * Imports the parts of Purlin that app.ts names, before the TypeScript loader is registered. Through it, each of their
 * files would make a trip to another thread, which costs a start 0.4 s and 25 MB.
 */
export async function preload(): Promise<void> {
  const source = existsSync('app.ts') ? readFileSync('app.ts', 'utf8') : ''
  await Promise.all([...source.matchAll(ENTRY_POINT)].map(([, entry = 'index']) => import(`../${entry}.js`)))
}
