import { Readable } from 'node:stream'
import { field, fileUrl, filter, importFile, model, policy, route } from 'purlin'
import { admin } from 'purlin/admin'
import { api } from 'purlin/api'
import { auth, User } from 'purlin/auth'
import { figure, report, reports, table } from 'purlin/reports'
import { beforeAll, expect, it } from 'vitest'
import { sharedApp } from '../support/databases.ts'
import { redisUrl, scratchPrefixes } from '../support/redis.ts'
import { appWith, recordingLogger } from '../web/support.ts'
import { announce, announced, clustered, notebook } from './support.ts'

const Paper = model(
  'paper',
  { team: field.text(), title: field.text(), scan: field.file().optional() },
  { shardBy: 'team', history: { keepDays: 2 } },
)
const Memo = model('memo', { team: field.text(), text: field.text() }, { shardBy: 'team', key: 'uuid' })

const Papers = report('papers', {
  parts: (_, ctx) => [
    figure({ label: 'Papers', value: () => ctx.db(Paper).count() }),
    table(ctx.db(Paper), { columns: ['title'] }),
  ],
})

/** It asks for rows only once the client has had to catch up. */
const late = route('/late', {
  get(ctx) {
    async function* pieces() {
      for (let piece = 0; piece < 8; piece++) yield ' '.repeat(2 ** 20)
      yield (await ctx.db.sudo()(Paper).first()).title
    }
    return ctx.file(Readable.from(pieces(), { objectMode: false }), { type: 'text/plain' })
  },
})

const prefixed = scratchPrefixes()
const logger = recordingLogger()
let team = 'red'
const app = sharedApp({
  ...clustered('sqlite::memory:'),
  logger,
  models: [Paper, Memo],
  policies: [policy(Paper, { grants: true })],
  modules: [auth(), admin({ models: [Paper], others: true }), api({ models: [Paper] }), reports({ reports: [Papers] })],
  routes: [late],
  filters: [filter({ before: (ctx) => team && ctx.db.useShard(team) })],
})
let boss

beforeAll(async () => {
  boss = await app.createUser({ email: 'boss@example.com', admin: true })
  await app.shards.move('red', 'north')
  await app.shards.move('blue', 'north')
  await app.db(Paper).create({ team: 'blue', title: 'Blue paper' })
})

it('serves the admin and the API for the key of the request', async () => {
  const client = app.client(boss)
  const { id } = await app.db(Paper).create({ team: 'red', title: 'Red paper' })
  await client.submit(`/admin/paper/${id}`, { title: 'Edited' })
  const list = await (await client.get('/admin/paper')).text()
  expect([list.includes('Edited'), list.includes('Blue paper')]).toEqual([true, false])
  expect(await (await client.get('/api/paper')).json()).toMatchObject({ items: [{ title: 'Edited' }], total: 1 })

  expect((await client.get('/admin/memo')).status).toBe(404)
  expect((await client.get('/admin')).status).toBe(200)
  team = undefined
  expect((await client.get('/api/paper')).status).toBe(500)
  expect(logger.lines.findLast(({ err }) => err).err.code).toBe('shard_key_needed')
})

it("imports into the request's key, and reports and exports only its rows", async () => {
  team = 'pink'
  await app.shards.move('pink', 'north')
  const client = app.client(boss)
  const upload = (content) =>
    client.submit('/admin/paper/-/import', { file: new File([content], 'papers.csv') }, { follow: true })
  const run = await client.submit(await upload('team,title\npink,Uploaded'), {}, { button: 'run' })
  await expect.poll(async () => (await client.get(run.headers.get('location'))).text()).toContain('has been imported')
  await app.db.shard('pink', () => importFile(app, Paper, Buffer.from('team,title\npink,From code')))
  expect(await (await upload('team,title\npink,Mine\nblue,Astray')).text()).toMatch(/Row 3.*is the shard key/)
  expect((await client.post('/api/paper', { json: { team: 'blue', title: 'Astray' } })).status).toBe(400)

  const page = await (await client.get('/reports/papers')).text()
  expect([page.includes('Uploaded'), page.includes('Blue paper')]).toEqual([true, false])
  const exported = await client.get('/reports/papers/export/csv?_table=1')
  expect((await exported.text()).split(/\r\n/)).toEqual(['Title', 'Uploaded', 'From code', ''])
  team = undefined
})

it("keeps the request's key while its reply streams", async () => {
  team = 'blue'
  expect((await (await fetch(`${await app.listen({ port: 0 })}/late`)).text()).trim()).toBe('Blue paper')
  team = undefined
})

it('finds the row of a file after it has moved', async () => {
  const scan = await app.uploads.save(Buffer.from('Hello'), { name: 'hello.txt' })
  await app.db(Paper).create({ team: 'green', title: 'Scanned', scan })
  const memo = await app.db(Memo).create({ team: 'green', text: 'Moves too' })
  for (const shard of ['north', 'south']) await app.shards.move('green', shard)
  expect(await (await app.client(boss).get(fileUrl(scan))).text()).toBe('Hello')
  expect((await app.client().get(fileUrl(scan))).status).not.toBe(200)
  expect(await app.db(Memo).acrossShards().all()).toEqual([memo])
})

it("removes a deleted user's grants, and expired history, from the shards", async () => {
  const user = await app.createUser({ email: 'gone@example.com' })
  await app.db.shard('blue', async () => app.db.grants(Paper, (await app.db(Paper).first()).id).give({ user }, 'read'))
  const counts = async () => [
    await app.db.sql`select 1 from purlin_grants_shards`.on('north').count(),
    await app.db.sql`select 1 from purlin_history_shards where shard_key = 'blue'`.on('north').count(),
  ]
  expect(await counts()).toEqual([1, 1])
  await app.db(User).delete(user.id)
  app.clock.advance({ days: 4 })
  await app.jobs.runDue()
  expect(await counts()).toEqual([0, 0])
})

it.skipIf(!redisUrl)('hands the jobs of a shard on to BullMQ', async () => {
  const brokered = await appWith({
    ...notebook,
    ...clustered('sqlite::memory:'),
    env: { ...prefixed(), JOBS_QUEUE: 'bullmq' },
  })
  await brokered.db.transaction(() => announce.enqueue(brokered, { title: 'Hello' }), { shard: 7 })
  await brokered.jobs.runDue()
  expect(announced.splice(0)).toEqual(['Hello'])
})
