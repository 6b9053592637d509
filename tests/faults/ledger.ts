import { once } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import { field, job, mail, model, route } from 'purlin'

// An app whose every write touches two tables and the queue in one transaction, so that half of one would show.

export const Entry = model('entry', { code: field.text().unique(), isFiled: field.boolean().default(false) })
export const Receipt = model('receipt', { entry: field.ref(Entry) })

const File = job('entry.file', {
  payload: { id: field.integer() },
  attempts: 50,
  backoff: 0.1,
  run: ({ id }, ctx) => ctx.db.sudo()(Entry).update(id, { isFiled: true }),
})

async function recordAfterSigterm(ctx, code) {
  const signalled = once(process, 'SIGTERM')
  console.log(`The ${code} waits.`)
  await signalled
  await sleep(300)
  await ctx.db.sudo()(Entry).create({ code })
}

const Slow = job('slow', { run: (_payload, ctx) => recordAfterSigterm(ctx, 'job') })
const Note = mail(({ subject }) => ({ subject, text: 'Hello' }))

export const options = {
  pages: false,
  models: [Entry, Receipt],
  jobs: [File, Slow],
  config: { jobs: { lease: 1, poll: 0.1 } },
  routes: [
    route('/', () => 'Up'),
    route('/count', async (ctx) => ctx.json(await ctx.db.sudo()(Entry).count())),
    route('/entries/:code', {
      async post(ctx) {
        const db = ctx.db.sudo()
        await db.transaction(async () => {
          const { id } = await db(Entry).create({ code: ctx.params.code })
          await db(Receipt).create({ entryId: id })
          await File.enqueue(ctx, { id })
        })
        return ctx.json({}, { status: 201 })
      },
    }),
    route('/slow', {
      async post(ctx) {
        await Slow.enqueue(ctx, {})
        await recordAfterSigterm(ctx, 'request')
        return 'Finished'
      },
    }),
    route('/notes/:subject', {
      async post(ctx) {
        await Note.send(ctx, { to: 'desk@example.com' }, { subject: ctx.params.subject })
        return 'Queued'
      },
    }),
  ],
}
