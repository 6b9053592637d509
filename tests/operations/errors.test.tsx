import { subscribe, unsubscribe } from 'node:diagnostics_channel'
import { createApp, defineModule, NotFound, route } from 'purlin'
import { auth } from 'purlin/auth'
import { describe, expect, onTestFinished, test } from 'vitest'
import { appWith, bodyOf, recordingLogger, scratchFolders, statusOf, textOf } from '../web/support.ts'

const folderWith = scratchFolders()
class SoldOut extends Error {}
const routes = [
  route('/sold-out', () => Promise.reject(new SoldOut('No lamps'))),
  route('/crash', async (ctx) => {
    throw new RangeError(`Bad postgres://app:hush@db/app ${ctx.searchParams.get('n') ?? ''}`)
  }),
  route('/mine', { require: 'user', get: () => 'Yours' }),
]

async function production(options) {
  const logger = recordingLogger()
  return [await appWith({ mode: 'production', routes, logger, ...options }), logger.lines]
}

describe('error handlers', () => {
  test("answer, replace or pass on an error, the app's before a module's", async () => {
    const fallback = (error) => (error instanceof NotFound ? <p>Try the search</p> : undefined)
    const [app, lines] = await production({
      errorHandlers: [
        (error, ctx) => error instanceof SoldOut && ctx.searchParams.has('ask') && ctx.text('Later', { status: 409 }),
        (error) => (error instanceof SoldOut ? Promise.reject(new NotFound()) : undefined),
      ],
      modules: [defineModule({ name: 'search', errorHandlers: [fallback] })],
    })
    expect(await statusOf(app.fetch('/sold-out?ask'))).toBe(409)
    const replaced = await app.fetch('/sold-out')
    expect([replaced.status, await bodyOf(replaced)]).toEqual([404, '<p>Try the search</p>'])
    expect(lines).toEqual([])
    expect(await textOf(app.fetch('/crash'))).toContain('Something went wrong')
  })

  test('one that breaks hides nothing from the log or the channel', async () => {
    const heard = []
    const listen = ({ error, ctx }) => heard.push([error.name, ctx.path])
    subscribe('purlin:error', listen)
    onTestFinished(() => void unsubscribe('purlin:error', listen))
    const [app, lines] = await production({ errorHandlers: [() => JSON.parse('{')] })
    expect(await statusOf(app.fetch('/crash'))).toBe(500)
    expect(lines.map(({ err }) => err.name)).toEqual(['SyntaxError', 'RangeError'])
    expect(heard).toEqual([
      ['SyntaxError', '/crash'],
      ['RangeError', '/crash'],
    ])
  })
})

describe('with the database down', () => {
  const root = folderWith({
    'public/404.html': '<style>p { color: red }</style><p>Lost</p>',
    'public/404.de.html': '<p>Verirrt</p>',
    'public/500.html': '<p>Broken: {{requestId}}</p>',
  })
  async function signedInWithoutDatabase(options) {
    const [app] = await production({ modules: [auth()], languages: ['en', 'de'], ...options })
    const client = app.client(await app.createUser({ email: 'ann@example.com' }))
    expect(await statusOf(client.get('/mine'))).toBe(200)
    await app.database.close()
    return [client, app]
  }

  test.each([
    ['no errorPage', undefined],
    ['an errorPage that needs it', async (_props, ctx) => (await ctx.visitor()).name],
  ])('the static pages are shown where there is %s', async (_what, errorPage) => {
    const [client] = await signedInWithoutDatabase({ root, errorPage })
    const lost = await client.get('/nowhere')
    const [, nonce] = (await lost.text()).match(/^<style nonce="(.+?)">.*<p>Lost/)
    expect([lost.status, lost.headers.get('content-security-policy')]).toEqual([404, expect.stringContaining(nonce)])
    expect(await textOf(client.get('/nowhere', { headers: { 'accept-language': 'de' } }))).toBe('<p>Verirrt</p>')
    const broken = await client.get('/mine')
    expect(await broken.text()).toBe(`<p>Broken: ${broken.headers.get('x-request-id')}</p>`)
  })

  test('the built-in 404 is still a 404, and the error is mailed', async () => {
    const sent = []
    const [client] = await signedInWithoutDatabase({})
    expect(await statusOf(client.get('/nowhere'))).toBe(404)

    const app = createApp({
      root: folderWith(),
      database: 'sqlite::memory:',
      env: { ERRORS_MAIL_TO: 'ops@example.com' },
      mail: { transport: { send: async (message) => void sent.push(message) } },
      routes: [route('/', (ctx) => ctx.db.sudo().sql`select 1`.all())],
      logger: recordingLogger(),
    })
    await app.ready()
    await app.database.close()
    expect(await statusOf(app.fetch('/'))).toBeGreaterThanOrEqual(500)
    await app.close()
    expect(sent).toMatchObject([
      { to: [{ email: 'ops@example.com' }], text: expect.stringContaining('has been closed') },
    ])
  })
})

describe('error mail', () => {
  const env = { ERRORS_MAIL_TO: 'ops@example.com', MAIL_FROM: 'app@example.com' }

  test('has the stack and the request, without their secrets', async () => {
    const [app] = await production({ env })
    const headers = { cookie: 'a=hush', authorization: 'Basic hush', referer: 'https://example.com/?token=hush' }
    const response = await app.fetch('/crash?page=2&password=hush', { headers })
    await app.fetch('/nowhere')
    const [{ subject, text }, ...others] = await app.sentMail()
    expect([subject.trim(), others]).toEqual(['Error in GET /crash: Bad postgres://app:[secret]@db/app', []])
    expect(text).toMatch(/^RangeError: .*\n\s+at .*errors\.test\.tsx/)
    expect(text).toContain(`requestId: ${response.headers.get('x-request-id')}`)
    expect(text).toContain('query: ?page=2&password=[secret]')
    expect(text).not.toContain('hush')
  })

  test('is sent once for each kind in a while, up to a limit for the hour', async () => {
    const [app] = await production({ env: { ...env, ERRORS_MAILS_PER_HOUR: '3' } })
    const mailed = async (...paths) => {
      for (const path of paths) await app.fetch(path)
      return app.sentMail()
    }
    expect(await mailed('/crash?n=1', '/crash?n=2', '/crash?n=3', '/sold-out')).toHaveLength(2)
    app.clock.advance({ minutes: 16 })
    expect(await mailed('/crash', '/sold-out')).toMatchObject([{ text: expect.stringContaining('since the last: 2') }])
    app.clock.advance({ hours: 1 })
    expect(await mailed('/sold-out')).toHaveLength(1)
  })

  test('that cannot be sent is logged, and one that has no sender stops the start', async () => {
    const transport = { send: () => Promise.reject(new Error('No mail today')) }
    const [app, lines] = await production({ env: { ...env, SMTP_URL: 'smtp://unused.invalid' }, mail: { transport } })
    expect(await statusOf(app.fetch('/crash'))).toBe(500)
    await app.sentMail()
    expect(lines.map(({ text }) => text)).toEqual(['A request failed.', 'An error could not be mailed.'])
    await expect(production({ env: { ERRORS_MAIL_TO: 'ops@example.com' } })).rejects.toThrow('MAIL_FROM')
  })
})
