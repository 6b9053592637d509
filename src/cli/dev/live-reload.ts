import { PassThrough } from 'node:stream'
import { defineModule, type Module } from '../../app/module.ts'
import { randomToken } from '../../core/random.ts'
import { Script } from '../../view/built-ins.ts'

/** Makes open pages reload when they hear that another process than theirs is answering. */
export function liveReload(): { module: Module; hangUp(): void } {
  const run = randomToken(6)
  const listeners = new Set<PassThrough>()

  const module = defineModule({
    name: 'purlin-reload',
    files: { '/_purlin/dev': new URL('../../../assets/dev', import.meta.url) },
    head: () => Script({ src: `/_purlin/dev/reload.js?run=${run}` }),
    // Straight on Fastify, so that no filter of the app can turn it away.
    fastify: (server) =>
      server.get('/_purlin/dev/run', (_request, reply) => {
        const stream = new PassThrough()
        listeners.add(stream.once('close', () => listeners.delete(stream)))
        stream.write(`data: ${run}\n\n`)
        return reply.type('text/event-stream').header('connection', 'close').send(stream)
      }),
  })
  return {
    module,
    hangUp() {
      for (const stream of listeners) stream.end()
    },
  }
}
