import type { AddressInfo } from 'node:net'
import type { FastifyInstance } from 'fastify'
import { PurlinError } from '../core/errors.ts'
import type { AppServices } from '../work/app-services.ts'
import { portSetting } from './option-values.ts'

export interface ListenOptions {
  /** Default: `PORT`, or else 3000. With 0, the system picks a free one. */
  readonly port?: number | undefined
  /** Default: `HOST`, or else every address in production and loopback otherwise. */
  readonly host?: string | undefined
}

/** Gives the URL at which this machine can reach the server. */
export async function listen(
  server: FastifyInstance,
  { env, mode }: AppServices,
  options: ListenOptions,
): Promise<string> {
  const { port = portSetting(env), host = env.HOST || (mode === 'production' ? '0.0.0.0' : '127.0.0.1') } = options
  try {
    // For this name Fastify would start a server on each address, and wait for only the first as it closes.
    await server.listen({ port, host: host === 'localhost' ? '127.0.0.1' : host })
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException
    if (code === 'EACCES' || code === 'EADDRNOTAVAIL' || code === 'ENOTFOUND') {
      throw new PurlinError('cannot_listen', `The system does not let the app listen on ${host}, port ${port}.`, {
        fix: code === 'EACCES' ? 'Set PORT to 1024 or above.' : 'Set HOST to an address of this machine.',
        cause,
      })
    }
    if (code !== 'EADDRINUSE') throw cause
    throw new PurlinError('port_in_use', `Another program is already listening on port ${port}.`, {
      fix: 'Stop it, or set PORT to a free one.',
      cause,
    })
  }
  const name = host === '0.0.0.0' || host === '::' ? '127.0.0.1' : host.includes(':') ? `[${host}]` : host
  return `http://${name}:${(server.server.address() as AddressInfo).port}`
}
