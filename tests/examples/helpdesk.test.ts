import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import helpdesk from '../../examples/helpdesk/app.ts'
import { createScratchDatabase } from '../../src/sql/scratch.ts'
import { accessibilityViolations, inBrowser } from '../support/browser.ts'
import { BIN, launch, ROOT } from '../support/cli.ts'
import { databases } from '../support/databases.ts'

test("the help desk's migrations are up to date", async () => {
  expect(await helpdesk.migrations.make({ dryRun: true })).toEqual([])
})

inBrowser('the help desk', (open) => {
  async function signIn(site, email, password) {
    const page = await open()
    await page.goto(site)
    await page.getByLabel('Email').fill(email)
    await page.getByLabel('Password').fill(password)
    await page.getByRole('button', { name: 'Sign in' }).click()
    await page.waitForURL('**/tickets')
    return page
  }

  test.each(databases)(
    'carries a ticket from customer to agent on $name',
    async ({ name, url }) => {
      const scratch = await createScratchDatabase(url)
      onTestFinished(() => scratch.drop())
      const env = { DATABASE_URL: scratch.url, PORT: '0', PURLIN_SECRET: 'x'.repeat(32) }
      const server = launch(process.execPath, [BIN, 'dev'], { cwd: join(ROOT, 'examples/helpdesk'), env })
      const site = await server.url()
      const [, password] = await server.prints(/password "(.+)"/)

      const customer = await signIn(site, 'customer@example.com', password)
      const complaints = []
      customer.on('console', (message) => message.text().includes('422') || complaints.push(message.text()))
      const check = async () => name === 'SQLite' && complaints.push(...(await accessibilityViolations(customer)))
      const titles = () => customer.locator('td a').allTextContents()
      const firstPage = await titles()
      await check()
      await customer.getByRole('link', { name: 'Next' }).click()
      await customer.waitForURL('**?page=2')
      expect(new Set([...firstPage, ...(await titles())]).size).toBe(20)

      await customer.getByRole('link', { name: 'New ticket' }).click()
      await customer.getByLabel('Title').fill('The <lift> is stuck')
      await customer.getByLabel('Description').fill('   ')
      await customer.getByRole('button', { name: 'Open the ticket' }).click()
      expect(await customer.getByRole('alert').textContent()).toContain('Description: This field is required.')
      await check()
      await customer.getByLabel('Description').fill('Between two floors.')
      await customer.getByRole('button', { name: 'Open the ticket' }).click()
      await customer.getByText('Ticket created').waitFor()
      expect(await customer.locator('h1').textContent()).toBe('The <lift> is stuck')
      await customer.getByLabel('Your reply').fill('Still stuck.')
      await customer.getByRole('button', { name: 'Send the reply' }).click()
      await customer.getByText('Reply sent').waitFor()
      expect(await customer.locator('.post p').allTextContents()).toEqual(['Between two floors.', 'Still stuck.'])
      await check()
      expect(complaints).toEqual([])

      const ticket = customer.url()
      expect((await customer.goto(`${ticket}/edit`)).status()).toBe(403)
      const other = await signIn(site, 'other@example.com', password)
      expect((await other.goto(ticket)).status()).toBe(404)

      const agent = await signIn(site, 'agent@example.com', password)
      await agent.goto(`${ticket}/edit`)
      await agent.getByLabel('Status').selectOption('Closed')
      await agent.getByRole('button', { name: 'Save' }).click()
      await agent.getByText('Ticket saved').waitFor()
      await customer.goto(`${site}/tickets?status=closed&search=LIFT`)
      expect(await titles()).toEqual(['The <lift> is stuck'])

      await customer.getByRole('button', { name: 'Sign out' }).click()
      await customer.getByText('You have signed out.').waitFor()
      await check()
      expect(complaints.filter((text) => !/status of 40[34]/.test(text))).toEqual([])
    },
    120_000,
  )
})
