import type { Redis } from 'ioredis'
import { PurlinError } from '../../core/errors.ts'
import { optionalPackage } from '../../core/optional-package.ts'
import type { RedisSettings } from './settings.ts'
import { tlsOptionsOf } from './tls.ts'

const refusals = new WeakSet<object>()

export function loadIoredis(): Promise<{ Redis: typeof Redis }> {
  return optionalPackage('ioredis', 'REDIS_URL', () => import('ioredis'))
}

function fixFor(failure: string, tls: RedisSettings['tls']): string {
  if (/\bOOM\b/.test(failure)) return 'Raise its maxmemory.'
  if (/SELF_SIGNED|UNABLE_TO_(?:VERIFY|GET_ISSUER)/.test(failure))
    return "Add ?tlsCa= and the PEM file of the server's authority to REDIS_URL."
  // A server that wants a certificate may hang up before its reason has been read.
  if (tls && !tls.cert && /CERTIFICATE_REQUIRED|ECONNRESET|EPIPE/.test(failure))
    return 'If it asks its clients for a certificate, add tlsCert and tlsKey to REDIS_URL.'
  return 'Check that it runs, and that REDIS_URL is right.'
}

export function unavailable({ address, tls }: RedisSettings, cause: unknown): PurlinError {
  const { name, message, code } = cause as NodeJS.ErrnoException
  const reason = String(message || code).replace(/\.$/, '')
  // Not kept as the cause: an error of ioredis carries its command's arguments, a password among them.
  const error = new PurlinError('redis_unavailable', `Redis at ${address} cannot be used: ${reason}.`, {
    status: 503,
    fix: fixFor(`${code} ${message}`, tls),
  })
  if (name === 'ReplyError') refusals.add(error)
  return error
}

/** Whether Redis answered that it would not do it. After any other failure, it may have done it. */
export function wasRefused(error: unknown): boolean {
  return refusals.has(error as object)
}

export function isUnavailable(error: unknown): boolean {
  return error instanceof PurlinError && error.code === 'redis_unavailable'
}

export class NoAnswer extends Error {}

export function inTime<T>({ timeout }: RedisSettings, work: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const giveUp = () => reject(new NoAnswer(`it did not answer within ${timeout} s`))
    // If it is this process that was busy, the answer is waiting, and is read before an immediate runs.
    const timer = setTimeout(() => setImmediate(giveUp), timeout * 1000)
    work.then(resolve, reject).finally(() => clearTimeout(timer))
  })
}

/** A client for one connection. By itself, ioredis would hold commands back, and send them again after a reconnect. */
export async function openClient(settings: RedisSettings): Promise<Redis> {
  const { Redis } = await loadIoredis()
  const tls = tlsOptionsOf(settings)
  const client = new Redis(settings.url, {
    ...(tls && { tls }),
    // `inTime` keeps the time, which may be longer than the ten seconds of ioredis.
    connectTimeout: 0,
    lazyConnect: true,
    enableOfflineQueue: false,
    maxRetriesPerRequest: null,
    retryStrategy: () => null,
    disconnectTimeout: 0,
  })
  // `connect()` says only that the connection closed, and takes a database number that was refused for success.
  const refused = new Promise<never>((_, reject) => client.on('error', reject))
  try {
    await inTime(settings, Promise.race([refused, client.connect()]))
    return client
  } catch (error) {
    client.disconnect()
    throw unavailable(settings, error)
  }
}
