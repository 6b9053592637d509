import type { Socket } from 'node:net'
import type pg from 'pg'
import { isUnanswered, Watchdog } from '../watchdog.ts'

function socketOf(client: pg.ClientBase): Socket {
  return (client as unknown as { connection: { stream: Socket } }).connection.stream
}

export function watchPool({ Client }: typeof pg, pool: pg.Pool, config: pg.PoolConfig, patience: number): Watchdog {
  const watchdog = new Watchdog(patience, {
    isInUse: () => pool.idleCount < pool.totalCount,
    async answers() {
      const client = new Client(config).on('error', () => undefined)
      try {
        await client.connect()
        await client.end()
        return true
      } catch (error) {
        socketOf(client).destroy()
        return !isUnanswered(error) && (error as Error).message !== 'timeout expired'
      }
    },
  })
  pool.on('connect', (client) => watchdog.watch(socketOf(client)))
  return watchdog
}
