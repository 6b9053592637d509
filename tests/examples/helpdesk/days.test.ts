import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { createApp, databaseStorage } from 'purlin'
import { afterAll, beforeAll, expect, test, vi } from 'vitest'
import { PASSWORD } from '../../../examples/helpdesk/demo/content.ts'
import { accessibilityViolations, consoleErrors, inBrowser } from '../../support/browser.ts'
import { options } from './support.ts'

inBrowser('the help desk with its demo data', (open) => {
  const folder = mkdtempSync(join(tmpdir(), 'helpdesk-'))
  const sent = []
  const mail = { transport: { send: async (message) => void sent.push(message) } }
  const env = { DATABASE_URL: `sqlite:${folder}/app.db`, PURLIN_SECRET: 'x'.repeat(32), JOBS_IN_WEB: 'false' }
  const app = createApp({ ...options, mode: 'development', env, mail, storage: databaseStorage() })
  let site, ticket
  beforeAll(async () => {
    vi.spyOn(console, 'log').mockImplementation(() => {})
    await app.migrations.up()
    site = await app.listen({ port: 0 })
  }, 180_000)
  afterAll(async () => {
    vi.restoreAllMocks()
    await app.close()
    rmSync(folder, { recursive: true })
  })

  async function dayOf(name, browserOptions) {
    const page = await open(browserOptions)
    const problems = consoleErrors(page)
    await page.goto(site)
    await page.locator('[name=email]').fill(`${name}@example.com`)
    await page.locator('[type=password]').fill(PASSWORD)
    await page.keyboard.press('Enter')
    await page.waitForURL(`${site}/`)
    const click = (role, label) => page.getByRole(role, { name: label, exact: true }).first().click()
    const sees = (text) => page.getByText(text).first().waitFor()
    async function check(...paths) {
      for (const path of paths) {
        expect((await page.goto(site + path)).status(), path).toBe(200)
        problems.push(...(await accessibilityViolations(page)))
        if (await page.evaluate('document.documentElement.scrollWidth > innerWidth'))
          problems.push(`${path} is too wide`)
      }
    }
    return { page, problems, click, sees, check }
  }

  test('a customer opens a ticket from a template, on a dark phone', { timeout: 180_000 }, async () => {
    const { page, problems, click, sees, check } = await dayOf('customer', {
      viewport: { width: 390, height: 800 },
      colorScheme: 'dark',
    })
    await check('/', '/desks/2/stream', '/desks/1/welcome')
    await click('link', 'Lost badge')
    await page.getByLabel('Description').fill('In the <lift>, I think.')
    await page
      .getByLabel('Attachments')
      .setInputFiles({ name: 'route.txt', mimeType: 'text/plain', buffer: Buffer.from('Up') })
    await click('button', 'Open the ticket')
    await sees('Ticket created')
    ticket = new URL(page.url()).pathname
    await click('button', 'Bookmark')
    await sees('Remove the bookmark')
    await check(ticket, '/people')
    expect(await page.locator('.directory').textContent()).not.toContain('Otto Other')
    await page.getByRole('link', { name: 'Aggie Agent' }).click()
    await click('link', 'Write a message')
    await page.getByLabel('Message').fill('It is rather urgent.')
    await click('button', 'Send')
    await page.locator('.post', { hasText: 'It is rather urgent.' }).waitFor()
    expect(problems).toEqual([])
  })

  test('an agent finds it, takes it, leaves a note and answers', { timeout: 180_000 }, async () => {
    const { page, problems, click, sees, check } = await dayOf('agent')
    await check('/inbox', '/desks/1/calendar', '/reports/dashboard', '/desks/1/table')
    await page.locator('#q').fill('lift badge')
    await page.waitForURL('**q=lift+badge*')
    await page.getByRole('link', { name: 'I have lost my badge' }).click()
    await page.getByLabel('Assignee').selectOption('Aggie Agent')
    await click('button', 'Save')
    await sees('Saved')
    for (const [text, button] of [
      ['Third badge this year.', 'Add an internal note'],
      ['It was handed in.', 'Send and await an answer'],
    ]) {
      await page.getByLabel('Your reply').fill(text)
      await click('button', button)
      await page.locator('.post', { hasText: text }).waitFor()
    }
    expect(await page.locator('section', { hasText: 'Seen by' }).textContent()).toContain('Cleo Customer')
    await check(ticket, `${ticket}/history`)
    await sees('Pending')
    await check('/on-call')
    await page.locator('[name=userId]').selectOption('Felix Fixer')
    await page.getByLabel('Message').fill('Bring the badge')
    await click('button', 'Send')
    await sees('on its way to their phone')
    await app.jobs.runDue()
    const textsFor = (address) => sent.flatMap(({ to, text }) => (to[0].email === address ? text : []))
    expect(textsFor('fixer@sms.example.com')).toContain('Aggie Agent: Bring the badge')
    expect(textsFor('customer@example.com')).toEqual([expect.stringContaining('It was handed in.')])
    expect(problems).toEqual([])
  })

  test('the customer reads the answer without the note, in German, and another customer finds nothing', async () => {
    const { page, click, sees } = await dayOf('customer', { locale: 'de' })
    await page.goto(site + ticket)
    expect(await page.locator('.post .prose').allTextContents()).toEqual([
      'In the <lift>, I think.',
      'It was handed in.',
    ])
    const file = await page.getByRole('link', { name: 'route.txt' }).getAttribute('href')
    await click('button', 'Als gelöst markieren')
    await sees('Geschlossen')
    const other = await dayOf('other')
    for (const path of [ticket, file, `/api/ticket/${ticket.split('/')[2]}`])
      expect((await other.page.goto(site + path)).status()).toBe(404)
    await other.page.goto(`${site}/search?q=lost+badge`)
    await other.sees('0 tickets')

    async function foundBy(browser) {
      await browser.goto(`${site}/people/me`)
      await browser.locator('form:has([value=feed]) [type=submit]').click()
      const feed = new URL(await browser.locator('input[readonly]').inputValue())
      const paths = [feed.pathname + feed.search, '/reports/backlog/export/json', '/api/ticket?with=replies&sort=-id']
      return browser.evaluate((all) => Promise.all(all.map(async (path) => (await fetch(path)).text())), paths)
    }
    // The backlog holds only unsolved tickets, and a reply reopens this one.
    await page.getByLabel('Ihre Antwort').fill('Gone again.')
    await click('button', 'Antwort senden')
    await page.locator('.post', { hasText: 'Gone again.' }).waitFor()
    const holds = (texts, words) => texts.map((text) => text.includes(words))
    const [own, foreign] = [await foundBy(page), await foundBy(other.page)]
    expect(holds(own, 'I have lost my badge')).toEqual([true, true, true])
    expect([...holds(own, 'Third badge'), ...holds(foreign, 'I have lost my badge')]).not.toContain(true)
  })

  test('an administrator makes a desk, staffs it, sets up a check and exports a report', {
    timeout: 180_000,
  }, async () => {
    const { page, problems, click, sees, check } = await dayOf('admin')
    await click('link', 'New desk')
    await page.getByLabel('Name').fill('Kite repairs')
    await page.getByLabel('Colour of buttons').fill('#ffff00')
    await click('button', 'Save')
    await page.getByRole('group', { name: 'Categories' }).getByRole('button', { name: 'Add a category' }).click()
    await page.locator('[name="categories.0.name"]').fill('Tails')
    await click('button', 'Save')
    await sees('Saved')
    await check('/desks/4/settings', '/desks/4/members')
    await page.getByLabel('Person').selectOption('Sam Sample')
    await click('button', 'Set the role')
    await page.getByRole('row', { name: 'Sam Sample Agent' }).waitFor()

    await page.goto(`${site}/admin/check/new`)
    await page.getByLabel('Name').fill('Spare tails')
    await page.getByLabel('Desk').selectOption('Kite repairs')
    await page.getByLabel('Kind').selectOption('SQL')
    await page.getByLabel('Target').fill('select 1 from desk where id = 99')
    await click('button', 'Save')
    await page.getByRole('heading', { name: 'Spare tails' }).waitFor()
    await click('link', 'Check now')
    await click('button', 'Check now')
    await sees('Done.')
    await app.jobs.runDue()
    await check('/monitor')
    await page.getByRole('row', { name: 'Spare tails Failing No row' }).waitFor()

    await check('/reports/usage')
    await page.getByText('Export', { exact: true }).click()
    const [download] = await Promise.all([page.waitForEvent('download'), click('link', 'CSV')])
    expect((await (await download.createReadStream()).toArray()).join('')).toContain('/desks/:desk/members,2')
    expect(problems).toEqual([])
  })
})
