import { readFileSync } from 'node:fs'
import { type ConnectionSettings, invalidConnection } from './settings.ts'
import { ENCODE_PASSWORD } from './url.ts'

/** The silence after which TCP checks that the server still knows a connection. The system would wait two hours. */
export const KEEP_ALIVE_MS = 10_000

export interface ServerAddress {
  readonly host: string
  readonly port: number | undefined
  readonly user: string | undefined
  readonly password: string | undefined
  readonly database: string | undefined
}

/** A URL for a socket may have a user and no host, which the standard parser refuses. */
function withHost(url: string): string {
  return url.replace(/^([^/]*\/\/[^/?]*@)(?=[/:?]|$)(?![^/?]*@)/, '$1localhost')
}

/** The parts of a `scheme://user:password@host:port/database` URL. */
export function serverAddress({ name, scheme, location }: ConnectionSettings): ServerAddress {
  if (!location.startsWith('//')) {
    throw invalidConnection(name, 'has a URL without a server.', `Write it like ${scheme}://localhost/app.`)
  }
  try {
    const { hostname, port, username, password, pathname } = new URL(withHost(`${scheme}:${location}`))
    return {
      host: decodeURIComponent(hostname).replace(/^\[|\]$/g, '') || 'localhost',
      port: Number(port) || undefined,
      user: decodeURIComponent(username) || undefined,
      password: decodeURIComponent(password) || undefined,
      database: decodeURIComponent(pathname.slice(1)) || undefined,
    }
  } catch {
    // The parser's own error would show the URL, password included.
    throw invalidConnection(name, 'has a URL that cannot be read.', ENCODE_PASSWORD)
  }
}

/** The same server's URL with another database in it. */
export function urlOfDatabase({ url }: ConnectionSettings, database: string): string {
  return Object.assign(new URL(withHost(url)), { pathname: `/${database}` }).href
}

export interface TlsOptions {
  readonly rejectUnauthorized: boolean
  readonly ca?: string
  readonly cert?: string
  readonly key?: string
}

/** The connection's TLS settings as `node:tls` takes them, or `undefined` if TLS is off. */
export function tlsOptions({ name, tls, tlsCa, tlsCert, tlsKey }: ConnectionSettings): TlsOptions | undefined {
  if (tls === 'off') return undefined
  const read = (file: string): string => {
    try {
      return readFileSync(file, 'utf8')
    } catch {
      throw invalidConnection(name, `cannot read the TLS file ${file}.`, 'Check its path and its owner.')
    }
  }
  return {
    rejectUnauthorized: tls === 'verify',
    ...(tlsCa && { ca: read(tlsCa) }),
    ...(tlsCert && tlsKey && { cert: read(tlsCert), key: read(tlsKey) }),
  }
}
