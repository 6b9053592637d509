import { field, hooks, model, policy } from 'purlin'
import { admin, adminModel } from 'purlin/admin'
import { auth } from 'purlin/auth'
import { beforeAll, beforeEach, describe, expect, test, vi } from 'vitest'
import { each } from '../data/support.ts'
import { accessibilityViolations, consoleErrors, inBrowser } from '../support/browser.ts'
import { onEachDatabase, sharedApp } from '../support/databases.ts'
import { appWith, recordingLogger } from '../web/support.ts'
import { csv, workbook } from './support.ts'

const Part = model('part', {
  sku: field.text().unique(),
  name: field.text(),
  price: field.decimal({ precision: 10, scale: 2 }).optional(),
  cost: field.integer().optional().restricted({ read: 'billing', write: 'billing' }),
  branch: field.integer().default(1),
  checked: field.boolean().default(false),
})
const Note = model('note', { text: field.text() })
const Log = model('log', { text: field.text() })

/** A row named "Wait" holds its import up until the test lets it go. */
let gate = Promise.resolve()
function closeGate() {
  let open
  gate = new Promise((resolve) => {
    open = resolve
  })
  return open
}
async function afterSave({ name }) {
  if (name === 'Wait') await gate
  if (name === 'Crash') throw new Error('A hook broke.')
}

const inBranch = () => ({ branch: 1 })
const options = () => ({
  models: [Part, Note, Log],
  policies: [policy(Part, { read: inBranch, create: inBranch, update: inBranch })],
  hooks: [hooks(Part, { afterSave })],
  logger: recordingLogger(),
  modules: [
    auth(),
    admin({
      models: [
        adminModel(Part, { fields: ['sku', 'name', 'price', 'cost', 'branch'], import: { by: ['sku'] } }),
        adminModel(Note, { import: { limits: { bytes: 100, rows: 2 } } }),
        adminModel(Log, { import: false }),
      ],
    }),
  ],
})

/** More rows than a preview tries, and then these. */
const long = (...last) => csv('sku,name', ...Array.from({ length: 1000 }, (_, at) => `P${at},Part ${at}`), ...last)
const textOf = async (response) =>
  /<main.*<\/main>/s
    .exec(await (await response).clone().text())[0]
    .replace(/<[^>]*>/g, ' ')
    .replace(/\s+/g, ' ')

onEachDatabase("the admin's import", ({ url }) => {
  const app = sharedApp({ ...options(), database: url })
  const parts = () => app.db(Part).orderBy('sku')
  let boss, clerk
  beforeAll(async () => {
    boss = app.client(await app.createUser({ email: 'boss@example.com', admin: true }))
    clerk = app.client(await app.createUser({ email: 'clerk@example.com', permissions: ['admin.access', 'note.read'] }))
  })
  beforeEach(() => parts().everyRow().deleteMany())

  const placeOf = async (response) => (await response).headers.get('location')
  const upload = (client, bytes, name = 'part') =>
    placeOf(client.submit(`/admin/${name}/-/import`, { file: new File([bytes], 'parts.csv') }))
  const press = (client, page, button, values = {}) => placeOf(client.submit(page, values, { button }))
  const shows = (client, page, text) =>
    vi.waitFor(async () => expect(await textOf(client.get(page))).toMatch(text), { timeout: 25_000 })

  test('maps columns, previews, and imports once however often it is sent', async () => {
    await parts().create({ sku: 'A', name: 'Old' })
    const first = await upload(clerk, csv('sku;Title;checked', 'A;<b>Lamp</b>;yes', 'B;Desk;yes'))
    expect(await textOf(clerk.get(first))).toMatch(/Column B · Title No field has this name/)
    const mapped = await press(clerk, first, 'preview', { 'column.Title': 'name' })
    const preview = await clerk.get(mapped)
    const html = await preview.clone().text()
    expect(await textOf(preview)).toMatch(/left out: checked.*New 1 Changed 1 Unchanged 0.*&lt;b&gt;Lamp/)
    expect(await each('name', parts())).toEqual(['Old'])

    const form = { _once: /name="_once" value="(.*?)"/.exec(html)[1], _button: 'run', 'column.Title': 'name' }
    const [result, again] = await Promise.all([1, 2].map(() => placeOf(clerk.post(mapped, { form }))))
    expect(again).toBe(result)
    await shows(clerk, result, /has been imported.*New 1 Changed 1/)
    expect(await parts().all()).toMatchObject([
      { name: '<b>Lamp</b>', checked: false },
      { name: 'Desk', checked: false },
    ])
    app.clock.advance({ hours: 2 })
    await shows(clerk, result, /has been imported/)
  })

  test('previews again before it imports with other settings', async () => {
    const preview = await upload(clerk, csv('sku,name', 'A,Lamp'))
    const next = await press(clerk, preview, 'run', { mode: 'update' })
    expect(await textOf(clerk.get(next))).toMatch(/Row 2 · Column A · sku A There is no such row to update/)
    expect(await parts().count()).toBe(0)
  })

  test('asks for the sheet of a workbook', async () => {
    const sheet = (sku) => [
      ['sku', 'name'],
      [sku, 'Lamp'],
    ]
    const preview = await upload(clerk, await workbook({ North: sheet('N'), South: sheet('S') }))
    expect(await textOf(clerk.get(preview))).toContain('Choose one of the sheets: North, South.')
    const chosen = await press(clerk, preview, 'preview', { sheet: 'South' })
    await shows(clerk, await press(clerk, chosen, 'run'), /has been imported/)
    expect(await each('sku', parts())).toEqual(['S'])
  })

  test('shows its progress, and stores nothing if a late row is bad', async () => {
    const open = closeGate()
    const result = await press(clerk, await upload(clerk, long('W,Wait', 'X,')), 'run')
    await shows(clerk, result, /1,000 of 1,002 rows/).finally(open)
    await shows(clerk, result, /Nothing was imported.*Row 1003 · Column B · name This field is required/)
    await shows(clerk, await press(clerk, await upload(clerk, long('X,Crash')), 'run'), /stopped at an error/)
    expect(await parts().count()).toBe(0)
  })

  test('acts as the visitor, and keeps a file to its sender', async () => {
    const preview = await upload(clerk, csv('sku,name,branch', 'A,Lamp,2'))
    const text = await textOf(clerk.get(preview))
    expect(text).toMatch(/Row 2 .*not allowed/)
    expect(text).not.toMatch(/\bCost\b/)
    const statuses = [
      clerk.get(`${preview}&column.branch=cost`),
      boss.get(preview),
      clerk.get('/admin/note/-/import'),
      boss.get('/admin/log/-/import'),
    ]
    expect((await Promise.all(statuses)).map(({ status }) => status)).toEqual([400, 404, 403, 403])
    expect(await textOf(clerk.get('/admin/part'))).toContain('Import')
    expect(await textOf(clerk.get('/admin/note'))).not.toContain('Import')
  })

  test('states its limits and holds to them, and forgets a file after a day', async () => {
    const page = '/admin/note/-/import'
    expect(await textOf(boss.get(page))).toContain('2 rows and 100 B. Unpacked, a workbook can have 200 MB')
    expect((await boss.submit(page, { file: new File(['x'.repeat(101)], 'a.csv') })).status).toBe(422)
    const preview = await upload(boss, csv('text', 'a', 'b', 'c'), 'note')
    expect(await textOf(boss.get(preview))).toContain('at most 2 rows')
    app.clock.advance({ hours: 25 })
    await app.uploads.sweep()
    expect(await placeOf(boss.get(preview))).toBe(page)
  })
})

inBrowser("the admin's import in a browser", (open) => {
  describe.each([
    ['on a dark phone', { viewport: { width: 390, height: 800 }, colorScheme: 'dark' }],
    ['without JavaScript', { javaScriptEnabled: false, reducedMotion: 'reduce' }],
  ])('%s', (_name, browserOptions) => {
    test('leads from the list to the result', { timeout: 120_000 }, async () => {
      const app = await appWith(options())
      await app.createUser({ email: 'boss@example.com', password: 'correct horse', admin: true })
      const page = await open(browserOptions)
      const errors = consoleErrors(page)
      const press = (name) => page.getByRole('button', { name }).last().click()
      async function sees(text) {
        await page.getByText(text).first().waitFor()
        if (browserOptions.javaScriptEnabled === false) return
        expect(await accessibilityViolations(page), text).toEqual([])
        expect(await page.evaluate('document.documentElement.scrollWidth <= innerWidth'), text).toBe(true)
      }
      await page.goto(`${await app.listen({ port: 0 })}/admin/part`)
      await page.getByLabel('Email').fill('boss@example.com')
      await page.locator('[type=password]').fill('correct horse')
      await page.keyboard.press('Enter')

      await page.getByRole('link', { name: 'Import' }).click()
      await sees('You will see a preview first.')
      const buffer = csv('sku;Title;price', 'A;Lamp;1.200', 'B;Wait;')
      await page.locator('[type=file]').setInputFiles({ name: 'parts.csv', mimeType: 'text/csv', buffer })
      await press('Upload')
      await sees('No field has this name.')
      await page.getByLabel('Title').selectOption('name')
      await press('Update the preview')
      await sees('Choose the decimal mark.')
      await page.getByLabel('Decimal mark').selectOption(',')
      await press('Update the preview')
      await sees('1200.00')

      const letGo = closeGate()
      await press('Import 2 rows')
      await sees('0 of 2 rows').finally(letGo)
      await sees('The file has been imported.')
      expect(await each('price', app.db(Part).orderBy('sku'))).toEqual(['1200.00', null])
      expect(errors).toEqual([])
    })
  })
})
