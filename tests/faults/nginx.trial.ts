import { execFileSync } from 'node:child_process'
import { chmodSync, readFileSync, writeFileSync } from 'node:fs'
import { request } from 'node:https'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { route } from 'purlin'
import { describe, expect, test } from 'vitest'
import { Order, options as shop, stock } from '../admin/shop.tsx'
import { freePort } from '../sql/servers.ts'
import { consoleErrors, inBrowser } from '../support/browser.ts'
import { launch, ROOT, temporaryFolder } from '../support/cli.ts'
import { findProgram } from '../support/programs.ts'
import { appWith, members } from '../web/support.ts'
import { eventually } from './load.ts'

/** The manual's own lines, so that they are known to work. */
const [LOCATION] = readFileSync(join(ROOT, 'docs/deployment.md'), 'utf8').match(/^ {2}location \/ \{.*?\}/ms)

function send(url, { method, headers } = {}) {
  return new Promise((resolve, reject) => {
    // Another loopback address than the proxy's, to tell the visitor from it.
    const options = { method, headers, rejectUnauthorized: false, localAddress: '127.0.0.7', agent: false }
    const answered = async (answer) =>
      resolve({ status: answer.statusCode, headers: answer.headers, text: await text(answer) })
    request(url, options, answered).on('error', reject).end()
  })
}

/** An app behind an nginx that ends TLS. `optionsFor` is given the address that visitors use. */
async function behindNginx(optionsFor, { path = '', strips = false } = {}) {
  const [folder, port] = [temporaryFolder(), await freePort()]
  const url = `https://127.0.0.1:${port}${path}`
  const app = await appWith(optionsFor(url))
  const direct = await app.listen({ port: 0, host: '127.0.0.1' })
  const key = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -keyout key -out cert -subj /CN=shop'
  execFileSync('openssl', key.split(' '), { cwd: folder, stdio: 'pipe' })
  chmodSync(folder, 0o755)
  const buffers = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((name) => `${name}_temp_path ${name};`)
  writeFileSync(
    join(folder, 'nginx.conf'),
    `daemon off; pid pid; events {}
    http {
      access_log off; ${buffers.join(' ')}
      server {
        listen 127.0.0.1:${port} ssl; ssl_certificate cert; ssl_certificate_key key;
        ${LOCATION.replace('location /', `location ${path}/`).replace('http://127.0.0.1:3000', direct + (strips ? '/' : ''))}
      }
    }`,
  )
  launch(findProgram('nginx'), ['-p', folder, '-c', 'nginx.conf', '-e', 'stderr'])
  await eventually(() => send(url))
  return { app, url }
}

const routes = [route('/who', (ctx) => ctx.json({ ip: ctx.ip, origin: ctx.origin }))]

describe.skipIf(!['nginx', 'openssl'].every(findProgram))('behind nginx', () => {
  test.each([
    ['loopback', '127.0.0.7'],
    ['', '127.0.0.1'],
  ])('with TRUST_PROXY=%s the visitor is %s, whatever they claim', async (TRUST_PROXY, ip) => {
    const { url } = await behindNginx(() => ({ routes, env: { TRUST_PROXY } }))
    const headers = { 'x-forwarded-for': '203.0.113.9', 'x-forwarded-host': 'other.test', 'x-forwarded-proto': 'http' }
    expect(JSON.parse((await send(`${url}/who`, { headers })).text)).toEqual({ ip, origin: url })
  })

  test.each([
    ['at the top', {}],
    ['under a path', { path: '/shop' }],
    ['under a path that nginx strips', { path: '/shop', strips: true }],
  ])('%s, cookies are Secure and only the site’s own writes pass', async (_where, { path = '', strips }) => {
    const optionsFor = (PUBLIC_URL) => ({ modules: [members], env: path ? { PUBLIC_URL } : {} })
    const { url } = await behindNginx(optionsFor, { path, strips })
    const signIn = (origin) => send(`${url}/login`, { method: 'POST', headers: { origin } })
    expect((await signIn('https://other.test')).status).toBe(403)
    const { headers } = await signIn(new URL(url).origin)
    expect(headers).toMatchObject({ location: `${path}/me`, 'strict-transport-security': 'max-age=31536000' })
    const [cookie, ...attributes] = headers['set-cookie'][0].split('; ')
    expect(attributes).toEqual(expect.arrayContaining(['Secure', 'HttpOnly', `Path=${path || '/'}`]))
    expect((await send(`${url}/me`, { headers: { cookie } })).text).toBe('User 1')
  })

  inBrowser('in a browser', (open) => {
    test('the admin works under a path, and asks for nothing outside it', async () => {
      const production = { mode: 'production', secret: 'secret '.repeat(6), trustProxy: ['loopback'] }
      const { app, url } = await behindNginx((publicUrl) => ({ ...shop, ...production, publicUrl }), { path: '/shop' })
      await stock(app)
      await app.db(Order).update(1, { title: 'Brass desk lamp' })
      const page = await open({ ignoreHTTPSErrors: true })
      const errors = consoleErrors(page)
      const outside = []
      page.on('request', (asked) => asked.url().startsWith(`${url}/`) || outside.push(asked.url()))

      await page.goto(`${url}/admin/order`)
      await page.locator('[name=email]').fill('boss@example.com')
      await page.locator('[name=password]').fill('correct horse')
      await page.keyboard.press('Enter')
      await page.waitForURL(`${url}/admin/order`)
      await page.keyboard.press('Control+k')
      await page.keyboard.type('Brass')
      await page.locator('.palette [data-found]').getByText('Brass desk lamp').click()
      await page.waitForURL(`${url}/admin/order/1`)
      await page.locator('input[name=title]').fill('Copper lamp')
      await page.keyboard.press('Enter')
      await page.getByText(/been saved/).waitFor()

      expect((await app.db(Order).get(1)).title).toBe('Copper lamp')
      expect([errors.filter((error) => !error.endsWith('/favicon.ico')), outside]).toEqual([[], []])
      const cookies = await page.context().cookies()
      expect(cookies.length).toBeGreaterThan(0)
      expect(cookies.filter(({ path, secure }) => path !== '/shop' || !secure)).toEqual([])
    })
  })
})
