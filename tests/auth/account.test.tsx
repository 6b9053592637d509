import { field, model, policy, route, settings, translations } from 'purlin'
import { admin } from 'purlin/admin'
import {
  ApiToken,
  auth,
  createToken,
  Impersonation,
  resetTwoFactor,
  rights,
  SignIn,
  setPassword,
  User,
} from 'purlin/auth'
import { expect, test } from 'vitest'
import { onEachDatabase, sharedApp } from '../support/databases.ts'
import { appWith } from '../web/support.ts'
import { me, PASSWORD, secretIn, totp, whoIs } from './support.tsx'

const Note = model('note', { text: field.text() }, { history: true, stamps: true })
const Memo = model('memo', {})
const open = { read: () => true, create: () => true }
const options = {
  models: [Note, Memo],
  policies: [policy(Note, open), policy(Memo, open)],
  modules: [auth({ apiTokens: true })],
  routes: [
    me,
    route('/bare', {
      get: () => (
        <html lang="en">
          <head />
          <body class="own">
            <p>Bare</p>
          </body>
        </html>
      ),
    }),
    route('/staff', { require: 'staff', get: (ctx) => ctx.text('Staff') }),
    route('/memos', { get: async (ctx) => ctx.json(await ctx.db(Memo).count()) }),
    route('/notes', {
      get: async (ctx) => ctx.json(await ctx.db(Note).count()),
      post: async (ctx) => ctx.json(await ctx.db(Note).create({ text: 'a' })),
    }),
  ],
}

onEachDatabase('an account', ({ url }) => {
  const app = sharedApp({ database: url, ...options })
  let users = 0
  const newUser = (more) => app.createUser({ email: `user${++users}@example.com`, password: PASSWORD, ...more })
  async function signedIn({ email }, values = {}, sending = {}) {
    const client = app.client()
    const response = await client.submit('/login?next=/me', { email, password: PASSWORD, ...values }, sending)
    return Object.assign(client, { response })
  }

  test('is remembered only if asked', async () => {
    const user = await newUser()
    const [brief, kept] = [await signedIn(user), await signedIn(user, { remember: true })]
    const cookieOf = ({ response }) =>
      response.headers.getSetCookie().find((cookie) => cookie.startsWith('purlin_sign_in'))
    expect([/Max-Age/.test(cookieOf(brief)), /Max-Age=7776000/.test(cookieOf(kept))]).toEqual([false, true])
    app.clock.advance({ hours: 13 })
    expect([await whoIs(brief), await whoIs(kept)]).toEqual([null, user.email])
  })

  test('lists its sessions, and ends one or all others, but nobody else’s', async () => {
    const user = await newUser()
    const phone = await signedIn(
      user,
      {},
      { ip: '192.0.2.7', headers: { 'user-agent': 'Mozilla/5.0 (Linux; Android 14) Chrome/120 Safari/537' } },
    )
    const [laptop, here, stranger] = [await signedIn(user), await signedIn(user), await signedIn(await newUser())]
    expect(await (await here.get('/account/sessions')).text()).toMatch(/Chrome, Android.*192\.0\.2\.7/)
    const { id } = await app.db(SignIn).where({ ip: '192.0.2.7' }).first()
    await stranger.delete('/account/sessions', { form: { id } })
    expect(await whoIs(phone)).toBe(user.email)
    await here.delete('/account/sessions', { form: { id } })
    expect([await whoIs(phone), await whoIs(laptop)]).toEqual([null, user.email])
    await here.post('/account/sessions')
    expect([await whoIs(laptop), await whoIs(here)]).toEqual([null, user.email])
  })

  test('changes its password given the current one, and only this browser stays in', async () => {
    const user = await newUser()
    const [here, copy] = [await signedIn(user), app.client()]
    copy.cookies.set('purlin_sign_in', here.cookies.get('purlin_sign_in'))
    expect((await here.submit('/account/password', { current: 'wrong', password: 'new password' })).status).toBe(422)
    await here.submit('/account/password', { current: PASSWORD, password: 'new password' })
    expect([
      await whoIs(here),
      await whoIs(copy),
      await whoIs(await signedIn(user, { password: 'new password' })),
    ]).toEqual([user.email, null, user.email])
  })

  test('asks for a fresh sign-in before its address, second factor and tokens', async () => {
    const client = await signedIn(await newUser())
    app.clock.advance({ minutes: 16 })
    for (const path of ['/account/email', '/account/two-factor', '/account/tokens'])
      expect((await client.post(path)).headers.get('location')).toBe(`/login?next=${encodeURIComponent(path)}`)
    expect((await client.submit('/account/tokens', { password: PASSWORD }, { follow: true })).url).toBe(
      'http://localhost/account/tokens',
    )
  })

  test('with two-factor codes takes each code and each recovery code once, and few guesses', async () => {
    const user = await newUser()
    const owner = await signedIn(user)
    const key = await secretIn(await owner.get('/account/two-factor'))
    const code = () => totp(key, app.clock.now())
    const wrong = await owner.submit('/account/two-factor', { code: totp(key, 0) })
    expect([wrong.status, await secretIn(wrong)]).toEqual([422, key])
    const used = code()
    const recovery = (await secretIn(await owner.submit('/account/two-factor', { code: used }))).split('\n')
    expect(
      JSON.stringify(await app.db.sql`select secret, recovery_hashes from purlin_second_factors`.all()),
    ).not.toMatch(new RegExp(`${key.replaceAll(' ', '')}|${recovery[0]}`))

    async function enter(typed) {
      const client = await signedIn(user)
      expect(await whoIs(client)).toBe(null)
      return (await client.submit('/login/code', { code: typed })).headers.get('location')
    }
    expect(await enter(used)).toBe(null)
    app.clock.advance({ seconds: 60 })
    const fresh = code().replace(/.../, '$& ')
    expect((await Promise.all([enter(fresh), enter(fresh)])).filter(Boolean)).toEqual(['/me'])
    expect([recovery.length, await enter(recovery[0].toLowerCase()), await enter(recovery[0])]).toEqual([
      10,
      '/me',
      null,
    ])

    const renewed = (
      await secretIn(await owner.submit('/account/two-factor', {}, { button: 'Make new recovery codes' }))
    ).split('\n')
    expect([await enter(recovery[1]), await enter(renewed[0])]).toEqual([null, '/me'])
    const guesser = await signedIn(user)
    for (let guess = 0; guess < 10; guess++) await guesser.submit('/login/code', { code: 'AAAA' })
    expect(await enter(renewed[1])).toBe(null)
    await resetTwoFactor(app, user)
    expect(await whoIs(await signedIn(user))).toBe(user.email)
  })

  test('has tokens that keep to their scopes and permissions, and end when revoked, expired or disabled', async () => {
    const user = await newUser({ permissions: ['staff'] })
    const client = await signedIn(user)
    const reader = await secretIn(await client.submit('/account/tokens', { name: 'Backup', days: '1' }))
    const { token: writer, id } = await createToken(
      { db: app.dbAs(user) },
      { name: 'Bot', scopes: ['note:write'], permissions: [] },
    )
    const status = async (token, path, method) =>
      (await app.fetch(path, { method, headers: { authorization: `Bearer ${token}` } })).status
    const statuses = async (token) => [
      await status(token, '/notes'),
      await status(token, '/notes', 'POST'),
      await status(token, '/memos'),
      await status(token, '/staff'),
      await status(token, '/account/sessions'),
    ]
    expect([await statuses(reader), await statuses(writer)]).toEqual([
      [200, 403, 200, 200, 403],
      [200, 200, 403, 403, 403],
    ])
    expect(await (await client.submit('/account/tokens', { name: 'Typo', scopes: 'nte:read' })).text()).toContain(
      'is not a scope',
    )
    await expect(
      createToken({ db: app.dbAs(await newUser()) }, { name: 'Theirs', scopes: ['read'], user }),
    ).rejects.toThrow('not allowed')

    app.clock.advance({ days: 2 })
    expect([
      await status(reader, '/notes'),
      await status(writer, '/notes'),
      await status('purlin_x', '/notes'),
    ]).toEqual([401, 200, 401])
    await app.db(User).update(user.id, { disabled: true })
    expect(await status(writer, '/notes')).toBe(401)
    await app.db(User).update(user.id, { disabled: false })
    await app.dbAs(user)(ApiToken).delete(id)
    expect([await status(writer, '/notes'), await whoIs(client)]).toEqual([401, null])
  })

  test('can be acted as by an administrator: on every page, on record, and not in its own settings', async () => {
    const [admin, user] = [await newUser({ admin: true, name: 'Ada' }), await newUser({ name: 'Ben' })]
    const client = app.client(admin)
    await client.submit(`/account/act-as/${user.id}`)
    expect([
      await whoIs(client),
      (await client.get('/staff')).status,
      (await client.get('/account/password')).status,
    ]).toEqual([user.email, 403, 403])
    expect(await (await client.get('/bare')).text()).toMatch(
      /<body class="own">.*Ada, you are acting as Ben\..*<p>Bare/,
    )
    const note = await (await client.post('/notes')).json()
    expect((await app.db.history(Note, note.id).list())[0]).toMatchObject({ userId: user.id, impersonatorId: admin.id })

    const other = app.client(await newUser({ admin: true }))
    other.cookies.set('purlin_acting', client.cookies.get('purlin_acting'))
    expect(await whoIs(other)).not.toBe(user.email)
    app.clock.advance({ minutes: 5 })
    await client.submit('/bare')
    expect([await whoIs(client), (await (await client.get('/bare')).text()).includes('acting')]).toEqual([
      admin.email,
      false,
    ])
    const [record] = await app.dbAs(user)(Impersonation).all()
    expect([record.impersonatorId, Math.round((record.endedAt - record.startedAt) / 60_000)]).toEqual([admin.id, 5])
  })

  test('is not acted as by anyone who holds less, nor for longer than an hour', async () => {
    const [helper, user, staff] = [
      await newUser({ permissions: ['user.impersonate'] }),
      await newUser(),
      await newUser({ permissions: ['staff'] }),
    ]
    const client = app.client(helper)
    expect([
      (await app.client(staff).post(`/account/act-as/${user.id}`)).status,
      (await client.post(`/account/act-as/${staff.id}`)).status,
    ]).toEqual([403, 403])
    await client.post(`/account/act-as/${user.id}`)
    client.cookies.set('purlin_acting', client.cookies.get('purlin_acting'))
    await rights(app).assign({ permission: 'staff' }, { user })
    expect(await whoIs(client)).toBe(helper.email)
    await rights(app).remove({ permission: 'staff' }, { user })
    expect(await whoIs(client)).toBe(user.email)
    app.clock.advance({ minutes: 61 })
    expect(await whoIs(client)).toBe(helper.email)
  })
})

test('guesses are limited by account, existing or not, and by address, and right ones do not count', async () => {
  const app = await appWith({ modules: [auth({ throttle: { perAccount: 2, perIp: 3 } })] })
  await app.createUser({ email: 'ann@example.com', password: PASSWORD })
  const attempt = (email, password, ip) => app.client().submit('/login', { email, password }, { ip })
  const statuses = async (attempts) => (await Promise.all(attempts)).map(({ status }) => status).sort()
  for (let right = 0; right < 5; right++)
    expect((await attempt('ann@example.com', PASSWORD, '192.0.2.1')).status).toBe(303)
  for (const name of ['ann', 'nobody'])
    expect(
      await statuses(
        [1, 2, 3].map((at) =>
          attempt(at === 2 ? `${name.toUpperCase()}@example.com` : `${name}@example.com`, 'wrong', `198.51.100.${at}`),
        ),
      ),
    ).toEqual([422, 422, 429])
  const barred = await attempt('ann@example.com', PASSWORD, '192.0.2.2')
  expect([barred.status, Number(barred.headers.get('retry-after')) > 800]).toEqual([429, true])
  expect(
    await statuses([1, 2, 3, 4].map((at) => attempt(`user${at}@example.com`, 'wrong', `2001:db8::${at}`))),
  ).toEqual([422, 422, 422, 429])
  app.clock.advance({ minutes: 16 })
  expect((await attempt('ann@example.com', PASSWORD, '2001:db8::1')).status).toBe(303)
})

test("a profile holds the language, the zone and the app's own fields, and can make the display name", async () => {
  const Profile = model('profile', {
    user: field.ref(User, { onDelete: 'cascade' }).unique(),
    first: field.text(),
    last: field.text(),
    credit: field.integer().default(0),
  })
  const displayName = ({ profile }) => profile && `${profile.last}, ${profile.first}`
  const app = await appWith({
    models: [Profile],
    translations: { de: {} },
    modules: [auth({ usernames: true, profile: { model: Profile, fields: ['first', 'last'] }, displayName })],
  })
  const [ann, bob] = [
    await app.createUser({ email: 'ann@example.com' }),
    await app.createUser({ email: 'bob@example.com' }),
  ]
  const client = app.client(ann)
  await client.submit('/account', { first: 'Ann', last: 'Able' })
  await client.submit('/account', { last: 'Baker' })
  const saved = await client.submit(
    '/account',
    { username: 'Annie', language: 'de', timeZone: 'Europe/Berlin' },
    { follow: true },
  )
  expect(await saved.text()).toContain('<h1>Profil</h1>')
  expect(await app.db(User).get(ann.id)).toMatchObject({
    name: 'Baker, Ann',
    username: 'annie',
    language: 'de',
    timeZone: 'Europe/Berlin',
  })
  expect([await app.db(Profile).count(), await app.dbAs(bob)(Profile).count()]).toEqual([1, 0])
})

test('signing in to a look-alike account does not clear the guesses at another', async () => {
  const app = await appWith({ modules: [auth({ usernames: true, throttle: { perAccount: 3 } })] })
  await app.createUser({ email: 'ann@example.com', username: 'ann', password: PASSWORD })
  await app.createUser({ email: 'eve@example.com', username: 'ánn', password: PASSWORD })
  const statuses = []
  for (const login of ['ann', 'ann', 'ánn', 'ann', 'ann']) {
    const values = { email: login, password: login === 'ann' ? 'wrong' : PASSWORD }
    statuses.push((await app.client().submit('/login', values)).status)
  }
  expect(statuses).toEqual([422, 422, 303, 422, 429])
})

test('a manager neither renames a higher user through their profile, nor ends their sign-ins and tokens', async () => {
  const Profile = model('profile', { user: field.ref(User, { onDelete: 'cascade' }).unique(), nick: field.text() })
  const app = await appWith({
    models: [Profile],
    modules: [auth({ profile: { model: Profile, fields: ['nick'] }, displayName: ({ profile }) => profile?.nick })],
  })
  const db = app.dbAs(await app.createUser({ email: 'manager@example.com', permissions: ['user.manage'] }))
  const outcomes = []
  for (const admin of [true, false]) {
    const user = await app.createUser({ email: `${admin}@example.com`, admin })
    const own = { userId: user.id }
    await app.client(user).get('/account')
    await createToken(app, { name: 'Backup', scopes: ['read'], user })
    const failure = (error) => error.status
    outcomes.push([
      await db(Profile)
        .create({ ...own, nick: 'Clown' })
        .then(() => 1, failure),
      await db(SignIn).where(own).deleteMany().catch(failure),
      await db(ApiToken).where(own).deleteMany().catch(failure),
    ])
  }
  expect(outcomes).toEqual([
    [403, 403, 403],
    [1, 1, 1],
  ])
})

test('a token with some of its user’s permissions cannot take over that user', async () => {
  const app = await appWith({
    modules: [auth()],
    routes: [
      route('/password', { post: (ctx) => setPassword(ctx, 1, PASSWORD).then(() => 'Set') }),
      route('/email', {
        post: (ctx) =>
          ctx
            .db(User)
            .update(1, { email: 'eve@example.com' })
            .then(() => 'Set'),
      }),
    ],
  })
  const user = await app.createUser({ email: 'ann@example.com', permissions: ['user.manage', 'billing'] })
  const statuses = []
  for (const permissions of [['user.manage'], undefined]) {
    const { token } = await createToken(app, { name: 'Sync', scopes: ['write'], permissions, user })
    for (const path of ['/email', '/password'])
      statuses.push((await app.client().post(path, { headers: { authorization: `Bearer ${token}` } })).status)
  }
  expect(statuses).toEqual([403, 403, 200, 200])
})

test('a token for one model reaches neither settings nor translations nor jobs, even for an administrator', async () => {
  const Shop = settings('shop', { open: field.boolean().default(true) })
  const done = async (ctx, work) => ctx.text(String(await work))
  const app = await appWith({
    modules: [auth(), admin()],
    languages: ['en', 'de'],
    settings: [Shop],
    routes: [
      route('/close', { post: (ctx) => done(ctx, Shop.set(ctx, { open: false })) }),
      route('/reword', { post: (ctx) => done(ctx, translations(ctx, 'de').set('Save', 'Sichern')) }),
    ],
  })
  const user = await app.createUser({ email: 'boss@example.com', admin: true })
  async function statusesWith(...scopes) {
    const headers = { authorization: `Bearer ${(await createToken(app, { name: 'Bot', scopes, user })).token}` }
    const asked = [
      ['POST', '/close'],
      ['POST', '/reword'],
      ['POST', '/admin/-/jobs'],
      ['GET', '/admin/-/jobs'],
      ['GET', '/admin/-/translations'],
    ]
    return Promise.all(
      asked.map(
        async ([method, path]) =>
          (await app.client().request(method, path, { headers, ...(method === 'POST' && { form: {} }) })).status,
      ),
    )
  }
  expect(await statusesWith(`${User.name}:write`)).toEqual([403, 403, 403, 403, 403])
  expect(await statusesWith(`${User.name}:write`, 'read')).toEqual([403, 403, 403, 200, 200])
  expect(await statusesWith('write')).toEqual([200, 200, 303, 200, 200])
})
