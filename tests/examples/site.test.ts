import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { parseXml } from '@rgrove/parse-xml'
import { expect, onTestFinished, test, vi } from 'vitest'
import site from '../../examples/site/app.ts'
import { createScratchDatabase } from '../../src/sql/scratch.ts'
import { accessibilityViolations, consoleErrors, inBrowser } from '../support/browser.ts'
import { BIN, launch, ROOT } from '../support/cli.ts'
import { databases } from '../support/databases.ts'
import { smtpServer } from '../support/smtp.ts'

const FOLDER = join(ROOT, 'examples/site')
/** A form that is sent sooner is taken for a program's. */
const TIME_TO_TYPE = 2100

test("the site's migrations are up to date, and it has no TSX", async () => {
  expect(await site.migrations.make({ dryRun: true })).toEqual([])
  expect(readdirSync(FOLDER, { recursive: true }).filter((name) => name.endsWith('.tsx'))).toEqual([])
})

async function serve(url, more = {}) {
  const scratch = await createScratchDatabase(url)
  onTestFinished(() => scratch.drop())
  const env = { DATABASE_URL: scratch.url, PORT: '0', PURLIN_SECRET: 'x'.repeat(32), ...more }
  const server = launch(process.execPath, [BIN, 'dev'], { cwd: FOLDER, env })
  const origin = await server.url()
  const [, email, password] = await server.prints(/as (\S+) with the password "(.+)"/)
  return { origin, email, password }
}

inBrowser('the example site', (open) => {
  const click = (page, role, name) => page.getByRole(role, { name, exact: true }).first().click()
  const reaches = (page, name) => page.getByRole('heading', { level: 1, name }).waitFor()

  test.each(databases)(
    'carries a reader through the blog to both mails on $name',
    { timeout: 240_000 },
    async ({ url }) => {
      const { received, env } = await smtpServer()
      const { origin } = await serve(url, env)
      const page = await open()
      await page.goto(origin)
      await click(page, 'link', 'Logbook')
      await click(page, 'link', 'Next')
      await click(page, 'link', 'The dome turns again')
      await page.getByLabel('Your name').fill('<b>Zoë</b>')
      await page.getByLabel('Your comment').fill('That is my teaspoon.')
      await page.waitForTimeout(TIME_TO_TYPE)
      await click(page, 'button', 'Post comment')
      await page.getByText('Thank you for your comment.').waitFor()
      expect(await page.locator('.comment').innerText()).toMatch(/^<b>Zoë<\/b>.*That is my teaspoon\.$/s)

      await click(page, 'button', 'Deutsch')
      await reaches(page, 'Die Kuppel dreht sich wieder')
      const feed = await fetch(origin + (await page.locator('link[type*=atom]').getAttribute('href')))
      const entries = parseXml(await feed.text()).root.children.filter(({ name }) => name === 'entry')
      expect(entries).toHaveLength(7)
      expect(entries[0].text).toContain('<h2>Was wir gesehen haben</h2>')

      await click(page, 'link', 'Besuch')
      await click(page, 'link', 'Schreiben Sie uns vorher')
      await page.getByLabel('Ihr Name').fill('Zoë')
      await page.getByLabel('Ihre E-Mail-Adresse').fill('zoe@@example.org')
      await page.getByLabel('Ihre Nachricht').fill('Wir sind zwölf.\n<Geht das?>')
      await page.waitForTimeout(TIME_TO_TYPE)
      await click(page, 'button', 'Nachricht senden')
      await page.locator('[name=email][aria-invalid]').fill('zoe@example.org')
      expect(await page.content()).not.toContain('visits@')
      await click(page, 'button', 'Nachricht senden')
      await reaches(page, 'Vielen Dank')

      await vi.waitFor(() => expect(received).toHaveLength(2), 20_000)
      expect(received.toSorted((a, b) => a.recipients[0].localeCompare(b.recipients[0]))).toMatchObject([
        {
          recipients: ['visits@example.com'],
          subject: 'Visits and groups: Zoë',
          replyTo: { value: [{ name: 'Zoë', address: 'zoe@example.org' }] },
          text: expect.stringContaining('Wir sind zwölf.\n<Geht das?>'),
        },
        { recipients: ['zoe@example.org'], subject: 'Ihre Nachricht ist auf Nowhere Hill angekommen' },
      ])
    },
  )

  test('has accessible pages that fit a phone and load nothing from elsewhere, and an editor can add one', {
    timeout: 300_000,
  }, async () => {
    const { origin, email, password } = await serve('sqlite::memory:')
    const page = await open({ viewport: { width: 320, height: 700 } })
    const problems = consoleErrors(page)
    page.on('request', (request) => request.url().startsWith(origin) || problems.push(request.url()))
    async function inspect() {
      if (await page.evaluate('document.documentElement.scrollWidth > innerWidth'))
        problems.push(`${page.url()} is too wide`)
      problems.push(...(await accessibilityViolations(page)).map((problem) => `${page.url()} ${problem}`))
    }
    const paths = [
      '',
      '/visit',
      '/about',
      '/membership',
      '/blog',
      '/blog/saturn-stood-still',
      '/contact',
      '/contact/thanks',
    ]
    for (const [at, path] of paths.entries()) {
      const [language, colorScheme] = at % 2 === 0 ? ['de', 'light'] : ['en', 'dark']
      await page.emulateMedia({ colorScheme })
      expect((await page.goto(`${origin}/${language}${path}`)).status(), path).toBe(200)
      await inspect()
    }
    await page.setViewportSize({ width: 1280, height: 800 })
    expect((await page.goto(`${origin}/en/summer-party`)).status()).toBe(404)
    await reaches(page, 'Nothing but empty sky')
    await inspect()

    await click(page, 'link', 'For editors')
    await page.getByLabel('Email').fill(email)
    await page.getByLabel('Password').fill(password)
    await click(page, 'button', 'Sign in')
    await click(page, 'link', 'Pages')
    await click(page, 'link', 'The summer party')
    await page.getByText('Actions').click()
    await click(page, 'link', 'Preview')
    await page.getByText('This is a draft.').waitFor()
    await inspect()
    await page.goBack()
    await page.getByLabel('Status').selectOption('published')
    await click(page, 'button', 'Save and close')
    await reaches(page, 'Pages')
    expect(await (await fetch(`${origin}/sitemap.xml`)).text()).toContain('/en/summer-party</loc>')
    expect(problems).toEqual([expect.stringMatching(/404.*summer-party/)])
  })
})
