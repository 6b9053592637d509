import { cookieSessions, route } from 'purlin'
import { auth, SignIn, User } from 'purlin/auth'
import { testApp } from 'purlin/testing'
import { expect, test } from 'vitest'
import { onEachDatabase, sharedApp } from '../support/databases.ts'

const PASSWORD = ' pässword with spaces '
const COOKIE = 'purlin_sign_in'

const routes = [
  route('/me', { require: 'user', get: (ctx) => ctx.text(ctx.user.email) }),
  route('/staff', { require: 'staff', get: (ctx) => ctx.text('Staff') }),
  route('/cart', {
    get: async (ctx) => ctx.json((await ctx.session()).get('cart') ?? null),
    async post(ctx) {
      ;(await ctx.session()).set('cart', 'lamp')
      return ctx.text('Added')
    },
  }),
]

onEachDatabase('signing in', ({ url }) => {
  const app = sharedApp({ database: url, modules: [auth({ idleTimeout: 3600, maxAge: 7200 })], routes })
  let users = 0
  const newUser = (more) => app.createUser({ email: `user${++users}@example.com`, password: PASSWORD, ...more })
  const statusOf = async (client, path = '/me') => (await client.get(path)).status

  async function signedIn(user, client = app.client()) {
    await client.submit('/login', { email: user.email, password: PASSWORD })
    return client
  }

  test('leads back to the page that was asked for, whatever the case of the address', async () => {
    await newUser({ email: 'Ann@Example.com' })
    const response = await app
      .client()
      .submit('/me?tab=2', { email: ' ANN@example.COM', password: PASSWORD.normalize('NFD') }, { follow: true })
    expect([response.url, await response.text()]).toEqual(['http://localhost/me?tab=2', 'ann@example.com'])
  })

  test.each(['https://elsewhere.example', '//elsewhere.example', '/\\elsewhere.example', 'javascript:alert(1)', ''])(
    'never leads to %j',
    async (next) => {
      const { email } = await newUser()
      const response = await app
        .client()
        .submit(`/login?${new URLSearchParams({ next })}`, { email, password: PASSWORD })
      expect(response.headers.get('location')).toBe('/')
    },
  )

  test('a wrong password, an unknown address and a disabled user get the same answer', async () => {
    const [user, disabled, passwordless] = [await newUser(), await newUser(), await newUser({ password: undefined })]
    await app.db(User).update(disabled.id, { disabled: true })
    const attempts = [
      [user.email, PASSWORD.trim()],
      ['nobody@example.com', PASSWORD],
      [disabled.email, PASSWORD],
      [passwordless.email, PASSWORD],
    ]
    for (const [email, password] of attempts) {
      const client = app.client()
      const response = await client.submit('/login', { email, password })
      expect([response.status, await statusOf(client)]).toEqual([422, 303])
      expect(await response.text()).toContain('The email address or the password is wrong.')
    }
  })

  test('only hashes are stored: Argon2id of the password, and none of the cookie itself', async () => {
    const user = await newUser()
    const token = (await signedIn(user)).cookies.get(COOKIE)
    expect((await app.db(User).select('passwordHash').get(user.id)).passwordHash).toMatch(/^\$argon2id\$/)
    const [{ tokenHash }] = await app.db(SignIn).where({ userId: user.id }).select('tokenHash').all()
    expect(tokenHash).toMatch(/^[\da-f]{64}$/)
    expect(tokenHash).not.toBe(token)
  })

  test('signing out ends the sign-in for a copy of its cookie too, and takes a POST', async () => {
    const client = await signedIn(await newUser())
    const thief = app.client()
    thief.cookies.set(COOKIE, client.cookies.get(COOKIE))
    const page = await client.get('/logout')
    expect(await statusOf(thief)).toBe(200)
    expect(await (await client.submit(page, {}, { follow: true })).text()).toContain('You have signed out.')
    expect([await statusOf(client), await statusOf(thief)]).toEqual([303, 303])
  })

  test('deleting its row, or disabling the user, ends a sign-in at once', async () => {
    const user = await newUser()
    const first = await signedIn(user)
    await app.db(SignIn).where({ userId: user.id }).deleteMany()
    const second = await signedIn(user)
    expect([await statusOf(first), await statusOf(second)]).toEqual([303, 200])
    await app.db(User).update(user.id, { disabled: true })
    expect(await statusOf(second)).toBe(303)
  })

  test('it ends when idle, and by age however much it is used', async () => {
    const [idle, busy] = [await signedIn(await newUser()), await signedIn(await newUser())]
    busy.cookies.set(COOKIE, busy.cookies.get(COOKIE))
    const seen = []
    for (let step = 0; step < 3; step++) {
      app.clock.advance({ minutes: 45 })
      seen.push(await statusOf(busy))
      if (step === 1) expect(await statusOf(idle)).toBe(303)
    }
    expect(seen).toEqual([200, 200, 303])
  })

  test("a guest's session is kept under a new id, and another user's is dropped", async () => {
    const client = app.client()
    await client.post('/cart')
    const before = client.cookies.get('purlin_session')
    await signedIn(await newUser(), client)
    expect(client.cookies.get('purlin_session')).not.toBe(before)
    expect(await (await client.get('/cart')).json()).toBe('lamp')
    await signedIn(await newUser(), client)
    expect(await (await client.get('/cart')).json()).toBe(null)
  })

  test('a page that needs a permission is open to its holders and to administrators', async () => {
    const visitors = [null, await newUser(), await newUser({ permissions: ['staff'] }), await newUser({ admin: true })]
    expect(await Promise.all(visitors.map((user) => statusOf(app.client(user), '/staff')))).toEqual([
      303, 403, 200, 200,
    ])
  })
})

test('with sessions in cookies and the pages moved, a sign-in can still be ended on the server', async () => {
  const modules = [auth({ signInPath: '/enter', home: '/me' })]
  await using app = await testApp({ pages: false, modules, routes, sessions: { store: cookieSessions() } })
  const { email } = await app.createUser({ email: 'ann@example.com', password: PASSWORD })
  const client = app.client()
  expect(await (await client.submit('/enter', { email, password: PASSWORD }, { follow: true })).text()).toBe(email)
  await app.db(SignIn).everyRow().deleteMany()
  expect((await client.get('/me')).headers.get('location')).toBe('/enter?next=%2Fme')
})
