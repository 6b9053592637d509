import type { PoolConnection, PoolOptions } from 'mysql2'
import { failure, hasCode } from '../database-error.ts'
import type { Driver } from '../driver.ts'
import { serverAddress, tlsOptions } from '../server.ts'
import type { ConnectionSettings } from '../settings.ts'
import { Session } from './session.ts'

function poolOptions(settings: ConnectionSettings): PoolOptions {
  const tls = tlsOptions(settings)
  return {
    ...serverAddress(settings),
    socketPath: settings.socket,
    // Without verifyIdentity, mysql2 accepts a certificate that was issued for any other host.
    ssl: tls && { ...tls, verifyIdentity: tls.rejectUnauthorized },
    charset: settings.charset ?? 'utf8mb4',
    connectionLimit: settings.poolSize,
    connectTimeout: settings.connectTimeout,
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
  const pool = mysql2.createPool(poolOptions(settings))
  const sessions = new WeakMap<PoolConnection, Session>()

  /** The pool itself would let a caller wait for ever. */
  function takeConnection(): Promise<PoolConnection> {
    return new Promise((resolve, reject) => {
      let gaveUp = false
      // Slightly later than the driver's own time-out, whose error says more when the server is the cause.
      const timer = setTimeout(() => {
        gaveUp = true
        reject(failure('timeout', `all ${settings.poolSize} connections stayed in use`))
      }, settings.connectTimeout + 100)
      pool.getConnection((error, connection) => {
        clearTimeout(timer)
        if (error) reject(failure('connection_failed', error))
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
      await session.setUp(settings)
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
      try {
        const result = await session.run(statement)
        session.release(false)
        return result
      } catch (error) {
        session.release(hasCode(error, 'connection_lost'))
        throw error
      }
    },

    async *stream(statement, size) {
      const session = await lease()
      let finished = false
      try {
        yield* session.stream(statement, size)
        finished = true
      } finally {
        // The protocol has no way to stop a result halfway, other than to hang up.
        session.release(!finished)
      }
    },

    close: () => new Promise((resolve) => pool.end(() => resolve())),
  }
}
