import { field, job, model, policy, route } from 'purlin'
import { auth, createToken } from 'purlin/auth'
import { describe, expect, test } from 'vitest'
import { redisUrl, scratchPrefixes } from '../support/redis.ts'
import { appWith } from '../web/support.ts'

const Note = model('note', { text: field.text() }, { history: true })
const Memo = model('memo', {})
const open = { read: () => true, create: () => true }
const scratch = scratchPrefixes()
const QUEUES = [['the table', () => ({})]]
if (redisUrl) QUEUES.push(['BullMQ', () => ({ ...scratch(), JOBS_QUEUE: 'bullmq' })])

describe.each(QUEUES)('a job in %s', (_name, env) => {
  function siteWith(jobs, post) {
    const options = { models: [Note, Memo], policies: [policy(Note, open), policy(Memo, open)], modules: [auth()] }
    const routes = [route('/queue', { post: (ctx) => post(ctx).then(() => 'Queued') })]
    return appWith({ ...options, jobs, routes, env: env() })
  }

  test('has no more rights than the token that queued it, nor has a job that it queues', async () => {
    const seen = []
    const outcome = (work) =>
      work.then(
        () => 'done',
        ({ status }) => status,
      )
    const Probe = job('probe', {
      payload: { again: field.boolean().default(false) },
      async run({ again }, ctx) {
        seen.push([
          await outcome(ctx.db(Note).create({ text: 'a' })),
          await outcome(ctx.db(Memo).create({})),
          await outcome(createToken(ctx, { name: 'Wider', scopes: ['write'] })),
          (await ctx.visitor()).can('billing'),
        ])
        if (again) await Probe.enqueue(ctx)
      },
    })
    const app = await siteWith([Probe], (ctx) => Probe.enqueue(ctx, { again: true }))
    const user = await app.createUser({ email: 'ann@example.com', permissions: ['billing'] })
    const { token } = await createToken(app, { name: 'Bot', scopes: ['note:write'], permissions: [], user })
    await app.client().post('/queue', { headers: { authorization: `Bearer ${token}` } })
    await app.jobs.runDue()
    await app.client(user).post('/queue')
    await app.jobs.runDue()
    const [narrow, whole] = [
      ['done', 403, 403, false],
      ['done', 'done', 'done', true],
    ]
    expect(seen).toEqual([narrow, narrow, whole, whole])
  })

  test('names in the history whoever was acting as its user', async () => {
    const Write = job('write', { run: (_payload, ctx) => ctx.db(Note).create({ text: 'a' }) })
    const app = await siteWith([Write], (ctx) => Write.enqueue(ctx))
    const admin = await app.createUser({ email: 'ada@example.com', admin: true })
    const user = await app.createUser({ email: 'ben@example.com' })
    const client = app.client(admin)
    await client.submit(`/account/act-as/${user.id}`)
    await client.post('/queue')
    await app.jobs.runDue()
    expect(await app.db.history(Note, 1).list()).toMatchObject([{ userId: user.id, impersonatorId: admin.id }])
  })
})
