import { createHash } from 'node:crypto'

/** PostgreSQL silently cuts a name at 63 bytes, and MySQL refuses one past 64 characters. */
export const LONGEST_NAME = 63

const SUFFIXES = { unique: 'key', index: 'idx', foreignKey: 'fkey', primaryKey: 'pkey' }

/** The name of an index or constraint, from its table (prefix included) and its columns. */
export function constraintName(sort: keyof typeof SUFFIXES, table: string, columns: readonly string[]): string {
  // "a_b" + "c" and "a" + "b_c" read the same, so a hash of the parts keeps their names apart.
  const hash = createHash('sha256')
    .update(JSON.stringify([table, columns]))
    .digest('hex')
  const words = [table, ...columns].join('_').replace(/\W/g, '')
  return `${words.slice(0, LONGEST_NAME - 12)}_${hash.slice(0, 6)}_${SUFFIXES[sort]}`
}
