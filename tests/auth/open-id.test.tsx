import { auth, databaseUsers, openId, User } from 'purlin/auth'
import { expect, test } from 'vitest'
import { freePort } from '../sql/servers.ts'
import { inBrowser } from '../support/browser.ts'
import { appWith, recordingLogger } from '../web/support.ts'
import { SECRET, startProvider } from './provider.ts'
import { me, PASSWORD } from './support.tsx'

inBrowser('against oidc-provider', (open) => {
  async function siteWith(options) {
    const port = await freePort()
    const origin = `http://127.0.0.1:${port}`
    const provider = await startProvider(`${origin}/login/with/corp/done`)
    const source = openId({
      name: 'corp',
      label: 'Corp',
      issuer: provider.issuer,
      clientId: 'desk',
      clientSecret: SECRET,
      ...options,
    })
    const app = await appWith({
      routes: [me],
      logger: recordingLogger(),
      modules: [auth({ credentials: [databaseUsers(), source] })],
    })
    await app.listen({ port })
    async function signIn(who, given) {
      const page = given ?? (await open())
      if (!given) await page.goto(`${origin}/me`)
      await page.getByRole('link', { name: 'Sign in with Corp' }).click()
      await page.getByLabel('Who').fill(who)
      await page.keyboard.press('Enter')
      await page.waitForURL((url) => url.origin === origin)
      return { page, text: await page.locator('body').innerText() }
    }
    return { app, origin, provider, signIn }
  }

  test('signs in, returns to the page asked for, and asks the provider again for a fresh sign-in', async () => {
    const { app, origin, signIn } = await siteWith({ createUsers: true })
    const { page, text } = await signIn('ann')
    expect([text, (await signIn('ann')).text]).toEqual(['ann@example.com', 'ann@example.com'])
    expect(await app.db(User).select('name').all()).toEqual([{ name: 'ANN' }])
    app.clock.advance({ minutes: 20 })
    await page.goto(`${origin}/account/two-factor`)
    expect((await signIn('ann', page)).text).toContain('Scan this with an authenticator app')
  })

  test('asks the provider whether an address is verified, if the ID token does not say', async () => {
    const { signIn } = await siteWith({ createUsers: true })
    expect((await signIn('thin')).text).toBe('thin@example.com')
  })

  test('lets in only those who are expected, with a verified address', async () => {
    const { app, signIn } = await siteWith({})
    for (const name of ['bob', 'unverified']) await app.createUser({ email: `${name}@example.com` })
    await app.createUser({ email: 'local@example.com', password: PASSWORD })
    const outcomes = {
      bob: 'bob@example.com',
      stranger: 'You have no account',
      unverified: 'verified email address',
      local: 'signs in another way',
      nobody: 'was not completed',
    }
    for (const [who, outcome] of Object.entries(outcomes)) expect((await signIn(who)).text).toContain(outcome)
  })

  test('an answer that was meant for another browser signs nobody in, and a provider that is down is a message', async () => {
    const { app, origin, provider } = await siteWith({ createUsers: true })
    const [first, second] = [await open(), await open()]
    for (const page of [first, second]) await page.goto(`${origin}/login/with/corp`)
    await first.context().clearCookies({ name: 'purlin_provider' })
    const answer = first.waitForRequest(/\/done\?/)
    await first.getByLabel('Who').fill('ann')
    await first.keyboard.press('Enter')
    await second.goto((await answer).url())
    expect([await second.getByRole('alert').innerText(), await app.db(User).count()]).toEqual([
      expect.stringContaining('not completed'),
      0,
    ])
    provider.stop()
    app.clock.advance({ hours: 2 })
    await second.goto(`${origin}/login/with/corp`)
    expect(await second.getByRole('alert').innerText()).toContain('not possible right now')
  })
})
