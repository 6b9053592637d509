import { randomBytes } from 'node:crypto'
import type { Dialect, ScratchDatabase } from './dialect.ts'
import { findDialect } from './dialects.ts'
import { type ConnectionOptions, readSettings } from './settings.ts'

/** Makes an empty database on the server that `beside` names, or a SQLite file. The named one is not touched. */
export function createScratchDatabase(
  beside: string | ConnectionOptions = 'sqlite::memory:',
  { dialects, root = process.cwd() }: { dialects?: readonly Dialect[] | undefined; root?: string } = {},
): Promise<ScratchDatabase> {
  const settings = readSettings('scratch', beside, root)
  return findDialect(settings, dialects).scratch(settings, `purlin_scratch_${randomBytes(8).toString('hex')}`)
}
