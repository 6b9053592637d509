import { field, model, policy } from 'purlin'
import { api } from 'purlin/api'
import { auth } from 'purlin/auth'
import { ApiError, apiClient } from 'purlin/client'
import { expect, test } from 'vitest'
import { accessibilityViolations, consoleErrors, inBrowser } from '../support/browser.ts'
import { appWith } from '../web/support.ts'
import { desk, fillDesk } from './desk.ts'
import { OPEN } from './support.ts'

const Part = model(
  'part',
  { code: field.text(), at: field.instant(), serial: field.bigint(), data: field.bytes(), scan: field.file() },
  { key: ['code', 'at'] },
)

async function deskClient() {
  const app = await appWith(desk())
  await fillDesk(app)
  const fetch = (url, init) => app.fetch(url, { ...init, headers: { ...init.headers, 'x-user': '9 manage' } })
  return apiClient({ fetch, paths: { person: 'people' } })
}

test('the client lists, streams and reads', async () => {
  const client = await deskClient()
  const options = { filter: { author: { name: 'Ann' } }, sort: ['status', '-id'], fields: ['title'], size: 3 }
  expect(await client('ticket').list(options)).toMatchObject({ total: 4, items: [{ id: 4 }, { id: 3 }, { id: 2 }] })
  const ids = []
  for await (const { id } of client('ticket').stream(options)) ids.push(id)
  expect(ids).toEqual([4, 3, 2, 1])
  expect(await client('person').get(2, { with: ['tickets.labels'] })).toMatchObject({ tickets: [{ labels: [] }] })
  await expect(client('ticket').list({ filter: { authorId: undefined } })).rejects.toThrow(/undefined for "authorId"/)
  await expect(client('ticket').get(undefined)).rejects.toThrow(/key of the row is missing/)
})

test('the client writes, with the ETag of a row that it has read', async () => {
  const client = await deskClient()
  const labels = client('label')
  const first = await labels.create({ name: 'a' })
  const [second] = await client.batch([
    { action: 'update', model: 'label', key: first.id, values: { name: 'b' }, ifMatch: first },
  ])
  await expect(labels.update(first.id, { name: 'c' }, { ifMatch: first })).rejects.toMatchObject({ status: 412 })
  await expect(labels.delete(first.id, { ifMatch: { ...second } })).rejects.toThrow(/not a copy/)
  expect(await labels.delete(first.id, { ifMatch: second })).toBeUndefined()
  expect(await client.request('post', '/ticket/1/postpone', { due: '2028-01-01' })).toMatchObject({ due: '2028-01-01' })

  const error = await labels.create({}).catch((thrown) => thrown)
  expect(error).toBeInstanceOf(ApiError)
  expect(error).toMatchObject({ status: 422, code: 'invalid', errors: [{ field: 'name' }] })
})

inBrowser('in a browser', (open) => {
  test("a page of another origin loads the API's client and uses it, if its origin is listed", async () => {
    const [listed, other] = await Promise.all(
      [0, 1].map(async () => (await appWith({ security: { csp: false } })).listen({ port: 0 })),
    )
    const modules = [api({ models: [Part], cors: { origins: [listed] } })]
    const url = `${await (await appWith({ models: [Part], policies: [policy(Part, OPEN)], modules })).listen({ port: 0 })}/api`
    const script = `(async () => {
      const parts = (await import('${url}/client.js')).apiClient({ url: '${url}' })('part')
      const key = ['..', new Date(0)]
      const values = { serial: 2n ** 60n, data: new Uint8Array([0, 255]), scan: new File(['hi'], 'ü.txt') }
      const made = await parts.create({ code: key[0], at: key[1], ...values })
      const changed = await parts.update(key, { serial: { increment: 1n } }, { ifMatch: made })
      const stale = await parts.delete(key, { ifMatch: made }).catch((error) => error.code)
      await parts.delete(key)
      return { changed, stale, total: (await parts.list()).total }
    })()`
    const page = await open()
    await page.goto(listed)
    expect(await page.evaluate(script)).toMatchObject({
      changed: { code: '..', serial: '1152921504606846977', data: 'AP8=', scan: { name: 'ü.txt', size: 2 } },
      stale: 'precondition_failed',
      total: 0,
    })
    await page.goto(other)
    await expect(page.evaluate(`fetch('${url}/part')`)).rejects.toThrow(/Failed to fetch/)
  })

  test("the reference page's own example runs, and the client writes with the session", async () => {
    const Note = model('note', { text: field.text() })
    const app = await appWith({ models: [Note], modules: [auth(), api({ models: [Note], path: '/v2' })] })
    const ann = { email: 'ann@example.com', password: 'correct horse battery' }
    await app.createUser({ ...ann, permissions: ['note.read', 'note.create'] })
    const page = await open()
    const errors = consoleErrors(page)
    await page.goto(`${await app.listen({ port: 0 })}/v2`)
    for (const [name, value] of Object.entries(ann)) await page.fill(`input[name=${name}]`, value)
    await page.keyboard.press('Enter')
    const example = (await page.textContent('#client pre')).replace(
      /import (.*) from (.*)/,
      'const $1 = await import($2)',
    )
    const script = `(async () => { ${example}; return [items, await api('note').create({ text: 'Hello' })] })()`
    expect(await page.evaluate(script)).toEqual([[], { id: 1, text: 'Hello' }])
    expect(errors).toEqual([])
  })

  test.each([
    ['light', 1400],
    ['dark', 375],
  ])('the reference page loads nothing from outside, fits, and passes axe: %s at %i', async (colorScheme, width) => {
    const url = await (await appWith(desk({ title: 'Desk <b>' }))).listen({ port: 0 })
    const page = await open({ colorScheme, viewport: { width, height: 900 } })
    const trouble = consoleErrors(page)
    page.on('request', (request) => request.url().startsWith(url) || trouble.push(request.url()))
    await page.goto(`${url}/api`)
    expect(await page.textContent('h1')).toContain('Desk <b>')
    for (const summary of await page.locator('#model-Ticket summary, #batch summary').all()) await summary.click()
    expect(await page.innerText('#postTicketByIdPostpone')).toContain(`curl -X POST '${url}/api/ticket/1/postpone'`)
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(width)
    expect([...trouble, ...(await accessibilityViolations(page))]).toEqual([])
  })
})
