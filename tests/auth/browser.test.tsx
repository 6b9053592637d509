import { route } from 'purlin'
import { Account, auth } from 'purlin/auth'
import { Shell } from 'purlin/ui'
import { expect, test } from 'vitest'
import { accessibilityViolations, inBrowser } from '../support/browser.ts'
import { appWith } from '../web/support.ts'
import { linkIn, PASSWORD, totp } from './support.tsx'

const layout = ({ children }) => (
  <Shell title="Desk" aside={<Account />}>
    {children}
  </Shell>
)
const routes = [route('/', { require: 'user', get: (ctx) => <h1>Hello, {ctx.user.name}</h1> })]

inBrowser('accounts in a browser', (open) => {
  async function visit(options, javaScriptEnabled = true) {
    const app = await appWith({ layout, routes, modules: [auth({ usernames: true, apiTokens: true, ...options })] })
    const origin = await app.listen({ port: 0 })
    const page = await open({ javaScriptEnabled })
    const problems = []
    page.on('pageerror', (error) => problems.push(error.message))
    /** Waits for a page by its heading, and has axe look at it. */
    async function sees(heading) {
      await page.getByRole('heading', { level: 1, name: heading }).waitFor()
      if (javaScriptEnabled) problems.push(...(await accessibilityViolations(page)))
    }
    async function send(values, button) {
      for (const [label, value] of Object.entries(values)) await page.getByLabel(label).fill(value)
      await Promise.all([
        page.waitForEvent('load'),
        page.getByRole('button', { name: button, exact: true }).last().click(),
      ])
    }
    const follow = (name) => page.getByRole('link', { name }).click()
    const openMail = async () => page.goto(linkIn((await app.sentMail()).at(-1)))
    return { app, origin, page, problems, sees, send, follow, openMail }
  }

  test.each([true, false])(
    'register, verify, turn on two-factor codes, reset and sign in (scripts: %s)',
    async (scripts) => {
      const { app, origin, page, problems, sees, send, follow, openMail } = await visit(
        { registration: 'open' },
        scripts,
      )
      await page.goto(origin)
      await sees('Sign in')
      await follow('Create an account')
      await sees('Create an account')
      await send({ Email: 'ann@example.com' }, 'Send the link')
      await sees('Check your mail')
      await openMail()
      await sees('Create an account')
      await send({ 'Your name': 'Ann Able', 'User name': 'Ann', Password: PASSWORD }, 'Create the account')
      await sees('Hello, Ann Able')

      await follow('Ann Able')
      await sees('Profile')
      await follow('Two-factor codes')
      await sees('Two-factor codes')
      const key = await page.locator('pre').innerText()
      await send({ 'Code from the app': totp(key, app.clock.now()) }, 'Turn on')
      await sees('Recovery codes')
      await send({}, 'Sign out')

      await follow('Forgotten your password?')
      await sees('Forgotten your password?')
      await send({ Email: 'ann@example.com' }, 'Send the link')
      await openMail()
      await sees('Choose a new password')
      await send({ 'New password': 'another password' }, 'Change the password')
      await send({ 'Email or user name': 'ANN', Password: 'another password' }, 'Sign in')
      await sees('Enter your code')
      app.clock.advance({ minutes: 1 })
      await send({ Code: totp(key, app.clock.now()) }, 'Sign in')
      await sees('Hello, Ann Able')
      expect(problems).toEqual([])
    },
  )

  test("the rest of an account's pages, and acting as another user", async () => {
    const { app, origin, page, problems, sees, send, follow } = await visit({ registration: 'invitation' })
    const ada = await app.createUser({ email: 'ada@example.com', name: 'Ada', password: PASSWORD, admin: true })
    const ben = await app.createUser({ email: 'ben@example.com', name: 'Ben' })
    await app.client(ada).get('/')
    await page.goto(`${origin}/account`)
    await send({ Email: ada.email, Password: PASSWORD }, 'Sign in')
    for (const name of ['Email address', 'Password', 'Sessions']) {
      await follow(name)
      await sees(name)
    }
    await send({}, 'Sign out')
    expect(await page.getByRole('listitem').count()).toBe(1)
    await follow('API tokens')
    await send({ 'What it is for': 'Nightly backup' }, 'Create the token')
    await sees('API tokens')
    await send({}, 'Revoke')
    await follow('Invitations')
    await send({}, 'Invite')
    await sees('Invitations')
    await page.goto(`${origin}/account/act-as/${ben.id}`)
    await sees('Act as Ben')
    await send({}, 'Act as Ben')
    await sees('Hello, Ben')
    await send({}, 'Stop')
    await sees('Hello, Ada')
    await page.goto(`${origin}/login/reset?token=old`)
    await sees('This link no longer works')
    expect(problems).toEqual([])
  })
})
