import { Form, field, form, NotFound, raw, route } from 'purlin'
import { Confirm, DataTable, Pager, Part, Shell } from 'purlin/ui'
import { expect, test } from 'vitest'
import { consoleErrors, inBrowser } from '../support/browser.ts'
import { appWith, recordingLogger } from '../web/support.ts'

const Booking = form({ name: field.text() })
const Guests = form({ name: field.text(), guests: [{ guest: field.text() }] })
const gone = () => {
  throw new NotFound('That room is gone.')
}

inBrowser('after a request by script', (open) => {
  async function start(valid, path = '/') {
    const rows = Array.from({ length: 20 }, (_, at) => at + 1)
    const cancel = (id) => <Confirm title="Sure?" button="Remove" method="delete" values={{ id }} />
    const get = ({ searchParams }) => (
      <Shell title="Rooms">
        <Part id="part">
          <form>
            <input id="q" name="q" aria-label="Search" value={searchParams.get('q')} data-live />
          </form>
          <p>
            Page {searchParams.get('page') ?? 1} of {searchParams.get('q') ?? 'all'}
          </p>
          <DataTable label="Rooms" rows={rows} columns={[{ label: 'Room', cell: cancel }]} />
          <Pager number={Number(searchParams.get('page') ?? 1)} pages={3} />
          <Form of={Booking.blank()} submit="Book" />
        </Part>
      </Shell>
    )
    async function remove(ctx) {
      rows.splice(rows.indexOf(Number((await ctx.body.form()).get('id'))), 1)
      return ctx.redirect(ctx.href, { flash: 'Room removed' })
    }
    const routes = [
      route('/', { get, post: (ctx) => Booking.submit(ctx, { valid: () => valid(ctx) }), delete: remove }),
      route('/steps', { get: () => <Form of={Guests.blank()} />, post: valid ?? gone }),
    ]
    const app = await appWith({ routes, logger: recordingLogger() })
    const page = await open({ viewport: { width: 1200, height: 700 } })
    await page.goto(new URL(path, await app.listen({ port: 0 })).href)
    const button = (name) => page.getByRole('button', { name, exact: true })
    const hasFocus = (locator) => locator.evaluate((element) => element.matches(':focus'))
    const styleOf = (selector, name) =>
      page.locator(selector).evaluate((element, name) => getComputedStyle(element)[name], name)
    return { page, button, hasFocus, styleOf }
  }

  test.each([
    ['a part', '/', 'Book'],
    ["a form's step", '/steps', 'Add'],
  ])('an error page from %s has its styles, and Back leads to what was typed', async (_name, path, name) => {
    const { page, styleOf } = await start(gone, path)
    const errors = consoleErrors(page)
    await page.getByLabel('Name').fill('Ann')
    for (const _round of [1, 2]) {
      await page.getByRole('button', { name }).click()
      await page.getByText('That room is gone.').waitFor()
      expect(await styleOf('body', 'display')).toBe('grid')
      await page.goBack()
      expect(await page.getByLabel('Name').inputValue()).toBe('Ann')
      expect(await styleOf('body', 'display')).toBe('block')
    }
    expect(errors.filter((text) => !text.includes('404'))).toEqual([])
  })

  test('a style without the nonce stays forbidden', async () => {
    const { page, button, styleOf } = await start((ctx) => [
      <style nonce={ctx.nonce}>{raw('#own { display: flex }')}</style>,
      raw('<style nonce="guessed">#own { opacity: 0.5 }</style>'),
      <p id="own">Done</p>,
    ])
    await page.getByLabel('Name').fill('Ann')
    await button('Book').click()
    expect([await styleOf('#own', 'display'), await styleOf('#own', 'opacity')]).toEqual(['flex', '1'])
  })

  test('the flash is in view, and the focus on the button that was pressed', async () => {
    const { page, button, hasFocus } = await start((ctx) => ctx.redirect(ctx.href, { flash: 'Room booked' }))
    await page.getByLabel('Name').fill('Ann')
    await button('Book').press('Enter')
    const { y } = await page.getByText('Room booked').boundingBox()
    expect(y).toBeGreaterThanOrEqual(0)
    expect(await hasFocus(button('Book'))).toBe(true)
  })

  test('the focus stays on the pager, or goes to the part when its control is gone', async () => {
    const { page, button, hasFocus } = await start()
    const next = page.getByRole('link', { name: 'Next' })
    await next.press('Enter')
    await page.getByText('Page 2 of all').waitFor()
    expect(await hasFocus(next)).toBe(true)

    await button('Remove').first().press('Enter')
    await page.locator('dialog[open] [type=submit]').press('Enter')
    await page.getByText('Room removed').waitFor()
    await page.keyboard.press('Tab')
    expect(await hasFocus(page.getByLabel('Search'))).toBe(true)
  })

  test('a form downloads again, though not for the second half of a double click', async () => {
    let runs = 0
    const { page, button } = await start((ctx) => ctx.file(Buffer.from(`${++runs}`), { name: 'a.txt', download: true }))
    const download = async () => {
      await Promise.all([page.waitForEvent('download'), button('Book').click()])
      await page.locator('[aria-busy]').waitFor({ state: 'detached' })
    }
    await page.getByLabel('Name').fill('Ann')
    await download()
    await download()
    await page.mouse.down({ clickCount: 2 })
    await page.mouse.up({ clickCount: 2 })
    await page.getByText('already been sent').waitFor()
    expect(runs).toBe(2)

    await page.getByLabel('Name').fill('Ann')
    await download()
    expect(await page.getByText('already been sent').count()).toBe(0)
  })

  test('a live search is one step back from the page it began on', async () => {
    const { page } = await start()
    await page.getByRole('link', { name: 'Next' }).click()
    await page.getByText('Page 2 of all').waitFor()
    for (const text of ['a', 'ab']) {
      await page.getByLabel('Search').fill(text)
      await page.getByText(`Page 1 of ${text}`).waitFor()
    }
    await page.evaluate('history.back()')
    await page.getByText('Page 2 of all').waitFor()
  })

  test("a table's cell does not squeeze the buttons of its dialog", async () => {
    const { button, styleOf } = await start()
    await button('Remove').first().click()
    expect(Number.parseFloat(await styleOf('dialog[open] .actions', 'columnGap'))).toBeGreaterThanOrEqual(8)
  })
})
