import { field, replace, route } from 'purlin'
import { ContactConfirmation, ContactForm, contact } from 'purlin/contact'
import { expect, test } from 'vitest'
import { onEachDatabase } from '../support/databases.ts'
import { smtpServer } from '../support/smtp.ts'
import { ann, appWith, members, statusOf, textOf } from '../web/support.ts'

const recipients = {
  office: { label: 'Office', email: 'office@club.example' },
  press: { label: 'Press', email: ['press@club.example', 'chair@club.example'], language: 'fr' },
}
const routes = [
  route('/teams/:id', {
    params: { id: field.integer() },
    query: { tab: field.text().optional() },
    get: ({ params, query }) => [<h1>{`Team ${params.id + 1} ${query.tab}`}</h1>, <ContactForm to={query.tab} />],
  }),
  route('/own', { require: 'user', get: () => [<h1>Own</h1>, <ContactForm />], post: () => 'Its own handler' }),
]
const MESSAGE = {
  recipient: 'office',
  name: 'Zoë <Z>',
  email: 'zoe@example.com',
  message: 'Buy <b>now</b>\nat spam.example',
}

const siteWith = (options, more) =>
  appWith({
    ...{ routes, languages: ['en', 'de', 'fr'], languageInUrl: 'prefix', publicUrl: 'https://club.example' },
    modules: [members, contact({ recipients, ...options })],
    ...more,
  })

async function send(app, values, { path = '/teams/1', client = app.client(), ...options } = {}) {
  const page = await client.get(path)
  app.clock.advance({ seconds: 5 })
  return client.submit(page, { ...MESSAGE, ...values }, options)
}

onEachDatabase('the contact form', ({ url }) => {
  test('mails the recipient and the visitor, each in their language, and thanks', async () => {
    const { received, env } = await smtpServer()
    const app = await siteWith({}, { env, database: url })
    const response = await send(app, { recipient: 'press' }, { path: '/de/teams/1' })
    expect(response.headers.get('location')).toBe('/de/contact/thanks')
    expect(await textOf(app.client().follow(response))).toContain('<h1>Vielen Dank</h1>')
    await app.jobs.runDue()

    const [confirmation, notification] = received.toSorted((a, b) => a.recipients.length - b.recipients.length)
    expect(notification).toMatchObject({
      recipients: recipients.press.email,
      subject: 'Un message de Zoë <Z>',
      from: { value: [{ address: 'shop@shop.example' }] },
      replyTo: { value: [{ name: 'Zoë <Z>', address: 'zoe@example.com' }] },
    })
    expect(notification.html).toContain('Buy &lt;b&gt;now&lt;/b&gt;<br>at spam.example')
    expect(confirmation).toMatchObject({
      recipients: ['zoe@example.com'],
      subject: 'Wir haben Ihre Nachricht erhalten',
    })
    expect(confirmation.headers.get('auto-submitted')).toBe('auto-generated')
    expect(JSON.stringify(confirmation)).not.toMatch(/Zoë|Buy|spam\.example|@club\.example/)
  })
})

test('a mistake brings back the page that has the form, with what was typed and no address', async () => {
  const app = await siteWith()
  expect(await textOf(app.client().get('/teams/1?tab=press'))).toContain('<option value="press" selected>')
  const response = await send(app, { email: 'zoe@example.com, all@example.com' }, { path: '/teams/1?tab=news' })
  const html = await response.clone().text()
  expect(response.status).toBe(422)
  expect(html).toMatch(/<h1>Team 2 news<\/h1>.*Buy &lt;b&gt;now/s)
  expect(html).not.toContain('@club.example')
  expect(await app.sentMail()).toEqual([])
  expect(await statusOf(app.client().submit(response, { email: MESSAGE.email }))).toBe(303)
})

test('a page keeps its own handler and its own rules', async () => {
  const app = await siteWith()
  const client = app.client(ann)
  expect(await textOf(client.get('/own'))).toContain(`value="${ann.email}"`)
  expect(await textOf(send(app, { name: null }, { path: '/own', client }))).toContain('<h1>Own</h1>')
  expect(await textOf(client.post('/own?_contact=contact', { form: { _form: 'other' } }))).toContain('Its own handler')
  for (const path of ['/own?_contact=contact', '/gone?_contact=contact', '/contact/send']) {
    const html = await textOf(app.client().post(path, { form: { _form: 'contact', ...MESSAGE } }))
    expect(html, path).toContain('at spam.example')
    expect(html, path).not.toContain('<h1>Own</h1>')
  }
})

test('haste, the trap, another site and a recipient who is not listed send nothing', async () => {
  const app = await siteWith()
  expect(await statusOf(app.client().submit('/teams/1', MESSAGE))).toBe(422)
  expect(await statusOf(send(app, { _homepage: 'x' }))).toBe(422)
  const headers = { origin: 'https://other.example', 'sec-fetch-site': 'cross-site' }
  expect(await statusOf(send(app, {}, { headers }))).toBe(403)
  const open = await siteWith({ bots: false })
  for (const recipient of ['all@example.com', 'constructor', ''])
    expect(
      await statusOf(open.client().post('/contact/send', { form: { ...MESSAGE, _form: 'contact', recipient } })),
    ).toBe(422)
  expect([await app.sentMail(), await open.sentMail()]).toEqual([[], []])
})

test('past the rate limit the message is kept, and can be sent later', async () => {
  const app = await siteWith({ rateLimit: { limit: 1, per: 600 }, confirm: false, thanks: '/teams/9' })
  await send(app, { name: null })
  expect((await send(app)).headers.get('location')).toBe('/teams/9')
  const refused = await send(app)
  expect([refused.status, refused.headers.has('retry-after')]).toEqual([429, true])
  expect(await refused.clone().text()).toMatch(/Team 2.*send this one later.*at spam.example/s)
  expect(await statusOf(send(app, {}, { ip: '203.0.113.9' }))).toBe(303)
  app.clock.advance({ minutes: 11 })
  expect(await statusOf(app.client().submit(refused, {}))).toBe(303)
  expect(await app.sentMail()).toHaveLength(3)
})

test('one mailbox gets three confirmations a day however it is spelt, and no template is given what was typed', async () => {
  const replacements = [replace(ContactConfirmation, (props) => ({ subject: 'Thanks', text: JSON.stringify(props) }))]
  const app = await siteWith({}, { replacements })
  for (const email of ['zoe@example.com', 'ZOE@example.com', 'zoe+1@example.com', 'z.oe@example.com'])
    await send(app, { email, subject: 'Hello' })
  const sent = await app.sentMail()
  expect(sent.filter(({ subject }) => subject === 'Hello')).toHaveLength(4)
  expect(sent.filter(({ subject }) => subject === 'Thanks').map(({ text }) => text)).toEqual(
    Array(3).fill('{"module":"contact","recipient":"Office"}'),
  )
})

test('a second form with one recipient offers no choice, and is sent once however often it is posted', async () => {
  const jobs = contact({ name: 'jobs', recipients: { office: recipients.office }, confirm: false, bots: false })
  const app = await appWith({
    modules: [contact({ recipients }), jobs],
    routes: [route('/', () => <ContactForm module="jobs" />)],
  })
  const html = await textOf(app.client().get('/'))
  expect(html).not.toContain('<select')
  const form = { ...MESSAGE, _form: 'jobs', _once: /name="_once" value="([^"]+)/.exec(html)[1] }
  for (const _ of [1, 2])
    expect((await app.client().post('/?_contact=jobs', { form })).headers.get('location')).toBe('/jobs/thanks')
  expect(await app.sentMail()).toMatchObject([{ to: [{ email: 'office@club.example' }] }])
})

test.each([
  [undefined, 'needs its recipients'],
  [{ recipients: [recipients.office] }, 'needs its recipients, by key'],
  [{ recipients: { a: { label: 'A', email: undefined } } }, 'needs a bare email address'],
  [{ recipients: { 'a@club.example': { label: 'A', email: 'a@club.example' } } }, 'which visitors see'],
  [{ recipients, thanks: 'https://other.example' }, 'Give a path'],
  [{ recipients, rateLimit: { limit: 0, per: 60 } }, 'limit cannot be 0'],
])('options that cannot work are refused at once: %#', (options, problem) => {
  expect(() => contact(options)).toThrow(problem)
})
