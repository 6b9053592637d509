import { once } from 'node:events'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import type { App } from 'purlin'
import { Check } from '../app/models/monitor.ts'

/** What the demo's checks aim at, by their names. The stock service is always down. */
export function targetsAt(port: number) {
  return [
    { name: 'Kite shop', kind: 'http', target: `http://127.0.0.1:${port}/shop`, expected: 'Kites' },
    { name: 'Stock service', kind: 'http', target: `http://127.0.0.1:${port}/stock` },
    { name: 'Label printer', kind: 'tcp', target: `127.0.0.1:${port}` },
    { name: 'Database', kind: 'sql', target: 'select count(*) from desk' },
  ] as const
}

/** Starts a server of the demo's own on loopback and points the checks at it. Gives what stops it. */
export async function serveTargets(app: App): Promise<() => unknown> {
  const server = createServer((request, response) =>
    response.writeHead(request.url === '/stock' ? 503 : 200).end('Kites'),
  )
  await once(server.listen(0, '127.0.0.1').unref(), 'listening')
  for (const { name, target } of targetsAt((server.address() as AddressInfo).port))
    await app.db(Check).where({ name }).updateMany({ target })
  return () => server.close().closeAllConnections()
}
