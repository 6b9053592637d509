import { mail, route } from 'purlin'
import { describe, expect, test } from 'vitest'
import { newProject } from '../migrate/project.ts'
import { accessibilityViolations, inBrowser } from '../support/browser.ts'
import { onEachDatabase } from '../support/databases.ts'
import { smtpServer } from '../support/smtp.ts'
import { appWith, recordingLogger, statusOf } from '../web/support.ts'

const Order = mail(({ item }, ctx) => ({
  subject: ctx.t('Your order: {item}', { item }),
  html: [
    <h1>{item}</h1>,
    <p>{ctx.format.dateTime(new Date('2027-01-31T09:30:00Z'), 'short')}</p>,
    <a href={ctx.url('order', { id: 7 })}>{ctx.t('Show it')}</a>,
  ],
}))
const Plain = mail(({ subject = 'Hello', text = 'Hello' }) => ({ subject, text }))
const SHOP = {
  publicUrl: 'https://shop.example',
  routes: [route('/orders/:id', { name: 'order', get: () => '' })],
  translations: { de: { 'Your order: {item}': 'Ihre Bestellung: {item}', 'Show it': 'Ansehen' } },
}

test("mail arrives in the recipient's language, with a text part, attachments and its sender's return path", async () => {
  const { received, env } = await smtpServer()
  const senders = { billing: { from: 'Billing <billing@shop.example>', returnPath: 'bounces@shop.example' } }
  const app = await appWith({ ...SHOP, env, mail: { senders } })
  const upload = await app.uploads.save(Buffer.from('%PDF-1.4'), { name: 'Überweisung 請求書.pdf' })
  const envelope = {
    to: { email: 'jo@example.com', name: 'Jörg, "Jo"', language: 'de-AT', timeZone: 'Europe/Vienna' },
    ...{ cc: 'cc@example.com', bcc: ['bcc@example.com'], replyTo: 'help@shop.example', sender: 'billing' },
    attachments: [upload, { name: 'items.csv', content: 'a,ü' }],
    headers: { 'List-Unsubscribe': '<https://shop.example/stop>' },
  }
  await Order.send(app, envelope, { item: '<Lampe> 🚢' })
  await Plain.send(app, { to: 'al@example.com' })
  await app.jobs.runDue()

  const [order, plain] = received
  expect(order).toMatchObject({
    subject: 'Ihre Bestellung: <Lampe> 🚢',
    from: { value: [{ name: 'Billing', address: 'billing@shop.example' }] },
    to: { value: [{ name: 'Jörg, "Jo"', address: 'jo@example.com' }] },
    replyTo: { text: 'help@shop.example' },
    returnPath: 'bounces@shop.example',
    recipients: ['jo@example.com', 'cc@example.com', 'bcc@example.com'],
  })
  expect(order.headerLines.map(({ line }) => line).join()).not.toContain('bcc@')
  expect(order.headers.get('list').unsubscribe.url).toBe('https://shop.example/stop')
  expect(order.html).toMatch(/<html lang="de">.*<h1>&lt;Lampe&gt; 🚢<\/h1>.*href="https:\/\/shop.example\/orders\/7"/)
  expect(order.text).toBe('<Lampe> 🚢\n\n31.01.27, 10:30\n\nAnsehen <https://shop.example/orders/7>')
  expect(
    order.attachments.map(({ filename, contentType, content }) => [filename, contentType, String(content)]),
  ).toEqual([
    ['Überweisung 請求書.pdf', 'application/pdf', '%PDF-1.4'],
    ['items.csv', 'text/csv', 'a,ü'],
  ])
  expect(plain).toMatchObject({ html: false, from: { value: [{ name: 'Läden' }] }, returnPath: 'shop@shop.example' })
})

test("users' text adds no header and no recipient", async () => {
  const { received, env } = await smtpServer()
  const app = await appWith({ env })
  const evil = 'x\r\nBcc: evil@example.com\r\n\r\nBody'
  const envelope = {
    to: { email: 'a@example.com', name: `${evil}" <evil@example.com>, "` },
    headers: { 'X-Topic': evil },
    attachments: [{ name: `../${evil}`, content: 'a' }],
  }
  await Plain.send(app, envelope, { subject: evil, text: '.\r\nRCPT TO:<evil@example.com>' })
  await app.jobs.runDue()
  expect(received).toMatchObject([{ recipients: ['a@example.com'], subject: 'x Bcc: evil@example.com Body' }])
  expect(received[0].to.value).toHaveLength(1)
  expect(received[0].headerLines.map(({ key }) => key)).not.toContain('bcc')

  for (const bad of [
    { to: `a@example.com${evil}` },
    { to: 'a@example.com, evil@example.com' },
    { to: 'a@example.com', replyTo: 'A <evil@example.com>' },
    { to: 'a@example.com', headers: { [evil]: 'a' } },
    { to: 'a@example.com', headers: { Bcc: 'evil@example.com' } },
    { to: 'a@example.com', attachments: [{ name: 'a', type: `text/plain${evil}`, content: '' }] },
    { to: 'a@example.com', attachments: [{ name: 'a', content: new Uint8Array(9_000_001) }] },
    { to: 'a@example.com', sender: 'nobody' },
    { to: '' },
    { to: [] },
  ])
    await expect(Plain.send(app, bad)).rejects.toMatchObject({ code: 'invalid_mail' })
})

onEachDatabase('queued mail', ({ url }) => {
  test('goes out once after the outermost commit, and not after a rollback', async () => {
    const app = await appWith({ database: url })
    const inner = () => app.db.transaction(() => Plain.send(app, { to: 'a@example.com' }))
    await expect(app.db.transaction(() => inner().then(() => Promise.reject(new Error('No'))))).rejects.toThrow('No')
    expect(await app.sentMail()).toEqual([])
    await app.db.transaction(inner)
    expect(await app.sentMail()).toMatchObject([{ to: [{ email: 'a@example.com' }], subject: 'Hello' }])
    expect(await app.sentMail()).toEqual([])
  })

  test('arrives whole, at the largest size, after the server was down for hours', async () => {
    const { stop, port, env } = await smtpServer()
    await stop()
    const app = await appWith({ database: url, env, logger: recordingLogger() })
    const content = Buffer.alloc(9_000_000, 7)
    await Plain.send(
      app,
      { to: 'a@example.com', attachments: [{ name: 'a.bin', content }] },
      { text: 'é'.repeat(499_000) },
    )
    for (let hour = 0; hour < 3; hour++) {
      expect(await app.jobs.runDue()).toBe(1)
      app.clock.advance({ hours: 1 })
    }
    const { received } = await smtpServer({ port })
    await app.jobs.runDue()
    expect(received.map(({ attachments }) => attachments[0].content.equals(content))).toEqual([true])
    expect(await app.jobs.counts()).toEqual({ waiting: 0, running: 0, failed: 0 })
  })
})

test('a refused recipient is retried or given up alone, and the others get the mail once', async () => {
  const refusals = { 'later@example.com': 451, 'never@example.com': 550 }
  const { received, env } = await smtpServer({ refusals })
  const app = await appWith({ env, logger: recordingLogger() })
  await Plain.send(app, { to: ['now@example.com', 'later@example.com', 'never@example.com'] })
  await app.jobs.runDue()
  refusals['later@example.com'] = undefined
  app.clock.advance({ minutes: 1 })
  await app.jobs.runDue()
  expect(received.map(({ recipients }) => recipients)).toEqual([['now@example.com'], ['later@example.com']])
  expect(received[1].messageId).toBe(received[0].messageId)
  expect(await app.jobs.failed()).toMatchObject([{ attempts: 1, label: 'to: ["never@example.com"], subject: "Hello"' }])
})

test('a wrong password is retried, because someone may yet correct it', async () => {
  const { env } = await smtpServer()
  const app = await appWith({
    env: { ...env, SMTP_URL: env.SMTP_URL.replace('p%40ss', 'x') },
    logger: recordingLogger(),
  })
  await Plain.send(app, { to: 'a@example.com' })
  await app.jobs.runDue()
  expect(await app.jobs.counts()).toMatchObject({ waiting: 1 })
})

test('so is mail that the server takes only after signing in', async () => {
  const { env } = await smtpServer({ refusals: { 'a@example.com': 530 } })
  const app = await appWith({ env, logger: recordingLogger() })
  await Plain.send(app, { to: 'a@example.com' })
  await app.jobs.runDue()
  expect(await app.jobs.counts()).toMatchObject({ waiting: 1 })
})

test('mail for later is dated when it is due, since inboxes sort by that', async () => {
  const app = await appWith({})
  await Plain.send(app, { to: 'a@example.com', delay: 86_400 })
  await Plain.send(app, { to: 'a@example.com', at: new Date(0) })
  app.clock.advance({ days: 1 })
  const ageInDays = ({ date }) => Math.round((app.clock.now() - date) / 86_400_000)
  expect((await app.sentMail()).map(ageInDays)).toEqual([1, 0])
})

describe('in production', () => {
  const production = { mode: 'production', secret: 's'.repeat(32), pages: false, logger: recordingLogger() }

  test('a server needs a sender, and a link needs the public address', async () => {
    await expect(appWith({ ...production, env: { SMTP_URL: 'smtp://127.0.0.1:1' } })).rejects.toThrow('Set MAIL_FROM')
    const app = await appWith({ ...production, routes: SHOP.routes, env: { MAIL_FROM: 'a@example.com' } })
    await expect(Order.send(app, { to: 'a@example.com' }, { item: 'a' })).rejects.toThrow('Set PUBLIC_URL')
  })

  test('there is no inbox, and mail waits for a server', async () => {
    const app = (await newProject()).open([], { ...production, env: { MAIL_FROM: 'a@example.com' } })
    await app.migrations.up()
    await Plain.send(app, { to: 'a@example.com' })
    await app.jobs.runDue()
    expect(await app.jobs.counts()).toMatchObject({ waiting: 1 })
    expect(await statusOf(app.fetch('/_purlin/mail'))).toBe(404)
  })
})

inBrowser('the development inbox', (open) => {
  test('lists mail and shows its parts', async () => {
    const app = (await newProject()).open([], {
      ...SHOP,
      publicUrl: undefined,
      mode: 'development',
      logger: recordingLogger(),
    })
    await app.migrations.up()
    const url = await app.listen({ port: 0 })
    await Order.send(
      app,
      { to: 'jo@example.com', attachments: [{ name: 'a.txt', content: 'Attached' }] },
      { item: 'Lamp' },
    )
    await expect.poll(() => app.jobs.counts()).toEqual({ waiting: 0, running: 0, failed: 0 })

    const page = await open()
    await page.goto(`${url}/_purlin/mail`)
    expect(await accessibilityViolations(page)).toEqual([])
    await page.getByRole('link', { name: 'Your order: Lamp' }).click()
    expect(await page.frameLocator('iframe').getByRole('link').getAttribute('href')).toBe(`${url}/orders/7`)
    const file = await page.getByRole('link', { name: 'a.txt' }).getAttribute('href')
    expect(await (await fetch(url + file)).text()).toBe('Attached')
    await page.goto(`${url}/_purlin/mail`)
    await page.getByRole('button', { name: 'Empty the inbox' }).click()
    await page.getByText('No mail yet.').waitFor()
  })
})

test('bad senders stop the start, all at once', async () => {
  const senders = { a: 'nobody', b: { from: 'b@shop.example', bounces: '' }, c: 'C <c@shop.example>' }
  await expect(appWith({ mail: { senders } })).rejects.toThrow(
    /2 problems.*"a" has a bad address.*"b" has no option "bounces"/s,
  )
})

test.each([{ name: 'a.pdf', path: 'a.pdf' }, { name: 'a.pdf', content: new Blob([]) }, 'a.pdf', null])(
  'the attachment %j is refused for having no content',
  async (file) => {
    const sending = Plain.send(await appWith({}), { to: 'a@example.com', attachments: [file] })
    await expect(sending).rejects.toThrow('must be an upload')
  },
)
