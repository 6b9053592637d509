import type { Socket } from 'node:net'
import type mysql2 from 'mysql2'
import { isUnanswered, Watchdog } from '../watchdog.ts'

type Library = Pick<typeof mysql2, 'createConnection'>

interface PoolInsides {
  readonly _allConnections: { readonly length: number }
  readonly _freeConnections: { readonly length: number }
}

export function watchPool(
  library: Library,
  pool: mysql2.Pool,
  options: mysql2.PoolOptions,
  patience: number,
): Watchdog {
  const { _allConnections: all, _freeConnections: free } = pool as unknown as PoolInsides
  const watchdog = new Watchdog(patience, {
    isInUse: () => free.length < all.length,
    answers: () =>
      new Promise((resolve) => {
        const connection = library.createConnection(options).on('error', () => undefined)
        connection.connect((error) => {
          if (error) connection.destroy()
          else connection.end()
          resolve(!error || !isUnanswered(error))
        })
      }),
  })
  pool.on('connection', (connection) => watchdog.watch((connection as unknown as { stream: Socket }).stream))
  return watchdog
}
