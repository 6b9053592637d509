import { createApp, field, model, route } from 'purlin'
import { expect, it } from 'vitest'
import { databases } from '../support/databases.ts'
import { appWith } from '../web/support.ts'

const PRIMARY = 'postgres://app@127.0.0.1/app'

it.each([
  [{ url: 'sqlite::memory:', replicas: ['sqlite::memory:'] }, 'has replicas, which sqlite does not support'],
  [{ url: PRIMARY, replicas: ['mysql://app@127.0.0.1/app'] }, '"main replica 1" is another kind of database'],
  [{ url: PRIMARY, replicas: PRIMARY }, 'It must be a list of URLs'],
  [`${PRIMARY}?replicas=other`, 'It must be a list of URLs'],
  [{ url: PRIMARY, replicaLag: 0.005 }, 'has a bad replicaLag'],
])('refuses %j', (database, problem) => {
  expect(() => createApp({ env: {}, database }).database).toThrow(problem)
})

it('leaves the replicas out of a test app, which then sets no cookie', async () => {
  const Note = model('note', { text: field.text() })
  const { url } = databases.at(-1)
  const app = await appWith({
    database: { url, replicas: [url] },
    models: [Note],
    routes: [route('/', async (ctx) => ctx.json(await ctx.app.db(Note).create({ text: 'Hello' })))],
  })
  const response = await app.fetch('/')
  expect([response.status, response.headers.getSetCookie()]).toEqual([200, []])
})
