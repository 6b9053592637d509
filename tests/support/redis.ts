import { spawn } from 'node:child_process'
import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { createServer } from 'node:net'
import { Redis } from 'ioredis'
import { afterAll, inject, onTestFinished } from 'vitest'
import { temporaryFolder } from './cli.ts'

/** The Redis that answered, or an empty text. */
export const redisUrl = inject('redis')
export const hasRedisServer = inject('redisServer')

export async function withRedis(url, work) {
  const client = new Redis(url)
  try {
    return await work(client)
  } finally {
    client.disconnect()
  }
}

/** Gives a function that makes the variables for a prefix of its own. Its keys go when the test file ends. */
export function scratchPrefixes() {
  const stem = `purlin-test-${randomUUID()}`
  let made = 0
  afterAll(async () => {
    if (made === 0) return
    await withRedis(redisUrl, async (client) => {
      for await (const keys of client.scanStream({ match: `${stem}-*` })) if (keys.length > 0) await client.del(keys)
    })
  })
  return () => ({ REDIS_URL: redisUrl, REDIS_PREFIX: `${stem}-${++made}` })
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address()
  await once(server.close(), 'close')
  return port
}

/** A Redis for one test, to stop, freeze or fill. `options` are those of its command line. */
export async function ownRedis(...options) {
  const [port, folder] = [await freePort(), temporaryFolder()]
  const url = `redis://127.0.0.1:${port}`
  let child
  const server = {
    url,
    async start() {
      child = spawn('redis-server', ['--bind', '127.0.0.1', '--port', port, '--dir', folder, '--save', '', ...options])
      let output = ''
      await new Promise((resolve, reject) => {
        child.stdout.on('data', (text) => {
          output += text
          if (output.includes('Ready to accept connections')) resolve()
        })
        child.once('exit', () => reject(new Error(`Redis did not start:\n${output}`)))
      })
    },
    async kill() {
      if (child.exitCode === null && child.signalCode === null && child.kill('SIGKILL')) await once(child, 'exit')
    },
    freeze: () => child.kill('SIGSTOP'),
    thaw: () => child.kill('SIGCONT'),
    call: (...command) => withRedis(url, (client) => client.call(...command)),
  }
  onTestFinished(server.kill)
  await server.start()
  return server
}
