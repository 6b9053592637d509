type Refuse = (problem: string, fix?: string) => Error

export interface UrlParts {
  readonly scheme: string
  /** What follows the scheme, without parameters. */
  readonly location: string
  /** Under the names of Purlin's options. */
  readonly parameters: readonly (readonly [string, string])[]
}

export const ENCODE_PASSWORD = 'Percent-encode any @ : / ? # or % in the password.'

// Hosting services hand out URLs in the words of other clients.
const OTHER_NAMES = new Map([
  ['sslmode', 'tls'],
  ['ssl-mode', 'tls'],
  ['ssl', 'tls'],
  ['sslrootcert', 'tlsCa'],
  ['sslcert', 'tlsCert'],
  ['sslkey', 'tlsKey'],
  ['host', 'socket'],
  ['pgbouncer', 'pooler'],
  ['connect_timeout', 'connectTimeout'],
])
const TLS_MODES = [
  [/^(?:disabled?|allow|prefer(?:red)?|false)$/i, 'off'],
  [/^required?$/i, 'unverified'],
  [/^(?:verify[-_](?:ca|full|identity)|true)$/i, 'verify'],
] as const

/** Takes a connection's URL apart. No error shows any of it, because it may hold a password. */
export function splitUrl(url: unknown, refuse: Refuse): UrlParts {
  const text = typeof url === 'string' ? url.trim() : ''
  const [, scheme, location, query] = /^([a-z][a-z\d+]+):([^?]+)(?:\?(.*))?$/i.exec(text) ?? []
  if (!scheme || !location) {
    throw refuse('has no usable URL.', 'Give one like sqlite:data/app.db or postgres://localhost/app.')
  }
  // The tail of such a password would be taken for a database or an option, and quoted in an error.
  if (/^\/\/[^/?#]*:[^/?#]*[/?#].*@/.test(text.slice(scheme.length + 1))) {
    throw refuse('has a URL that cannot be read.', ENCODE_PASSWORD)
  }
  const given = new URLSearchParams(query)
  const parameters = [...given].map(([key, value]): [string, string] => {
    if (key === 'sslrootcert' && value === 'system') return ['tls', 'verify']
    const name = OTHER_NAMES.get(key) ?? key
    if (name !== 'tls' || key === 'tls') return [name, value]
    const mode = TLS_MODES.find(([spellings]) => spellings.test(value))?.[1] ?? value
    // For libpq, "require" verifies as soon as it has an authority to verify against.
    return [name, mode === 'unverified' && given.has('sslrootcert') ? 'verify' : mode]
  })
  return { scheme: scheme.toLowerCase(), location, parameters }
}
