import type { AppServices } from '../../work/app-services.ts'
import type { SessionRecord, SessionStore } from './store.ts'

const PURPOSE = 'session'

/**
 * Keeps each session in the visitor's own cookie, encrypted. It costs no query, but holds under 3 kB, and a copy of
 * the cookie stays valid until it expires, even after `destroy()`.
 */
export function cookieSessions(): SessionStore {
  return {
    load: open,
    create: seal,
    update(token, changes, app) {
      const record = open(token, app)
      return record && seal({ ...record, ...changes }, app)
    },
    destroy: () => true,
  }
}

function seal({ data, createdAt, expiresAt }: SessionRecord, { keyring }: AppServices): string {
  return keyring.encrypt(PURPOSE, `${createdAt.getTime()} ${expiresAt.getTime()} ${data}`)
}

function open(token: string, { keyring }: AppServices): SessionRecord | undefined {
  const [, created, expires, data] = keyring.decrypt(PURPOSE, token)?.match(/^(\d+) (\d+) (.*)$/s) ?? []
  if (data === undefined) return undefined
  return { data, createdAt: new Date(Number(created)), expiresAt: new Date(Number(expires)) }
}
