import dns from 'node:dns'
import { setTimeout as sleep } from 'node:timers/promises'
import { defineModule, route } from 'purlin'
import { expect, onTestFinished, test, vi } from 'vitest'
import { appWith, gate, openSocket, textOf } from './support.ts'

test('a request whose headers or body take longer than requestTimeout gets a 408', async () => {
  const routes = [route('/', { csrf: false, post: async (ctx) => ctx.text(await ctx.body.text()) })]
  const url = await (await appWith({ routes, requestTimeout: 0.1005 })).listen({ port: 0 })
  for (const start of ['POST / HTTP/1.1\r\n', 'POST / HTTP/1.1\r\nhost: localhost\r\ncontent-length: 9\r\n\r\nhalf']) {
    const { socket, answer } = await openSocket(url)
    socket.write(start)
    expect(await answer).toMatch(/^HTTP\/1.1 408/)
  }
})

test.each([
  [undefined, 300_000],
  [3600, 3_600_000],
  [1e12, 2 ** 31 - 1],
])('with a requestTimeout of %s, a body has %d ms and the headers a minute', async (requestTimeout, milliseconds) => {
  let server
  await appWith({ requestTimeout, fastify: (fastify) => (server = fastify.server) })
  expect([server.requestTimeout, server.headersTimeout]).toEqual([milliseconds, 60_000])
})

test.each([0, '300', Number.POSITIVE_INFINITY])('a requestTimeout of %j stops the start', async (requestTimeout) => {
  await expect(appWith({ requestTimeout })).rejects.toThrow('requestTimeout cannot be')
})

test.each([
  ['203.0.113.7:5123', '203.0.113.7'],
  ['[2001:db8::1]:5123', '2001:db8::1'],
  ['[2001:db8::1]', '2001:db8::1'],
  ['2001:db8::1:80', '2001:db8::1:80'],
])('a proxy that forwards %s means %s', async (forwarded, ip) => {
  const app = await appWith({ trustProxy: ['loopback'], routes: [route('/', (ctx) => ctx.text(ctx.ip))] })
  expect(await textOf(app.fetch('/', { headers: { 'x-forwarded-for': forwarded } }))).toBe(ip)
})

test('closing waits for the requests under way where localhost has two addresses', async () => {
  const { lookup } = dns
  const both = ['127.0.0.1', '127.0.0.2'].map((address) => ({ address, family: 4 }))
  const spy = vi.spyOn(dns, 'lookup').mockImplementation((host, ...rest) => {
    return host === 'localhost' && rest[0].all ? rest[1](null, both) : lookup(host, ...rest)
  })
  onTestFinished(() => spy.mockRestore())
  const [arrived, held, order] = [gate(), gate(), []]
  let addresses
  async function get() {
    arrived.open()
    await held
    order.push('answered')
    return 'Done'
  }
  const modules = [defineModule({ name: 'last', stop: () => void order.push('stopped') })]
  const app = await appWith({
    routes: [route('/', get)],
    modules,
    fastify: (one) => (addresses = () => one.addresses()),
  })
  await app.listen({ port: 0, host: 'localhost' })
  const { address, port } = addresses()[0]
  const answer = textOf(fetch(`http://${address}:${port}`))
  await arrived
  const closing = app.close()
  await Promise.race([closing, sleep(200)])
  held.open()
  await Promise.all([closing, answer])
  expect(order).toEqual(['answered', 'stopped'])
})
