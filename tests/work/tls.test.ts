import { execFileSync } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { join } from 'node:path'
import { createServer as createTlsServer } from 'node:tls'
import { mail } from 'purlin'
import { ldap } from 'purlin/auth'
import { SMTPServer } from 'smtp-server'
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { findProgram } from '../support/programs.ts'
import { appWith, recordingLogger, scratchFolders } from '../web/support.ts'

const Hello = mail(() => ({ subject: 'Hello', text: 'Hello' }))
const folderWith = scratchFolders()

async function portOf(server, host) {
  await once(server.listen(0, host), 'listening')
  onTestFinished(() => server.close())
  return server.address().port
}

describe.skipIf(!findProgram('openssl'))('mail over TLS', () => {
  let key, cert

  beforeAll(() => {
    const cwd = folderWith()
    const make =
      'req -x509 -newkey rsa:2048 -nodes -keyout key -out cert -subj /CN=a -addext subjectAltName=IP:127.0.0.1'
    execFileSync(findProgram('openssl'), make.split(' '), { cwd, stdio: 'pipe' })
    ;[key, cert] = ['key', 'cert'].map((name) => readFileSync(join(cwd, name), 'utf8'))
  })

  /** What the server was given, each with whether that was encrypted, and how many mails are left in the queue. */
  async function send(scheme, query, options) {
    const got = []
    const smtp = new SMTPServer({
      ...{ key, cert, disableReverseLookup: true, allowInsecureAuth: true, ...options },
      onAuth: ({ password }, { secure }, done) => got.push([password, secure]) && done(null, { user: 'shop' }),
      onData: (stream, { secure }, done) => stream.resume().on('end', () => got.push(['mail', secure]) && done()),
    }).on('error', () => {})
    const SMTP_URL = `${scheme}://shop:pass@127.0.0.1:${await portOf(smtp.server, '127.0.0.1')}?${query}`
    const app = await appWith({ env: { SMTP_URL }, logger: recordingLogger() })
    await Hello.send(app, { to: 'a@example.com' })
    await app.jobs.runDue()
    return { got, waiting: (await app.jobs.counts()).waiting }
  }

  test.each([
    ['smtps', { secure: true }],
    ['smtp', {}],
  ])('%s:// is encrypted, and gives nothing to a server that it does not trust', async (scheme, options) => {
    const got = [
      ['pass', true],
      ['mail', true],
    ]
    expect(await send(scheme, `tls.ca=${encodeURIComponent(cert)}`, options)).toEqual({ got, waiting: 0 })
    expect(await send(scheme, '', options)).toEqual({ got: [], waiting: 1 })
  })

  test('where TLS is required, a server without STARTTLS is given nothing', async () => {
    expect(await send('smtp', 'requireTLS=true', { disabledCommands: ['STARTTLS'] })).toEqual({ got: [], waiting: 1 })
  })
})

test('smtp:// with the port of smtps:// stops the start', async () => {
  await expect(appWith({ env: { SMTP_URL: 'smtp://127.0.0.1:465' } })).rejects.toThrow('Start it with smtps://')
})

test('Redis and a directory are told the name that they are called by, as a shared endpoint needs', async () => {
  const names = []
  const SNICallback = (name, done) => names.push(name) && done(new Error('No certificate'))
  const address = `localhost:${await portOf(createTlsServer({ SNICallback }), 'localhost')}`
  const app = await appWith({})
  await expect(ldap({ url: `ldaps://${address}`, baseDn: 'dc=test' }).verify('ann', 'pass', app)).rejects.toThrow()
  expect.soft(names.splice(0)).toEqual(['localhost'])
  const withRedis = await appWith({ env: { REDIS_URL: `rediss://${address}` }, logger: recordingLogger() })
  await expect(withRedis.cache.count('hits', { per: 1 })).rejects.toThrow('cannot be used')
  expect(names[0]).toBe('localhost')
})

test('a directory that agrees to StartTLS and then falls silent is given up on', async () => {
  // An ExtendedResponse that says "success".
  const agreeTo = (request) => Buffer.from([48, 12, 2, 1, request[4], 120, 7, 10, 1, 0, 4, 0, 4, 0])
  const server = createServer((socket) => socket.once('data', (request) => socket.write(agreeTo(request))).resume())
  const url = `ldap://127.0.0.1:${await portOf(server, '127.0.0.1')}`
  const source = ldap({ url, baseDn: 'dc=test', startTls: true, timeout: 0.5 })
  await expect(source.verify('ann', 'pass', await appWith({}))).rejects.toThrow(/aborted|timed out|timeout/)
})
