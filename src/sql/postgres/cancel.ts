import type pg from 'pg'

/** The parts of pg that its types leave out. */
interface Backend {
  readonly processID: number
  readonly secretKey: number
}
interface Cancelling extends pg.Connection {
  connect(port: number | string, host?: string): void
  cancel(processID: number, secretKey: number): void
}

const PATIENCE_MS = 5000

/** Asks the server to stop what a connection is running, which hanging up would not. It takes no place in the pool. */
export function cancel({ Connection }: typeof pg, client: pg.PoolClient): void {
  const { host, port, processID, secretKey } = client as pg.PoolClient & pg.Client & Backend
  const connection = new Connection() as Cancelling
  connection.on('error', () => undefined).on('connect', () => connection.cancel(processID, secretKey))
  if (host.startsWith('/')) connection.connect(`${host}/.s.PGSQL.${port}`)
  else connection.connect(port, host)
  const timer = setTimeout(() => connection.stream.destroy(), PATIENCE_MS).unref()
  connection.on('end', () => clearTimeout(timer))
}
