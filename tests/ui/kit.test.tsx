import { Form, field, form, route } from 'purlin'
import {
  Accordion,
  Calendar,
  Confirm,
  Dialog,
  Drawer,
  EditInPlace,
  orderOf,
  Pager,
  Part,
  Reorder,
  Shell,
  Tabs,
  Tooltip,
} from 'purlin/ui'
import { describe, expect, test } from 'vitest'
import { accessibilityViolations, consoleErrors, inBrowser } from '../support/browser.ts'
import { appWith } from '../web/support.ts'

const Rename = form({ title: field.text({ min: 3 }) })

function kit(state) {
  const view = (ctx) => (
    <Shell title="Kit" sidebar menu={[{ href: '/', label: 'Home' }]}>
      <h1>Kit</h1>
      <input aria-label="Scratch" />
      <Part id="list">
        <p>Page {ctx.searchParams.get('page') ?? 1}</p>
        <Pager number={Number(ctx.searchParams.get('page') ?? 1)} pages={3} />
      </Part>
      <Tabs
        label="Sides"
        tabs={[
          { name: 'a', label: 'Front', content: <p>The front</p> },
          { name: 'b', label: 'Back', content: <p>The back</p> },
        ]}
      />
      <Accordion name="faq" items={['Why', 'How'].map((title) => ({ title, content: `${title} so` }))} />
      <Dialog title="About" button="Show box">
        In the box
      </Dialog>
      <Drawer title="Side" button="Show side">
        At the side
      </Drawer>
      <Confirm title="Empty it?" button="Empty" confirm="Yes" cancel="Keep it" action="/empty" danger />
      <Tooltip text="A hint">Point here</Tooltip>
      <Reorder id="steps" action="/order" items={state.order.map((key) => ({ key, label: `Step ${key}` }))} />
      <EditInPlace id="rename" label="title" value={state.title}>
        <Form id="rename" of={Rename.blank({ title: state.title })} />
      </EditInPlace>
      <Part id="month">
        <Calendar events={[{ date: '2027-03-05', label: 'Fair', href: '/' }]} />
      </Part>
    </Shell>
  )
  return [
    route('/', {
      get: view,
      post: (ctx) =>
        Rename.submit(ctx, {
          valid({ title }) {
            state.title = title
            return ctx.redirect('/')
          },
        }),
    }),
    route('/order', {
      async post(ctx) {
        state.order = await orderOf(ctx, state.order)
        return ctx.redirect('/')
      },
    }),
    route('/empty', { post: (ctx) => ctx.redirect('/', { flash: 'Emptied.' }) }),
  ]
}

inBrowser('the UI kit', (open) => {
  async function start(options, query = '') {
    const state = { order: [1, 2, 3], title: 'Lamp' }
    const app = await appWith({ routes: kit(state), translations: { ar: {} } })
    const page = await open({ reducedMotion: 'reduce', ...options })
    const errors = consoleErrors(page)
    await page.goto(`${await app.listen({ port: 0 })}/${query}`)
    const [button, link] = ['button', 'link'].map((role) => (name) => page.getByRole(role, { name, exact: true }))
    return { state, page, errors, button, link, shows: (text) => page.getByText(text, { exact: true }).waitFor() }
  }

  describe.each([true, false])('with JavaScript %s', (javaScriptEnabled) => {
    test('pages, tabs and months have addresses, and only a script keeps the rest of the page', async () => {
      const { page, errors, link, shows } = await start({ javaScriptEnabled }, '?month=2027-02')
      await page.getByLabel('Scratch').fill('kept')
      await link('2').click()
      await shows('Page 2')
      await link('Next month').click()
      await shows('Fair')
      await link('Back').click()
      await shows('The back')
      expect(await page.getByLabel('Scratch').inputValue()).toBe(javaScriptEnabled ? 'kept' : '')
      expect(Object.fromEntries(new URL(page.url()).searchParams)).toEqual({ month: '2027-03', page: '2', tab: 'b' })
      await page.goBack()
      await shows('The front')
      expect(errors).toEqual([])
    })

    test('overlays open and close, and a confirmation posts only when confirmed', async () => {
      const { page, errors, button, shows } = await start({ javaScriptEnabled })
      for (const [opener, text] of [
        ['Show box', 'In the box'],
        ['Show side', 'At the side'],
      ]) {
        await button(opener).click()
        await page.getByText(text).waitFor()
        if (javaScriptEnabled) expect(await accessibilityViolations(page)).toEqual([])
        await page.keyboard.press('Escape')
        await page.getByText(text).waitFor({ state: 'hidden' })
      }
      await page.getByText('Why', { exact: true }).click()
      await page.getByText('How', { exact: true }).click()
      expect([await page.getByText('Why so').isVisible(), await page.getByText('How so').isVisible()]).toEqual([
        false,
        true,
      ])
      await page.getByText('Point here').hover()
      await page.getByRole('tooltip').waitFor()
      await button('Empty').click()
      await button('Keep it').click()
      expect(await page.locator('.toast').count()).toBe(0)
      await button('Empty').click()
      await button('Yes').click()
      await shows('Emptied.')
      expect(errors).toEqual([])
    })

    test('reorders by buttons, and edits in place with its errors', async () => {
      const { state, page, button, shows } = await start({ javaScriptEnabled })
      await button('Move Step 3 up').click()
      await expect.poll(() => state.order).toEqual([1, 3, 2])
      await page.locator('.reorder li:nth-child(2)', { hasText: 'Step 3' }).waitFor()
      await page.getByText('Lamp').click()
      await page.locator('[name=title]').fill('  x ')
      await page.keyboard.press('Enter')
      await page.locator('[name=title][aria-invalid]').fill('Lantern')
      await page.keyboard.press('Enter')
      await shows('Lantern')
      expect(await page.locator('[name=title]').isVisible()).toBe(false)
    })
  })

  test('reorders by dragging', async () => {
    const { state, page } = await start()
    const grips = page.locator('[data-grip]')
    await grips.nth(2).dragTo(grips.nth(0), { targetPosition: { x: 2, y: 0 } })
    await expect.poll(() => state.order).toEqual([3, 1, 2])
  })

  test.each([
    ['dark', { colorScheme: 'dark' }],
    ['right to left on a phone', { locale: 'ar', viewport: { width: 360, height: 700 } }],
  ])('passes axe and fits, %s', async (_name, options) => {
    const { page } = await start(options, '?month=2027-03')
    expect(await accessibilityViolations(page)).toEqual([])
    expect(await page.evaluate('document.documentElement.scrollWidth <= innerWidth')).toBe(true)
  })

  test('prints without its menu', async () => {
    const { page, link } = await start()
    await page.emulateMedia({ media: 'print' })
    expect([await link('Home').isVisible(), await page.getByText('The front').isVisible()]).toEqual([false, true])
  })
})
