import { isIP } from 'node:net'
import { resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import type { Environment } from '../core/environment.ts'
import { PurlinError } from '../core/errors.ts'
import { positiveOption } from '../core/options.ts'
import { canonicalZone } from '../core/time-zone.ts'

const DEFAULT_PORT = 3000
/** Node's own default, which Fastify switches off. Without one, a client could trickle a body in for ever. */
const DEFAULT_REQUEST_TIMEOUT = 300
const NAMED_RANGES = ['loopback', 'linklocal', 'uniquelocal']

/** A path or a `file:` URL as an absolute path. */
export function folderPath(folder: string | URL, from = '.'): string {
  return resolve(from, folder instanceof URL || folder.startsWith('file:') ? fileURLToPath(folder) : folder)
}

export function isOrigin(value: string): boolean {
  const url = URL.canParse(value) ? new URL(value) : undefined
  return url !== undefined && /^https?:$/.test(url.protocol) && url.href === `${url.origin}/`
}

export function originSetting(name: string, value: string): string {
  if (isOrigin(value)) return new URL(value).origin
  throw new PurlinError('invalid_setting', `${name} must be a scheme and a host with no path, but is "${value}".`, {
    fix: 'Write it like https://example.com.',
  })
}

/** With no slash at its end. The path's letters are those that need no escaping in markup, a header or a cookie. */
export function publicUrlSetting(value: string): string {
  const url = URL.canParse(value) ? new URL(value) : undefined
  const isPlain = url && /^https?:$/.test(url.protocol) && url.href === url.origin + url.pathname
  if (isPlain && /^(?:\/[\w.~-]+)*\/?$/.test(url.pathname)) return url.href.replace(/\/$/, '')
  throw new PurlinError(
    'invalid_setting',
    `PUBLIC_URL must be a scheme and a host, and at most a path, but is "${value}".`,
    {
      fix: 'Write it like https://example.com or https://example.com/shop. A path may have ASCII letters, digits and . _ ~ -',
    },
  )
}

export function portSetting({ PORT }: Environment): number {
  if (!PORT) return DEFAULT_PORT
  if (/^\d{1,5}$/.test(PORT) && Number(PORT) <= 65_535) return Number(PORT)
  throw new PurlinError('invalid_setting', `PORT cannot be "${PORT}".`, { fix: 'Give a number from 0 to 65535.' })
}

export function requestTimeoutSetting(seconds = DEFAULT_REQUEST_TIMEOUT): number {
  return positiveOption('requestTimeout', seconds)
}

export function proxySetting(given: boolean | readonly string[] | undefined, env: Environment): boolean | string[] {
  const text = String(given ?? env.TRUST_PROXY ?? '').toLowerCase()
  if (text === '' || text === 'false' || text === 'true') return text === 'true'
  const proxies = text.split(/[\s,]+/).filter(Boolean)
  const unknown = proxies.find((proxy) => !NAMED_RANGES.includes(proxy) && !isAddressRange(proxy))
  if (unknown === undefined) return proxies
  throw new PurlinError(
    'invalid_setting',
    `TRUST_PROXY cannot hold "${unknown}", which is not an address or a range.`,
    {
      fix: 'List the addresses of your proxies, such as "loopback" or "10.0.0.0/8".',
    },
  )
}

function isAddressRange(text: string): boolean {
  const [, address = '', bits = '1'] = text.match(/^([^/]+)(?:\/(\d+))?$/) ?? []
  const version = isIP(address)
  return version !== 0 && Number(bits) > 0 && Number(bits) <= (version === 4 ? 32 : 128)
}

export function sessionCookieSetting(name: string): string {
  if (/^[\w!#$%&'*+.^`|~-]+$/.test(name)) return name
  throw new PurlinError('invalid_setting', `sessions.cookie cannot be "${name}".`, {
    fix: 'Use ASCII letters, digits, hyphens and underscores.',
  })
}

export function timeZoneSetting(name: string): string {
  const zone = canonicalZone(name)
  if (zone) return zone
  throw new PurlinError('invalid_setting', `The timeZone "${name}" is not known.`, {
    fix: 'Name one like Europe/Berlin.',
  })
}
