import { createHash } from 'node:crypto'

/** What is stored in place of a session's id or another key, so that a leaked backup opens nothing. */
export function hashToken(token: string): string {
  return createHash('sha256').update(token).digest('hex')
}
