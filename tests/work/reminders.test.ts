import { field, job, mail, model, on } from 'purlin'
import { auth, User } from 'purlin/auth'
import { describe, expect, test } from 'vitest'
import { read } from '../docs/pages.ts'
import { onEachDatabase, sharedApp } from '../support/databases.ts'
import { redisUrl, scratchPrefixes } from '../support/redis.ts'
import { appWith, recordingLogger } from '../web/support.ts'

const Booking = model('booking', {
  title: field.text().default('Planning'),
  owner: field.ref(User),
  startsAt: field.instant(),
  status: field.choice(['confirmed', 'cancelled']).default('confirmed'),
})
const StartsSoon = mail(({ booking }) => ({ subject: booking.title, text: 'Soon' }))

/** Never called. A test app keeps the transport that it is given only if it has a server too. */
const env = { SMTP_URL: 'smtp://mail.invalid', MAIL_FROM: 'rooms@example.com' }

/** The options of an app that follows the manual's own recipe, and the mail server that it sends to. */
function fromManual() {
  const [, recipe] = /## Withdrawing.*?```ts\n(.*?)```/s.exec(read('docs/jobs.md'))
  const given = { field, job, model, on, Booking, StartsSoon, createApp: (options) => options }
  const source = recipe.replace(/^export /gm, '').replace(/^createApp/m, 'return createApp')
  const server = { isUp: true, received: [] }
  async function send({ subject, to }) {
    if (!server.isUp) throw new Error('No answer')
    server.received.push(subject)
    server.lastRecipient = to[0].email
  }
  const options = new Function(...Object.keys(given), source)(...Object.values(given))
  return {
    server,
    options: { ...options, modules: [auth()], mail: { transport: { send } }, logger: recordingLogger() },
  }
}

let owners = 0
const inMinutes = (app, minutes) => new Date(+app.clock.now() + minutes * 60_000)

async function book(app, minutes) {
  const owner = await app.createUser({ email: `owner${++owners}@example.com` })
  return app.db(Booking).create({ ownerId: owner.id, startsAt: inMinutes(app, minutes) })
}

async function withdrawsWaitingMail(app, server, end) {
  const booking = await book(app, 10)
  server.isUp = false
  await app.jobs.runDue()
  expect(await app.jobs.counts()).toMatchObject({ waiting: 1 })
  await end(booking)
  server.isUp = true
  expect([await app.jobs.counts(), server.received]).toEqual([{ waiting: 0, running: 0, failed: 0 }, []])
}

onEachDatabase("the manual's reminder", ({ url }) => {
  const { server, options } = fromManual()
  const app = sharedApp({ ...options, env, database: url })
  async function sentAfter(minutes) {
    app.clock.advance({ minutes })
    await app.jobs.runDue()
    return server.received.splice(0)
  }

  test('is sent once, on time, for a booking that was moved and moved back', async () => {
    const { id, startsAt } = await book(app, 60)
    await app.db(Booking).update(id, { startsAt: inMinutes(app, 30) })
    await app.db(Booking).update(id, { startsAt, title: 'Review' })
    expect([await sentAfter(44), await sentAfter(1)]).toEqual([[], ['Review']])
    await app.db(Booking).update(id, { title: 'Renamed' })
    expect(await sentAfter(60)).toEqual([])
  })

  test('outlasts a cancellation that is rolled back, and is not sent for the past', async () => {
    const { id } = await book(app, 60)
    await book(app, -60)
    const cancelling = app.db.transaction(async () => {
      await app.db(Booking).update(id, { status: 'cancelled' })
      throw new Error('Undone')
    })
    await expect(cancelling).rejects.toThrow('Undone')
    expect(await sentAfter(45)).toEqual(['Planning'])
  })

  test('is withdrawn while its mail waits for the server', async () => {
    await withdrawsWaitingMail(app, server, ({ id }) => app.db(Booking).update(id, { status: 'cancelled' }))
    await withdrawsWaitingMail(app, server, ({ id }) => app.db(Booking).delete(id))
  })

  test('goes to the new owner of a booking that is handed over while its mail waits', async () => {
    const { id } = await book(app, 10)
    server.isUp = false
    await app.jobs.runDue()
    await app.db(Booking).update(id, { ownerId: (await app.createUser({ email: 'heir@example.com' })).id })
    server.isUp = true
    expect([await sentAfter(5), server.lastRecipient]).toEqual([['Planning'], 'heir@example.com'])
  })
})

describe.skipIf(!redisUrl)("the manual's reminder on BullMQ", () => {
  const prefixed = scratchPrefixes()

  test('is withdrawn while its mail waits for the server', async () => {
    const { server, options } = fromManual()
    const app = await appWith({ ...options, env: { ...env, ...prefixed(), JOBS_QUEUE: 'bullmq' } })
    await withdrawsWaitingMail(app, server, ({ id }) => app.db(Booking).update(id, { status: 'cancelled' }))
    await book(app, 10)
    await app.jobs.runDue()
    expect(server.received).toEqual(['Planning'])
  })
})
