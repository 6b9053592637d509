import { isIP } from 'node:net'

export function isLoopback({ hostname }: Pick<URL, 'hostname'>): boolean {
  return /^(?:localhost|127(?:\.\d+){3}|\[?::1\]?)$/.test(hostname)
}

/** Options for `tls.connect`, which by itself does not tell the server the name that it is called by (SNI). */
export function tlsTarget({ hostname }: URL): { host: string; servername?: string } {
  const host = hostname.replace(/^\[|\]$/g, '')
  return isIP(host) ? { host } : { host, servername: host }
}
