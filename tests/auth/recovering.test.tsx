import { on, replace } from 'purlin'
import {
  auth,
  authMails,
  createToken,
  Invitation,
  invite,
  SignInFrame,
  setPassword,
  User,
  UserRegistered,
} from 'purlin/auth'
import { beforeEach, expect, test } from 'vitest'
import { onEachDatabase, sharedApp } from '../support/databases.ts'
import { appWith } from '../web/support.ts'
import { linkIn, me, PASSWORD, whoIs } from './support.tsx'

const subjects = (mails) => mails.map(({ to, subject }) => `${to[0].email} ${subject}`)

onEachDatabase('mailed links', ({ url }) => {
  const registered = []
  const app = sharedApp({
    database: url,
    routes: [me],
    modules: [auth({ registration: 'open', usernames: true, siteName: 'Desk' })],
    listeners: [on(UserRegistered, ({ user }) => registered.push(user.email))],
  })
  let users = 0
  const newUser = (more) => app.createUser({ email: `user${++users}@example.com`, password: PASSWORD, ...more })
  const signsIn = async (email, password) => (await app.client().submit('/login', { email, password })).status === 303
  async function linkFor(path, email, client = app.client()) {
    await client.submit(path, { email })
    return linkIn((await app.sentMail()).at(-1))
  }
  beforeEach(() => app.sentMail())

  test('a reset link survives being looked at, works once, ends all sessions and is confirmed by mail', async () => {
    const user = await newUser()
    const open = app.client(user)
    await whoIs(open)
    const earlier = await linkFor('/login/forgot', user.email)
    const link = await linkFor('/login/forgot', user.email.toUpperCase())
    expect(
      JSON.stringify(await app.db.sql`select * from purlin_mailed_links`.all(), (_key, value) =>
        typeof value === 'bigint' ? '' : value,
      ),
    ).not.toContain(new URL(link).searchParams.get('token'))
    for (const method of ['HEAD', 'GET']) expect((await app.fetch(link, { method })).status).toBe(200)
    const client = app.client()
    expect((await client.submit(link, { password: 'short' })).status).toBe(422)
    const [first, second] = [await client.get(link), await client.get(link)]
    const answers = await Promise.all([
      client.submit(first, { password: 'new password' }),
      app.client().submit(second, { password: 'new password' }),
    ])
    expect(answers.filter(({ status }) => status === 303)).toHaveLength(1)
    expect([
      await signsIn(user.email, PASSWORD),
      await signsIn(user.email, 'new password'),
      await whoIs(open),
      await whoIs(client),
    ]).toEqual([false, true, null, null])
    expect(subjects(await app.sentMail())).toEqual([`${user.email} Your password has been changed · Desk`])
    expect([(await client.get(link)).status, (await client.get(earlier)).status]).toEqual([410, 410])
  })

  test('a new password revokes the user’s API tokens, however it is set, and the mail says so', async () => {
    const password = 'new password'
    const tokenOf = async (user) => (await createToken(app, { name: 'Backup', scopes: ['read'], user })).token
    const status = async (token) => (await app.fetch('/me', { headers: { authorization: `Bearer ${token}` } })).status
    const another = await tokenOf(await newUser())
    for (const change of [
      async (user) => app.client().submit(await linkFor('/login/forgot', user.email), { password }),
      (user) => app.client(user).submit('/account/password', { current: PASSWORD, password }),
      (user) => setPassword(app, user, password),
    ]) {
      const user = await newUser()
      const token = await tokenOf(user)
      expect(await (await app.client(user).get('/account/password')).text()).toContain('revokes your API tokens')
      await change(user)
      expect([await status(token), await status(another)]).toEqual([401, 200])
      expect((await app.sentMail()).at(-1).text).toContain('Your API tokens have been revoked.')
    }
  })

  test('it expires after a day, says so and offers a new one', async () => {
    const user = await newUser()
    const client = app.client()
    const link = await linkFor('/login/forgot', user.email)
    app.clock.advance({ hours: 23 })
    const shown = await client.get(link)
    app.clock.advance({ hours: 2 })
    expect(await (await client.submit(shown, { password: 'new password' })).text()).toContain('This link has expired')
    app.clock.advance({ days: 30 })
    expect(await (await client.get(link)).text()).toMatch(/This link has expired.*href="\/login\/forgot"/)
    expect(await signsIn(user.email, PASSWORD)).toBe(true)
  })

  test('it dies with a new address or password, and is good for nothing else', async () => {
    for (const change of [
      (user) => app.db(User).update(user.id, { email: `new.${user.email}` }),
      (user) => setPassword(app, user, 'set for them'),
    ]) {
      const user = await newUser()
      const link = await linkFor('/login/forgot', user.email)
      expect((await app.fetch(link.replace('/login/reset', '/register/finish'))).status).toBe(410)
      await change(user)
      expect((await app.fetch(link)).status).toBe(410)
    }
  })

  test('no reply tells whether an address has an account, and an address gets only three mails an hour', async () => {
    const [user, disabled] = [await newUser(), await newUser()]
    await app.db(User).update(disabled.id, { disabled: true })
    for (const path of ['/login/forgot', '/register']) {
      const pages = []
      for (const email of [user.email, disabled.email, 'nobody@example.com'])
        pages.push(await (await app.client().submit(path, { email }, { follow: true })).text())
      expect(new Set(pages).size).toBe(1)
    }
    expect(subjects(await app.sentMail()).sort()).toEqual(
      [
        'nobody@example.com Confirm your email address · Desk',
        `${user.email} Choose a new password · Desk`,
        `${user.email} You already have an account · Desk`,
        `${disabled.email} You already have an account · Desk`,
      ].sort(),
    )
    for (let more = 0; more < 3; more++) await app.client().submit('/login/forgot', { email: user.email })
    expect(await app.sentMail()).toHaveLength(1)
  })

  test('registering makes no account until the address is confirmed, and the user name works in any case', async () => {
    await newUser({ username: 'Taken' })
    const client = app.client()
    const link = await linkFor('/register', 'Grete@Example.com')
    expect(await app.db(User).find({ email: 'grete@example.com' })).toBeUndefined()
    expect((await client.submit(link, { name: 'Grete', username: 'TAKEN', password: PASSWORD })).status).toBe(422)
    await client.submit(link, { name: 'Grete', username: 'Größe', password: PASSWORD })
    expect([await whoIs(client), registered, await signsIn('GRÖSSE', PASSWORD)]).toEqual([
      'grete@example.com',
      ['grete@example.com'],
      true,
    ])
    expect((await client.get(link)).status).toBe(410)
  })

  test('a new address counts once it is confirmed, and the old one is told', async () => {
    const [user, other] = [await newUser(), await newUser()]
    const client = app.client(user)
    await client.submit('/account/email', { email: other.email })
    expect(subjects(await app.sentMail())).toEqual([`${other.email} You already have an account · Desk`])
    const link = await linkFor('/account/email', 'Moved@example.com', client)
    await app.fetch(link)
    expect(await whoIs(client)).toBe(user.email)
    await app.client().submit(link)
    expect([await whoIs(client), subjects(await app.sentMail())]).toEqual([
      'moved@example.com',
      [`${user.email} Your email address has been changed · Desk`],
    ])
  })
})

test('an invitation is needed, is bound to its address, and runs out', async () => {
  const app = await appWith({ routes: [me], modules: [auth({ registration: 'invitation' })] })
  const host = await app.createUser({ email: 'host@example.com', permissions: ['user.invite'] })
  const ask = async (email, key) => (await app.client().submit('/register', { email, key })).status
  await app.client(host).submit('/account/invitations', { email: 'Ann@example.com' })
  const link = linkIn((await app.sentMail())[0])
  const bound = new URL(link).searchParams.get('key')
  expect([
    await ask('bob@example.com', bound),
    await ask('ann@example.com', 'WRONG'),
    (await app.client().submit(link, {})).status,
  ]).toEqual([422, 422, 303])
  await app.sentMail()

  const { key } = await invite({ db: app.dbAs(host) })
  for (const email of ['bob@example.com', 'cat@example.com']) await ask(email, key.toLowerCase().replaceAll('-', ' '))
  const finishes = []
  for (const mail of await app.sentMail())
    finishes.push((await app.client().submit(linkIn(mail), { name: 'New', password: PASSWORD })).status)
  expect(finishes).toEqual([303, 422])

  const guest = await app.db(User).get({ email: 'bob@example.com' })
  await expect(invite({ db: app.dbAs(guest) })).rejects.toThrow('not allowed')
  expect([
    (await app.client(guest).get('/account/invitations')).status,
    await app.dbAs(host)(Invitation).count(),
  ]).toEqual([403, 2])
  app.clock.advance({ days: 15 })
  expect(await ask('ann@example.com', bound)).toBe(422)
})

test('registration is closed unless opened, and pages and mails can be replaced and are translated', async () => {
  const replacements = [
    replace(SignInFrame, ({ children }) => <main class="ours">{children}</main>),
    replace(authMails.resetPassword, ({ url }, ctx) => ({ subject: ctx.t('Choose a new password'), text: url })),
  ]
  const app = await appWith({ modules: [auth({ linkMaxAge: 60 })], replacements, translations: { de: {} } })
  const { id, email } = await app.createUser({ email: 'ann@example.com' })
  await app.db(User).update(id, { language: 'de' })
  expect((await app.fetch('/register')).status).toBe(404)
  expect(await (await app.client().submit('/login/forgot', { email }, { follow: true })).text()).toContain(
    '<main class="ours">',
  )
  const [mail] = await app.sentMail()
  app.clock.advance({ seconds: 61 })
  expect([mail.subject, (await app.fetch(linkIn(mail))).status]).toEqual(['Neues Passwort wählen', 410])
})
