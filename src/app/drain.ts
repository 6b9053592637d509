import type { Socket } from 'node:net'
import type { FastifyInstance } from 'fastify'

const SWEEP_MS = 20
/** Shorter than the ten seconds after which Docker kills a process, so that modules and the database still close. */
const GRACE_MS = 8000

/**
 * Lets `close()` end once the requests under way have been answered. By itself, Node would go on waiting for their
 * kept-alive connections, for the spare ones that browsers open, and for a stream that never ends.
 */
export function drainOnClose(fastify: FastifyInstance): void {
  const { server } = fastify
  const sockets = new Set<Socket>()
  server.on('connection', (socket: Socket) => {
    sockets.add(socket.once('close', () => sockets.delete(socket)))
  })
  fastify.addHook('preClose', async () => {
    if (!server.listening) return
    const sweep = setInterval(() => {
      server.closeIdleConnections()
      for (const socket of sockets) if (socket.bytesRead === 0) socket.destroy()
    }, SWEEP_MS)
    const deadline = setTimeout(() => server.closeAllConnections(), GRACE_MS)
    server.once('close', () => {
      clearInterval(sweep)
      clearTimeout(deadline)
    })
  })
}
