import { resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import type { Environment } from '../core/environment.ts'
import { PurlinError } from '../core/errors.ts'

const DEFAULT_PORT = 3000

/** A path or a `file:` URL as an absolute path. */
export function folderPath(folder: string | URL, from = '.'): string {
  return resolve(from, folder instanceof URL || folder.startsWith('file:') ? fileURLToPath(folder) : folder)
}

export function originSetting(name: string, value: string): string {
  const url = URL.canParse(value) ? new URL(value) : undefined
  if (url && /^https?:$/.test(url.protocol) && url.href === `${url.origin}/`) return url.origin
  throw new PurlinError('bad_setting', `${name} must be a scheme and a host with no path, but is "${value}".`, {
    fix: 'Write it like https://example.com.',
  })
}

export function portSetting({ PORT }: Environment): number {
  if (!PORT) return DEFAULT_PORT
  if (/^\d{1,5}$/.test(PORT) && Number(PORT) <= 65_535) return Number(PORT)
  throw new PurlinError('bad_setting', `PORT cannot be "${PORT}".`, { fix: 'Give a number from 0 to 65535.' })
}

export function proxySetting({ TRUST_PROXY }: Environment): boolean | string[] {
  if (!TRUST_PROXY || TRUST_PROXY === 'false') return false
  if (/^\d+$/.test(TRUST_PROXY)) {
    throw new PurlinError(
      'bad_setting',
      `TRUST_PROXY cannot be "${TRUST_PROXY}": a count does not say whom to trust.`,
      {
        fix: 'List the addresses of your proxies, such as "loopback" or "10.0.0.0/8".',
      },
    )
  }
  return TRUST_PROXY === 'true' || TRUST_PROXY.split(',').map((address) => address.trim())
}

export function positiveSetting(name: string, value: number): number {
  if (typeof value === 'number' && value > 0 && Number.isFinite(value)) return value
  throw new PurlinError('bad_setting', `${name} cannot be ${String(value)}.`, { fix: 'Give a number above zero.' })
}
