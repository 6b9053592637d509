import { join } from 'node:path'
import { createApp, route } from 'purlin'
import { auth } from 'purlin/auth'
import { expect, onTestFinished, test, vi } from 'vitest'
import { project } from '../support/cli.ts'
import { appWith, jsonOf, recordingLogger, scratchFolders, statusOf, textOf } from '../web/support.ts'

const folderWith = scratchFolders()
const routes = [route('/', { get: () => 'Open', post: () => 'Saved' })]
const becomes = (app, status) =>
  vi.waitFor(async () => expect(await statusOf(app.fetch('/'))).toBe(status), { timeout: 30_000, interval: 100 })

function server(root, database, logger = recordingLogger()) {
  const app = createApp({ root, database, routes, logger, mode: 'production', env: {}, secret: 's'.repeat(32) })
  onTestFinished(() => app.close())
  return app
}

test('visitors get a 503, while administrators sign in and carry on', async () => {
  const logger = recordingLogger()
  const root = folderWith({ 'public/site.css': 'p {}' })
  const app = await appWith({ root, routes, logger, modules: [auth()], mode: 'production' })
  const password = 'correct horse battery staple'
  await app.createUser({ email: 'ada@example.com', password, admin: true })
  const bob = app.client(await app.createUser({ email: 'bob@example.com' }))
  await bob.get('/')
  await app.maintenance.on({ message: 'Back at <noon>', retryAfter: 60 })

  const closed = await app.fetch('/')
  expect([closed.status, closed.headers.get('retry-after')]).toEqual([503, '60'])
  expect(await closed.text()).toMatch(/Down for maintenance.*Back at &lt;noon&gt;.*href="\/login"/s)
  expect(await jsonOf(app.fetch('/', { headers: { accept: 'application/json' } }))).toMatchObject({
    code: 'maintenance',
  })
  const statuses = [bob.post('/'), app.fetch('/nowhere'), app.fetch('/site.css'), app.fetch('/health')].map(statusOf)
  expect(await Promise.all(statuses)).toEqual([503, 503, 200, 200])

  const ada = app.client()
  await ada.submit(await ada.get('/login'), { email: 'ada@example.com', password })
  expect(await textOf(ada.post('/'))).toContain('Saved')
  expect(logger.lines.filter(({ level }) => level === 'error')).toEqual([])
  await app.maintenance.off()
  expect(await statusOf(bob.get('/'))).toBe(200)
})

test('its address lets a browser in without the database, until the next time', async () => {
  const root = folderWith({ 'public/503.html': '<p>{{detail}}</p>' })
  const app = await appWith({ root, routes })
  const way = await app.maintenance.on({ message: 'Soon & better' })
  await app.database.close()
  const client = app.client()
  expect(await textOf(client.get(`${way}x`))).toBe('<p>Soon &amp; better</p>')
  expect(await textOf(client.get(way, { follow: true }))).toContain('Open')
  await app.maintenance.on()
  expect(await statusOf(client.get('/'))).toBe(503)
  await expect(app.maintenance.on({ retryAfter: 0 })).rejects.toThrow('retryAfter cannot be 0')
})

test('it holds on every server of one database, and for one that starts later', async () => {
  const database = `sqlite:${join(folderWith(), 'shared.db')}`
  const [first, second, late] = [1, 2, 3].map(() => server(folderWith(), database))
  await first.migrations.up()
  await Promise.all([first.ready(), second.ready()])
  await first.maintenance.on()
  expect(await statusOf(late.fetch('/'))).toBe(503)
  await becomes(second, 503)
  await second.maintenance.off()
  await becomes(first, 200)
})

test(
  'the commands switch a running app, even when they cannot reach its database',
  { tags: ['slow'] },
  async () => {
    const { folder, purlin } = project({
      'app.ts': "import { createApp } from 'purlin'\nexport default createApp({ database: 'sqlite:app.ts/no.db' })",
    })
    const app = server(folder, 'sqlite:running.db')
    await app.migrations.up()
    await app.ready()

    const on = await purlin(['maintenance', 'on', '--message', 'New shelves'])
    expect(on).toMatchObject({ code: 0, stderr: expect.stringContaining('only for the processes of this machine') })
    await becomes(app, 503)
    expect(await statusOf(app.fetch(on.stdout.match(/^\/\?.+$/m)[0]))).toBe(303)
    expect((await purlin(['maintenance', 'status'])).stdout).toMatch(/on since .*\nNew shelves/)
    await purlin(['maintenance', 'off'])
    await becomes(app, 200)
  },
  180_000,
)
