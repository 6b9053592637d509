import { once } from 'node:events'
import { readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { createApp, defineModule, field, model, policy, route } from 'purlin'
import { describe, expect, onTestFinished, test } from 'vitest'
import { appWith, bodyOf, gate, jsonOf, openSocket, scratchFolders, statusOf, textOf } from './support.ts'

const folderWith = scratchFolders()

function realApp(options) {
  const app = createApp({ root: folderWith(), env: {}, database: 'sqlite::memory:', ...options })
  onTestFinished(() => app.close())
  return app
}

describe('settings', () => {
  test.each([
    [{ route: [] }, 'Did you mean "routes"?'],
    [{ sessions: { idle: 1 } }, 'sessions has no option "idle"'],
    [{ sessions: { maxAge: '30d' } }, 'sessions.maxAge cannot be 30d'],
    [{ sessions: { cookie: 'my session' } }, 'sessions.cookie cannot be "my session"'],
    [{ bodyLimit: '1mb' }, 'bodyLimit cannot be 1mb'],
    [{ locale: 'not a tag' }, 'is not a language tag'],
    [{ env: { PUBLIC_URL: 'https://shop.test/app?x' } }, 'PUBLIC_URL must be a scheme and a host'],
    [{ env: { PORT: '80a' } }, 'PORT cannot be "80a"'],
    [{ env: { LOG_LEVEL: 'wran' } }, 'LOG_LEVEL cannot be "wran"'],
    [{ env: { TRUST_PROXY: '1' } }, 'TRUST_PROXY cannot hold "1"'],
    [{ env: { TRUST_PROXY: 'nginx' } }, 'TRUST_PROXY cannot hold "nginx"'],
    [{ trustProxy: ['10.0.0.0/33'] }, 'TRUST_PROXY cannot hold "10.0.0.0/33"'],
    [{ env: { PURLIN_SECRET: 'short' } }, 'needs at least 32'],
    [{ env: { NODE_ENV: 'production' } }, /PURLIN_SECRET is not set.*Make one with: node/],
    [{ env: { NODE_ENV: 'staging' } }, 'PURLIN_SECRET is not set'],
  ])('%j stops the start', async (options, message) => {
    await expect((async () => realApp(options).listen())()).rejects.toThrow(message)
  })

  test('in development, a private secret is made once and survives a restart', () => {
    const root = folderWith()
    const token = realApp({ root }).keyring.sign('test', 'text')
    expect(realApp({ root }).keyring.verify('test', token)).toBe('text')
    expect(realApp().keyring.verify('test', token)).toBeUndefined()
    const file = join(root, 'data/development-secret')
    expect([statSync(file).mode & 0o777, readFileSync(file, 'utf8').trim().length]).toEqual([0o600, 43])
  })
})

describe('serving', () => {
  test('it listens on loopback, and says so when the port is taken', async () => {
    const url = await realApp({ env: { PORT: '0' }, routes: [route('/', (ctx) => ctx.text(ctx.ip))] }).listen()
    expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/)
    expect(await textOf(fetch(url))).toBe('127.0.0.1')
    await expect(realApp().listen({ port: Number(new URL(url).port) })).rejects.toMatchObject({ code: 'port_in_use' })
  })

  test('close answers the request under way, and waits for no idle connection', async () => {
    const [begun, finish] = [gate(), gate()]
    const slow = async (ctx) => {
      begun.open()
      return ctx.text(await finish)
    }
    const app = realApp({ routes: [route('/', slow)] })
    const url = await app.listen({ port: 0 })
    const [busy, spare] = [await openSocket(url), await openSocket(url)]
    busy.socket.write('GET / HTTP/1.1\r\nhost: localhost\r\n\r\n')
    await begun
    const closed = app.close()
    expect(await spare.answer).toBe('')
    finish.open('finished')
    await closed
    expect(await busy.answer).toMatch(/finished$/)
    await expect(app.fetch('/')).rejects.toMatchObject({ code: 'app_closed' })
  })

  test('a request that is still arriving when the app closes gets its page', async () => {
    const closing = gate()
    const app = realApp({
      routes: [route('/', (ctx) => ctx.text('served'))],
      fastify: (server) => server.addHook('preClose', async () => closing.open()),
    })
    const { socket, answer } = await openSocket(await app.listen({ port: 0 }))
    socket.write('GET / HTTP/1.1\r\nhost: localhost\r\n\r\nGET / HTTP/1.1\r\n')
    await once(socket, 'data')
    const closed = app.close()
    await closing
    socket.write('host: localhost\r\n\r\n')
    expect((await answer).match(/HTTP\/1.1 \d+/g)).toEqual(['HTTP/1.1 200', 'HTTP/1.1 200'])
    await closed
  })

  test('a mail transport that fails to close does not leave the cache open', async () => {
    let isOpen = true
    const app = createApp({
      ...{ root: folderWith(), env: {}, database: 'sqlite::memory:' },
      mail: { transport: { send: async () => {}, close: () => Promise.reject(new Error('stuck')) } },
      cache: { close: () => (isOpen = false) },
    })
    await app.ready()
    await expect(app.close()).rejects.toThrow('stuck')
    expect(isOpen).toBe(false)
  })

  test('a parameter of a path may have 2,000 characters', async () => {
    const app = await appWith({ routes: [route('/:word', (ctx) => ctx.text('found'))] })
    const statuses = [2000, 2001].map((length) => statusOf(app.fetch(`/${'a'.repeat(length)}`)))
    expect(await Promise.all(statuses)).toEqual([200, 414])
  })

  test('Fastify hooks and routes work beside the pages', async () => {
    const app = await appWith({
      routes: [route('/', () => 'page')],
      fastify(server) {
        server.addHook('onRequest', async (_request, reply) => void reply.header('x-hook', 'ran'))
        server.post('/native', async (request) => request.body)
      },
    })
    expect((await app.fetch('/')).headers.get('x-hook')).toBe('ran')
    expect(await jsonOf(app.client().post('/native', { json: { a: 1 } }))).toEqual({ a: 1 })
  })
})

describe('modules', () => {
  function forum(name) {
    const Post = model(`${name}Post`, { title: field.text() })
    const definition = defineModule({
      name,
      path: `/${name}`,
      models: [Post],
      policies: [policy(Post, { public: { read: { title: { contains: 'open' } } } })],
      layout: ({ children }) => <section>{children}</section>,
      filters: [{ after: (_ctx, reply) => reply.header('x-own', name) }],
      appFilters: [{ after: (_ctx, reply) => reply.header(`x-${name}`, 'seen') }],
      head: () => <meta name={name} />,
      files: { [`/assets/${name}`]: folderWith({ 'a.css': name }) },
      routes: [route('/', async (ctx) => `${await ctx.db(Post).count()} posts`)],
    })
    return { Post, definition }
  }

  test('one mounted twice has its own routes, tables, policies and files each time', async () => {
    const [sales, help] = [forum('sales'), forum('help')]
    const app = await appWith({
      modules: [sales.definition, help.definition],
      layout: ({ children }) => <main>{children}</main>,
      routes: [route('/', () => 'home')],
    })
    for (const title of ['open', 'draft']) await app.db(sales.Post).create({ title })

    expect(await bodyOf(app.fetch('/sales'))).toBe('<main><section>1 posts</section></main>')
    expect(await bodyOf(app.fetch('/help'))).toBe('<main><section>0 posts</section></main>')
    expect((await app.fetch('/help')).headers.get('x-own')).toBe('help')
    expect(await textOf(app.fetch('/assets/help/a.css'))).toBe('help')

    const home = await app.fetch('/')
    expect([home.headers.get('x-own'), home.headers.get('x-sales')]).toEqual([null, 'seen'])
    expect(await home.text()).toContain('<meta name="sales"><meta name="help"></head>')
  })

  test('they start in order and stop in reverse, even if one fails to', async () => {
    const seen = []
    const noting = (name) =>
      defineModule({
        name,
        start: () => seen.push(name),
        stop() {
          seen.push(`/${name}`)
          if (name === 'b') throw new Error('stuck')
        },
      })
    const app = createApp({ env: {}, pages: false, database: 'sqlite::memory:', modules: ['a', 'b'].map(noting) })
    await Promise.all([app.ready(), app.ready()])
    await expect(app.close()).rejects.toThrow('stuck')
    expect(seen).toEqual(['a', 'b', '/b', '/a'])
  })

  test('the first authenticator to know the visitor wins, and is asked once per request', async () => {
    let asked = 0
    const knowing = (name, visitor) => defineModule({ name, authenticator: { visitor } })
    const byHeader = knowing('header', (ctx) => (++asked && ctx.headers['x-user'] ? { name: 'Header' } : null))
    const app = await appWith({
      modules: [byHeader, knowing('anyone', () => ({ name: 'Anyone' }))],
      routes: [
        route('/', { require: 'user', get: async (ctx) => ctx.text((await ctx.visitor()).name) }),
        route('/open', () => 'open'),
      ],
    })
    expect(await statusOf(app.fetch('/open'))).toBe(200)
    expect(await textOf(app.fetch('/', { headers: { 'x-user': '1' } }))).toBe('Header')
    expect([await textOf(app.fetch('/')), asked]).toEqual(['Anyone', 2])
  })

  test.each([
    [() => [defineModule({ name: 'a b' })], 'cannot be the name of a module'],
    [() => [defineModule({ name: 'a', route: [] })], 'Did you mean "routes"?'],
    [() => [{ name: 'a' }, { name: 'a' }], 'Two modules are named "a"'],
    [() => [forum], 'Call it'],
  ])('a faulty list is refused (%#)', (modules, message) =>
    expect(() => createApp({ modules: modules() })).toThrow(message),
  )
})
