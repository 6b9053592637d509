import { execFileSync } from 'node:child_process'
import { field, job, mail, model, route } from 'purlin'
import { admin } from 'purlin/admin'
import { auth } from 'purlin/auth'
import { report, reports, table } from 'purlin/reports'
import { expect, inject, test } from 'vitest'
import { bytesOf } from '../exports/support.ts'
import { smtpServer } from '../support/smtp.ts'
import { appWith, textOf } from '../web/support.ts'

const starts = new Date('2027-01-31T13:30:00Z')
const IN_BROWSER = '31 Jan 2027, 14:30'
const headers = { 'accept-language': 'en-GB,en;q=0.8' }

const Booking = model('booking', { name: field.text(), starts: field.instant() })
const Booked = mail((_props, ctx) => ({ subject: 'Booked', text: ctx.format.dateTime(starts) }))
const Remind = job('remind', { run: async (_payload, ctx) => Booked.send(ctx, { to: await ctx.visitor() }) })
const Bookings = report('bookings', { parts: (_filters, ctx) => [table(ctx.db(Booking))] })
const Plain = report('plain', { parts: () => [table([{ starts }])] })

async function start(options, profile) {
  const { received, env } = await smtpServer()
  const sending = (path, send) => route(path, { require: 'user', post: async (ctx) => ctx.text(await send(ctx)) })
  const app = await appWith({
    env,
    models: [Booking],
    jobs: [Remind],
    modules: [auth(), admin(), reports({ reports: [Bookings, Plain] })],
    routes: [
      sending('/book', (ctx) => Booked.send(ctx, { to: ctx.user })),
      sending('/remind', (ctx) => Remind.enqueue(ctx)),
    ],
    ...options,
  })
  await app.db(Booking).create({ name: 'Attic', starts })
  const client = app.client(await app.createUser({ email: 'jo@example.com', admin: true, ...profile }))
  client.cookies.set('purlin_zone', 'Europe%2FBerlin')
  async function mailed(path) {
    await client.post(path, { headers })
    await app.jobs.runDue()
    return received.at(-1).text.trim()
  }
  return { get: (path) => client.get(path, { headers }), mailed }
}

test.each([{}, { language: 'en' }])(
  'a mail to the visitor writes a time as the page does, with the profile %j',
  async (profile) => {
    const { get, mailed } = await start({}, profile)
    expect(await textOf(get('/admin/booking'))).toContain(IN_BROWSER)
    expect(await mailed('/book')).toBe(IN_BROWSER)
  },
)

test.skipIf(!inject('pdftotext'))('so does a PDF that is downloaded', async () => {
  const { get } = await start()
  for (const path of ['/admin/booking', '/reports/bookings', '/reports/plain']) {
    const html = await textOf(get(path))
    expect(html, path).toContain(IN_BROWSER)
    const input = await bytesOf(get(/href="([^"]*pdf[^"]*)"/.exec(html)[1]))
    expect(execFileSync('pdftotext', ['-', '-'], { input, encoding: 'utf8' }), path).toContain(IN_BROWSER)
  }
})

test("a job has no browser, and agrees through the app's locale and zone", async () => {
  expect(await (await start()).mailed('/remind')).toMatch(/^Jan 31, 2027, 1:30\sPM$/)
  expect(await (await start({ locale: 'en-GB', timeZone: 'Europe/Berlin' })).mailed('/remind')).toBe(IN_BROWSER)
})
