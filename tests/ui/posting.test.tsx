import { readFileSync } from 'node:fs'
import { Form, field, form, route } from 'purlin'
import { Part, Theme } from 'purlin/ui'
import { expect, test } from 'vitest'
import { inBrowser } from '../support/browser.ts'
import { appWith, gate, recordingLogger } from '../web/support.ts'

const BYTES = Buffer.from([0, 255, 128, 10])
const Order = form({ lines: [{ item: field.text() }] })
const file = (type, disposition) => () =>
  new Response(BYTES, { headers: { 'content-type': type, 'content-disposition': disposition } })

inBrowser('a post by script is sent once', (open) => {
  async function start(answer) {
    const posts = []
    const view = ({ searchParams }) => (
      <Theme>
        <Part id="part">
          <p>
            Done {posts.join('+')} on page {searchParams.get('page') ?? 1}
          </p>
          <form method="post">
            <input name="note" aria-label="Note" />
            {['One', 'Two'].map((name) => (
              <button type="submit" name="which" value={name}>
                {name}
              </button>
            ))}
          </form>
          <a href="?page=2">Next</a>
        </Part>
        <Form of={Order.blank()} />
      </Theme>
    )
    async function post(ctx) {
      posts.push((await ctx.body.form()).get('which'))
      return answer(ctx)
    }
    const routes = [route('/', { get: view, post }), route('/other', () => <p>Another page</p>)]
    const app = await appWith({ routes, logger: recordingLogger() })
    const page = await open()
    await page.goto(await app.listen({ port: 0 }))
    const button = (name) => page.getByRole('button', { name })
    return { page, posts, button, settled: () => page.locator('[aria-busy]').waitFor({ state: 'detached' }) }
  }

  test.each([
    ['application/pdf', `attachment; filename="Ubersicht.pdf"; filename*=UTF-8''%C3%9Cbersicht.pdf`, 'Übersicht.pdf'],
    ['text/html', 'attachment; filename="a b.html"', 'a b.html'],
  ])('and a file of %s is downloaded', async (type, disposition, name) => {
    const { page, posts, button } = await start(file(type, disposition))
    const [download] = await Promise.all([page.waitForEvent('download'), button('One').click()])
    expect([readFileSync(await download.path()), posts]).toEqual([BYTES, ['One']])
    expect(download.suggestedFilename()).toBe(name)
  })

  const SHOWN = [
    ['JSON', (ctx) => ctx.json({ said: '<b>so</b>' }), '{"said":"<b>so</b>"}'],
    ['an error as text', (ctx) => ctx.text('Taken', { status: 409 }), 'Taken'],
    ['an error page', (ctx) => ctx.html(<p>Broken</p>, { status: 500 }), 'Broken'],
    ['the page of a redirect', (ctx) => ctx.redirect('/other'), 'Another page'],
  ]
  for (const [where, name] of [
    ['a part', 'One'],
    ["a form's step", 'Add'],
  ]) {
    test.each(SHOWN)(`from ${where}, and %s is shown`, async (_name, answer, text) => {
      const { page, posts, button } = await start(answer)
      await button(name).click()
      await page.getByText(text).waitFor()
      expect(posts).toHaveLength(1)
    })

    test(`from ${where}, and a redirect to another site is followed`, async () => {
      const other = await (await appWith({ routes: [route('/', () => <p>Pay here</p>)] })).listen({ port: 0 })
      const { page, posts, button } = await start((ctx) => ctx.redirect(other, { external: true }))
      await button(name).click()
      await page.getByText('Pay here').waitFor()
      expect(posts).toHaveLength(1)
    })
  }

  test('and the page stays for 204', async () => {
    const { page, posts, button, settled } = await start(() => new Response(null, { status: 204 }))
    await Promise.all([page.waitForResponse('**/'), button('One').click()])
    await settled()
    expect([posts, await button('One').isVisible()]).toEqual([['One'], true])
  })

  test('and a lost answer leaves the form as it is, with a notice', async () => {
    const { page, posts, button } = await start((ctx) => ctx.redirect('/'))
    await page.route('**/', (held) => held.fetch().then(() => held.abort()), { times: 1 })
    await page.getByLabel('Note').fill('kept')
    await button('One').click()
    await page.getByRole('alert').getByText('No answer came').waitFor()
    expect([posts, await page.getByLabel('Note').inputValue()]).toEqual([['One'], 'kept'])
  })

  test('for a double click, while other writes and links wait their turn', async () => {
    const held = gate()
    const { page, button } = await start((ctx) => held.then(() => ctx.redirect('/')))
    await button('One').click()
    await button('One').click()
    await button('Two').click()
    await page.getByText('Next').click()
    held.open()
    await page.getByText('Done One+Two on page 2').waitFor()
  })
})
