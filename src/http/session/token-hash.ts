import { createHash } from 'node:crypto'

/** What a store keeps in place of a session's id, so that a leaked backup opens none. */
export function hashToken(token: string): string {
  return createHash('sha256').update(token).digest('hex')
}
