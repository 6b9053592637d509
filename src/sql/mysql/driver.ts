import { connect, isIP, type Socket } from 'node:net'
import type { PoolConnection, PoolOptions } from 'mysql2'
import { PurlinError } from '../../core/errors.ts'
import { failure, hasCode } from '../database-error.ts'
import type { Driver } from '../driver.ts'
import { Outline } from '../outline.ts'
import { KEEP_ALIVE_MS, serverAddress, tlsOptions } from '../server.ts'
import { type ConnectionSettings, invalidConnection } from '../settings.ts'
import { connectionFailure } from './errors.ts'
import { grammar } from './grammar.ts'
import { Session } from './session.ts'
import { watchPool } from './watch.ts'

/** For an IP address, mysql2 tells TLS no name, and the certificate would be checked against "localhost". */
function socketNamed(host: string, port = 3306): Socket {
  return Object.assign(connect({ host, port, noDelay: true, keepAlive: true, keepAliveInitialDelay: KEEP_ALIVE_MS }), {
    _host: host,
  })
}

/** Sets that mysql2 lists, but that it or the server cannot use for a connection's text. */
const UNSPOKEN = /^(?:armscii8|binary|dec8|eucjpms|geostd8|keybcs2|swe7|ucs2|utf16|utf16le|utf32)$/

function charsetOf({ name, charset = 'utf8mb4' }: ConnectionSettings, known: object): string {
  // To these servers, "utf8" is a set without emoji.
  const spelt = charset.toLowerCase().replace(/^utf-?8$/, 'utf8mb4')
  const isKnown = spelt.toUpperCase() in known && !spelt.includes('_')
  if (isKnown && !UNSPOKEN.test(spelt)) return spelt
  const problem = `has the ${isKnown ? 'unusable' : 'unknown'} charset "${charset}".`
  throw invalidConnection(name, problem, 'Name one such as utf8mb4 or latin1.')
}

function poolOptions(settings: ConnectionSettings, charset: string): PoolOptions {
  const tls = tlsOptions(settings)
  const address = serverAddress(settings)
  return {
    ...address,
    ...(tls && !settings.socket && isIP(address.host) && { stream: () => socketNamed(address.host, address.port) }),
    socketPath: settings.socket,
    // Without verifyIdentity, mysql2 accepts a certificate that was issued for any other host.
    ssl: tls && { ...tls, verifyIdentity: tls.rejectUnauthorized },
    charset,
    connectionLimit: settings.poolSize,
    connectTimeout: settings.connectTimeoutMs,
    keepAliveInitialDelay: KEEP_ALIVE_MS,
    // The server allows 16,382 prepared statements for all of its clients together.
    maxPreparedStatements: 100,
    flags: ['-LOCAL_FILES'],
    rowsAsArray: true,
    dateStrings: true,
    jsonStrings: true,
    supportBigNumbers: true,
  }
}

export async function openMysql(settings: ConnectionSettings): Promise<Driver> {
  const { default: mysql2 } = await import('mysql2')
  const charset = charsetOf(settings, mysql2.Charsets)
  const options = poolOptions(settings, charset)
  const pool = mysql2.createPool(options)
  const watchdog = watchPool(mysql2, pool, options, settings.connectTimeoutMs)
  const streaming = new Set<Session>()
  const sessions = new WeakMap<PoolConnection, Session>()

  /** The pool itself would let a caller wait for ever. */
  function takeConnection(): Promise<PoolConnection> {
    return new Promise((resolve, reject) => {
      let gaveUp = false
      // Slightly later than the driver's own time-out, whose error says more when the server is the cause.
      const timer = setTimeout(() => {
        gaveUp = true
        reject(failure('timeout', `all ${settings.poolSize} connections stayed in use`))
      }, settings.connectTimeoutMs + 100)
      pool.getConnection((error, connection) => {
        clearTimeout(timer)
        if (error) reject(connectionFailure(error))
        else if (gaveUp) connection.release()
        else resolve(connection)
      })
    })
  }

  async function lease(): Promise<Session> {
    const connection = await takeConnection()
    const known = sessions.get(connection)
    if (known) return known
    // The pool listens for a connection's first error only, and a second would end the process.
    connection.on('error', () => undefined)
    const session = new Session(connection)
    try {
      await session.setUp({ ...settings, charset })
    } catch (error) {
      session.release(true)
      throw failure('connection_failed', error)
    }
    sessions.set(connection, session)
    return session
  }

  return {
    lease,

    async run(statement) {
      const session = await lease()
      const result = await session.run(statement).catch((error: unknown) => {
        // A procedure or a block that failed halfway may have left its transaction open.
        session.release(
          hasCode(error, 'connection_lost') ||
            /^(?:call|begin)$/.test(new Outline(statement.text, grammar.quoting).verb),
        )
        throw error
      })
      session.release(result.inTransaction === true)
      if (!result.inTransaction) return result
      throw new PurlinError('invalid_sql', 'A statement left a transaction open, which has been rolled back.', {
        fix: 'Use db.transaction().',
      })
    },

    async *stream(statement, size) {
      const session = await lease()
      let finished = false
      streaming.add(session)
      try {
        yield* session.stream(statement, size)
        finished = true
      } finally {
        streaming.delete(session)
        // The protocol has no way to stop a result halfway, other than to hang up.
        session.release(!finished)
      }
    },

    close() {
      for (const session of streaming) session.hangUp()
      return new Promise((resolve) => pool.end(() => resolve(watchdog.stop())))
    },
  }
}
