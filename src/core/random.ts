import { randomBytes } from 'node:crypto'

/** An unguessable, URL-safe string. */
export function randomToken(bytes = 32): string {
  return randomBytes(bytes).toString('base64url')
}
