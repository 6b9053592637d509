import { route } from 'purlin'
import { Account, auth } from 'purlin/auth'
import { Calendar, Confirm, LanguageSwitch, Shell } from 'purlin/ui'
import { expect, test } from 'vitest'
import { accessibilityViolations, inBrowser } from '../support/browser.ts'
import { appWith } from '../web/support.ts'

const view = ({ searchParams }) => (
  <Shell title="Rooms" palette sidebar={searchParams.has('sidebar')} aside={[<LanguageSwitch />, <Account />]}>
    <h1>Rooms</h1>
    <div class="card">
      <select aria-label="Room">
        <option>Attic</option>
      </select>
      <Confirm title="Sure?" button="Remove" danger />
    </div>
    <Calendar events={[]} />
  </Shell>
)

inBrowser('the layout', (open) => {
  async function start(query, width, tags = ['de', 'fr']) {
    const translations = Object.fromEntries(tags.map((tag) => [tag, {}]))
    const app = await appWith({ routes: [route('/', view)], modules: [auth()], translations })
    const page = await open({ viewport: { width, height: 800 } })
    await page.goto(`${await app.listen({ port: 0 })}/${query}`)
    return { page, box: (selector) => page.locator(selector).first().boundingBox() }
  }

  test.each([
    ['', 1360],
    ['', 390],
    ['?sidebar', 1360],
    ['?sidebar', 390],
  ])('has the languages on one line at the far end of the header, for "%s" at %i px', async (query, width) => {
    const { page, box } = await start(query, width)
    const [header, languages, account] = [await box('header'), await box('.languages'), await box('.account')]
    expect(languages.height).toBeLessThan(40)
    expect(languages.y + languages.height).toBeLessThanOrEqual(header.y + header.height)
    expect(account.x - (languages.x + languages.width)).toBeLessThan(40)
    expect(await page.evaluate('document.documentElement.scrollWidth <= innerWidth')).toBe(true)
    expect(await accessibilityViolations(page)).toEqual([])
  })

  test('wraps many languages beside a sidebar', async () => {
    const { page } = await start('?sidebar', 1000, 'de fr es it nl pl pt sv da fi cs hu ro tr'.split(' '))
    expect(await page.evaluate('document.documentElement.scrollWidth <= innerWidth')).toBe(true)
  })

  test("sets boxes apart, draws a select's arrow itself, and marks a dangerous button", async () => {
    const { page, box } = await start('', 1360)
    const [card, calendar] = [await box('.card'), await box('.calendar')]
    expect(calendar.y - (card.y + card.height)).toBe(20)
    const styleOf = (selector, name) =>
      page.locator(selector).evaluate((one, name) => getComputedStyle(one)[name], name)
    expect(await styleOf('select', 'appearance')).toBe('none')
    expect(await styleOf('.card > button', 'color')).toBe(await styleOf('dialog .danger', 'backgroundColor'))
  })
})
