import { readFileSync, renameSync } from 'node:fs'
import { join } from 'node:path'
import { inspect } from 'node:util'
import { defineModule, route } from 'purlin'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { launch, ROOT } from '../support/cli.ts'
import { ann, appWith, gate, members, openSocket, recordingLogger, scratchFolders, textOf } from '../web/support.ts'

const folderWith = scratchFolders()

async function logged(options = {}) {
  const logger = recordingLogger()
  return [await appWith({ logger, ...options }), logger.lines]
}

describe('categories', () => {
  test('each has its own level and destination, and covers those beneath it', async () => {
    const root = folderWith()
    const categories = { billing: { level: 'debug', to: 'logs/billing.log' }, 'billing.cards': { level: 'error' } }
    const [app, lines] = await logged({ root, log: { level: 'warn', categories } })
    for (const category of [undefined, 'billing.refunds', 'billing.cards', 'billings'])
      for (const level of ['debug', 'error']) app.logger[level]({ category }, `${level} ${category}`)

    const file = join(root, 'logs/billing.log')
    const written = () =>
      readFileSync(file, 'utf8')
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line).msg)
    expect(lines.map(({ text }) => text)).toEqual(['error undefined', 'error billings'])
    expect(written()).toEqual(['debug billing.refunds', 'error billing.refunds', 'error billing.cards'])
    renameSync(file, `${file}.1`)
    app.logger.info({ category: 'billing' }, 'After the rotation')
    expect(written()).toEqual(['After the rotation'])
  })

  test('LOG_LEVEL names levels by category, which queries and modules have by themselves', async () => {
    const get = async (ctx) => {
      ctx.log.debug({}, 'Looking')
      await ctx.db.sudo().sql`select 7`.all()
      return 'Done'
    }
    const [app, lines] = await logged({
      env: { LOG_LEVEL: 'error,sql=info,forum=debug' },
      database: { url: 'sqlite::memory:', log: true },
      modules: [defineModule({ name: 'forum', routes: [route('/forum', get)] })],
      routes: [route('/', get)],
    })
    lines.length = 0
    await app.fetch('/forum')
    await app.fetch('/')
    expect(lines.map(({ category }) => category)).toEqual(['forum', 'sql', 'sql'])
  })

  test.each([
    [{ log: { levle: 'info' } }, 'Did you mean "level"?'],
    [{ log: { categories: { sql: { level: 'loud' } } } }, 'The level of "sql" cannot be "loud"'],
    [{ log: { to: 7 } }, 'The log cannot go to 7'],
    [{ log: { to: 'file/app.log' }, root: folderWith({ file: '' }) }, 'app.log cannot be written'],
    [{ env: { LOG_REQUESTS: 'on' } }, 'LOG_REQUESTS cannot be "on"'],
  ])('%j stops the start', async (options, problem) => {
    await expect(appWith(options)).rejects.toThrow(problem)
  })
})

test('secrets are masked by name, by shape and by value, and what was given stays as it is', async () => {
  const [app, lines] = await logged({ env: { PAYMENTS_API_KEY: 'hush-from-env' }, log: { mask: ['iban'] } })
  const cause = Object.assign(new Error('Key hush-from-env was refused'), { config: { accessToken: 'hush' } })
  const details = {
    user: { name: 'Ann', newPassword: 'hush', IBAN: 'hush', hasToken: true },
    list: [new Headers({ authorization: 'hush' }), new URL('https://example.com/?a=1&code=hush')],
    next: '/login?next=%2Freset%3Ftoken%3Dhush&page=2',
    err: Object.assign(new TypeError('postgres://app:hush@db/app is down', { cause }), { code: 'down' }),
  }
  details.user.self = details.user
  app.logger.error(details, 'Sent Bearer hush-hush-hush')

  expect(inspect(lines, { depth: 9 })).not.toContain('hush')
  expect(lines[0]).toMatchObject({
    user: { name: 'Ann', newPassword: '[secret]', hasToken: true },
    next: '/login?next=%2Freset%3Ftoken%3D[secret]&page=2',
    err: { name: 'TypeError', code: 'down', message: 'postgres://app:[secret]@db/app is down' },
  })
  expect(lines[0].err.cause.message).toBe('Key [secret] was refused')
  expect([details.user.newPassword, cause.config.accessToken]).toEqual(['hush', 'hush'])
})

describe('requests', () => {
  const routes = [route('/id', (ctx) => ctx.text(ctx.id)), route('/join/:team/:token', () => 'Welcome')]

  test('are not logged in production unless that is asked for', async () => {
    const [app, lines] = await logged({ routes, mode: 'production' })
    expect((await app.fetch('/id')).headers.has('x-request-id')).toBe(false)
    expect(lines).toEqual([])
  })

  test('a short line has the id that the reply has, and no secret of the address', async () => {
    const [app, lines] = await logged({ routes, env: { LOG_REQUESTS: 'short' } })
    const requestId = (await app.fetch('/join/red/hush?page=2')).headers.get('x-request-id')
    await app.fetch('/%zz')
    await vi.waitFor(() => expect(lines).toHaveLength(2))
    const facts = { method: 'GET', path: '/join/red/[secret]', status: 200, milliseconds: expect.any(Number) }
    expect(lines[0]).toEqual({ level: 'info', text: 'request', category: 'request', requestId, ...facts })
    expect(lines[1].status).toBe(400)
  })

  test('a full line adds the query, the user and the headers', async () => {
    const [app, lines] = await logged({ modules: [members], log: { requests: 'full' } })
    await app.client(ann).get('/me?tab=2&token=hush')
    await vi.waitFor(() => expect(lines.at(-1)?.path).toBe('/me'))
    expect(lines.at(-1)).toMatchObject({
      query: '?tab=2&token=[secret]',
      route: '/me',
      userId: ann.id,
      ip: '127.0.0.1',
      headers: { cookie: '[secret]' },
    })
  })

  test('one whose client has left is logged too', async () => {
    const [entered, held] = [gate(), gate()]
    const slow = route('/slow', () => entered.open() ?? held.then(() => 'Late'))
    const [app, lines] = await logged({ routes: [slow], log: { requests: 'full' } })
    const { socket } = await openSocket(await app.listen({ port: 0 }))
    socket.write('GET /slow HTTP/1.1\r\nhost: localhost\r\n\r\n')
    await entered
    socket.destroy()
    await vi.waitFor(() => expect(lines).toMatchObject([{ text: 'request broken off', ip: '127.0.0.1' }]))
    held.open()
  })

  test('only a trusted proxy can give the id', async () => {
    const idFrom = (app, id) =>
      textOf(app.fetch('/id', { headers: { 'x-request-id': id, 'x-forwarded-for': '192.0.2.1' } }))
    const behind = await appWith({ routes, trustProxy: ['loopback'] })
    expect(await idFrom(behind, 'from-the-proxy')).toBe('from-the-proxy')
    expect(await idFrom(behind, '<b>not an id</b>')).toMatch(/^[\da-f-]{36}$/)
    expect(await idFrom(await appWith({ routes }), 'from-the-proxy')).toMatch(/^[\da-f-]{36}$/)
  })
})

describe('JSON lines', () => {
  test('show an error under any name, with its causes, and let no detail pass for the level or the time', async () => {
    const root = folderWith()
    const app = await appWith({ root, log: { to: 'app.log' } })
    const refused = new AggregateError([Object.assign(new Error('Refused'), { sql: 'private' }), new Error('No route')])
    const err = Object.freeze(Object.assign(new TypeError('Failed', { cause: refused }), { code: 'failed' }))
    app.logger.error({ err, error: new Error('Other'), all: [new Error('One')], level: 'gold', time: 'noon' }, 'Text')
    const line = readFileSync(join(root, 'app.log'), 'utf8')
    expect(line).not.toContain('private')
    expect(JSON.parse(line)).toMatchObject({
      ...{ level: 50, time: expect.any(Number), msg: 'Text', _level: 'gold', _time: 'noon' },
      err: { type: 'TypeError', code: 'failed', message: 'Failed: Refused: No route' },
      error: { message: 'Other', stack: expect.stringContaining('logging.test.ts') },
      all: [{ message: 'One' }],
    })
  })

  test("give a database's reason once", async () => {
    const root = folderWith()
    const app = await appWith({ root, log: { to: 'app.log' } })
    app.logger.error({ err: await app.db.sql`select 1 from nowhere`.run().catch((error) => error) }, 'Text')
    const { err } = JSON.parse(readFileSync(join(root, 'app.log'), 'utf8'))
    expect(err.message.match(/no such table/g)).toHaveLength(1)
  })

  /** Logs three lines in production, with its standard output redirected so, and then runs `ending`. */
  function logging(redirect, ending) {
    const script = `import { createApp } from ${JSON.stringify(join(ROOT, 'src/index.ts'))}
      const { logger } = createApp({ mode: 'production' })
      for (const text of ['one', 'two', 'three']) logger.info({}, text)
      ${ending}`
    const root = folderWith({ 'script.mts': script, out: '' })
    const command = `exec "$0" --import tsx "$1/script.mts" ${redirect}"$1/out"`
    return { ...launch('sh', ['-c', command, process.execPath, root], { cwd: ROOT }), out: join(root, 'out') }
  }

  test('are out before the process is killed', { tags: ['slow'] }, async () => {
    const { ended, out } = logging('>', "process.kill(process.pid, 'SIGKILL')")
    await ended
    expect(readFileSync(out, 'utf8').match(/(?<="msg":")\w+/g)).toEqual(['one', 'two', 'three'])
  })

  test('that cannot be written neither end the process nor hold it up', { tags: ['slow'] }, async () => {
    const { ended, child } = logging('1<', 'setImmediate(() => (process.exitCode = 7))')
    onTestFinished(() => void child.kill('SIGKILL'))
    expect(await ended).toBe(7)
  })
})
