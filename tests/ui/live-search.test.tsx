import { route } from 'purlin'
import { Part, Theme } from 'purlin/ui'
import { expect, test } from 'vitest'
import { consoleErrors, inBrowser } from '../support/browser.ts'
import { appWith } from '../web/support.ts'

const search = route('/', ({ searchParams }) => (
  <Theme>
    <Part id="found">
      <form>
        <input id="q" name="q" value={searchParams.get('q')} data-live />
      </form>
      <p>Found {searchParams.get('q')}</p>
    </Part>
  </Theme>
))

inBrowser('a search as one types', (open) => {
  test('counts what was typed before the script came, and drops an older search without an error', async () => {
    const origin = await (await appWith({ routes: [search] })).listen({ port: 0 })
    const page = await open()
    const errors = consoleErrors(page)
    let letIn
    const typed = new Promise((resolve) => {
      letIn = resolve
    })
    await page.route('**/parts.js', (held) => typed.then(() => held.continue()))
    await page.route('**/?q=slow', () => {})
    await page.goto(origin, { waitUntil: 'commit' })
    await page.locator('#q').fill('early')
    letIn()
    await page.getByText('Found early').waitFor()

    await Promise.all([page.waitForRequest('**/?q=slow'), page.locator('#q').fill('slow')])
    await page.locator('#q').fill('quick')
    await page.getByText('Found quick').waitFor()
    expect(errors).toEqual([])
  })
})
