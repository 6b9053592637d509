import { auth, openId, User } from 'purlin/auth'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { appWith, recordingLogger } from '../web/support.ts'
import { SECRET, startProvider } from './provider.ts'
import { me, whoIs } from './support.tsx'

const SITE = 'https://desk.test'
const DOWN = 'not possible right now'

/** `visit` stands for the browser's time at the provider, and gives the address that it is sent back to. */
async function siteWith(options) {
  const logger = recordingLogger()
  const source = openId({ name: 'corp', clientId: 'desk', clientSecret: SECRET, createUsers: true, ...options })
  const app = await appWith({ publicUrl: SITE, routes: [me], logger, modules: [auth({ credentials: [source] })] })
  /** The user's address, or else the page that says why not. */
  async function signIn(visit) {
    const client = app.client()
    let response = await client.get('/login/with/corp')
    const location = new URL(response.headers.get('location'), SITE)
    if (location.origin !== SITE) response = await client.get(String(await visit(location)))
    return (await whoIs(client)) ?? (await client.follow(response)).text()
  }
  return { app, signIn, lastError: () => logger.lines.findLast(({ err }) => err)?.err.message }
}

describe('against oidc-provider', () => {
  const as = (who) => async (start) => {
    const cookies = new Map()
    let url = start
    while (url.origin !== SITE) {
      if (url.pathname.startsWith('/interaction/')) url.searchParams.set('who', who)
      const { headers } = await fetch(url, {
        redirect: 'manual',
        headers: { cookie: [...cookies.values()].join('; ') },
      })
      for (const cookie of headers.getSetCookie()) cookies.set(cookie.split('=')[0], cookie.split(';')[0])
      url = new URL(headers.get('location'), url)
    }
    return url
  }

  function changed(name, value, url) {
    url.searchParams.set(name, value)
    return url
  }

  async function setUp(optionsFor = () => ({})) {
    const provider = await startProvider(`${SITE}/login/with/corp/done`)
    return { provider, ...(await siteWith({ issuer: provider.issuer, ...optionsFor(provider) })) }
  }

  test.each(['header', 'body'])('finds that the client is registered to send its secret in the %s', async (place) => {
    const { provider, signIn } = await setUp()
    let refusals = 0
    provider.intercept = ({ url, headers }) =>
      url === '/token' &&
      (headers.authorization ? 'header' : 'body') !== place &&
      ++refusals && [401, { error: 'invalid_client' }]
    expect([await signIn(as('ann')), await signIn(as('bob'))]).toEqual(['ann@example.com', 'bob@example.com'])
    expect(refusals).toBeLessThan(2)
  })

  test.each([
    [() => ({ clientSecret: 'wrong' }), /refuses its clientId or clientSecret/],
    [({ issuer }) => ({ issuer: `${issuer}/realm` }), /404.*\/realm\/\.well-known\/openid-configuration/],
    [
      (provider) => void Object.assign(provider, { intercept: () => [200, { issuer: SITE }] }),
      /calls itself https:\/\/desk.test/,
    ],
  ])('the log says what is set up wrongly (%#)', async (optionsFor, reason) => {
    const { signIn, lastError } = await setUp(optionsFor)
    expect(await signIn(as('ann'))).toContain(DOWN)
    expect(lastError()).toMatch(reason)
  })

  test('a failure at any endpoint is a message, and the next sign-in tries again', async () => {
    const { provider, signIn } = await setUp()
    for (const path of ['/.well-known/openid-configuration', '/token', '/me']) {
      provider.intercept = ({ url }) => url === path && [503, {}]
      expect(await signIn(as('ann'))).toContain(DOWN)
    }
    provider.intercept = () => undefined
    expect(await signIn(as('ann'))).toBe('ann@example.com')
  })

  test('an answer with another state, issuer, nonce, challenge or subject signs nobody in', async () => {
    const { app, provider, signIn } = await setUp()
    const other = 'o'.repeat(43)
    expect(await signIn(async (url) => changed('state', other, await as('ann')(url)))).toContain('not completed')
    expect(await signIn(async (url) => changed('iss', other, await as('ann')(url)))).toContain(DOWN)
    for (const name of ['nonce', 'code_challenge'])
      expect(await signIn((url) => as('ann')(changed(name, other, url)))).toContain(DOWN)
    provider.intercept = ({ url }) =>
      url === '/me' && [200, { sub: 'bob', email: 'b@example.com', email_verified: true }]
    expect(await signIn(as('ann'))).toContain(DOWN)
    expect(await app.db(User).count()).toBe(0)
  })
})

test('a scope without openid is refused', () => {
  expect(() => openId({ name: 'corp', issuer: SITE, clientId: 'a', clientSecret: 'b', scope: 'email' })).toThrow(
    'openid',
  )
})

describe('against a stand-in for Microsoft Entra ID', () => {
  const ENTRA = 'https://login.microsoftonline.com'
  const encoded = (value) => Buffer.from(JSON.stringify(value)).toString('base64url')

  /** Takes the place of `fetch`, so nothing leaves the process. Gives a visit that ends in an ID token with those claims. */
  function standIn(tenant) {
    let claims
    const answers = {
      [`/${tenant}/v2.0/.well-known/openid-configuration`]: () => ({
        issuer: `${ENTRA}/${tenant === 'common' ? '{tenantid}' : tenant}/v2.0`,
        authorization_endpoint: `${ENTRA}/authorize`,
        token_endpoint: `${ENTRA}/token`,
        userinfo_endpoint: `${ENTRA}/userinfo`,
      }),
      '/token': () => ({
        ...{ token_type: 'Bearer', access_token: 'access' },
        id_token: `${encoded({ alg: 'RS256' })}.${encoded(claims)}.${encoded('signature')}`,
      }),
      '/userinfo': () => ({ sub: claims.sub, email: claims.email }),
    }
    const spy = vi.spyOn(globalThis, 'fetch')
    spy.mockImplementation(async (url) => Response.json(answers[new URL(url).pathname]()))
    onTestFinished(() => spy.mockRestore())
    return (tid, more) =>
      ({ searchParams }) => {
        const iat = Math.floor(Date.now() / 1000)
        const usual = { iss: `${ENTRA}/${tid}/v2.0`, tid, aud: 'desk', sub: 'same', iat, exp: iat + 3600 }
        claims = { ...usual, nonce: searchParams.get('nonce'), ...more }
        return `${searchParams.get('redirect_uri')}?code=code&state=${searchParams.get('state')}`
      }
  }

  test('tenants are kept apart, and an address counts if the owner of its domain is verified', async () => {
    const from = standIn('common')
    const { signIn } = await siteWith({ issuer: `${ENTRA}/common/v2.0` })
    expect(await signIn(from('one', { email: 'ann@one.test', xms_edov: true }))).toBe('ann@one.test')
    for (const claims of [{}, { xms_edov: false }, { xms_edov: true, email_verified: false }])
      expect(await signIn(from('two', { email: 'ann@one.test', ...claims }))).toContain('verified email address')
    expect(await signIn(from('two', { email: 'bob@two.test', xms_edov: '1' }))).toBe('bob@two.test')
  })

  test('trustEmail serves one tenant, and is refused where anyone can bring their own', async () => {
    const fromOne = standIn('one')
    const single = await siteWith({ issuer: `${ENTRA}/one/v2.0`, trustEmail: true })
    expect(await single.signIn(fromOne('one', { email: 'ann@one.test' }))).toBe('ann@one.test')
    expect(await single.signIn(fromOne('two', { email: 'bob@one.test' }))).toContain(DOWN)

    const from = standIn('common')
    const { app, signIn } = await siteWith({ issuer: `${ENTRA}/common/v2.0`, trustEmail: true })
    await app.createUser({ email: 'boss@one.test', admin: true })
    expect(await signIn(from('two', { email: 'boss@one.test' }))).toContain(DOWN)
    expect(JSON.stringify(await app.check())).toContain('cannot have trustEmail')
  })

  test('an ID token that has expired, or is for another client, is refused', async () => {
    const from = standIn('one')
    const { signIn } = await siteWith({ issuer: `${ENTRA}/one/v2.0`, trustEmail: true })
    for (const claims of [{ exp: Date.now() / 1000 - 31 }, { aud: 'other' }])
      expect(await signIn(from('one', { email: 'ann@one.test', ...claims }))).toContain(DOWN)
  })
})
