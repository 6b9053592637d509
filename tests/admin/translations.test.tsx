import { readFileSync } from 'node:fs'
import { route, translations } from 'purlin'
import { admin } from 'purlin/admin'
import { auth } from 'purlin/auth'
import { beforeAll, expect, test } from 'vitest'
import { accessibilityViolations, consoleErrors, inBrowser } from '../support/browser.ts'
import { onEachDatabase, sharedApp } from '../support/databases.ts'
import { appWith, statusOf, textOf } from '../web/support.ts'

const LIST = '/admin/-/translations'
const TRANSLATOR = { email: 'tess@example.com', permissions: ['admin.access', 'translation.manage'] }
const options = {
  modules: [auth(), admin()],
  translations: {
    de: {
      'Welcome, {name}': 'Willkommen, {name}',
      'Basket: ': '',
      '{n} lamp': { one: '{n} Lampe', other: '{n} Lampen' },
      '@month': { May: 'Mai' },
    },
    ar: {},
  },
  routes: [
    route('/shop', (ctx) => (
      <p>
        {ctx.t('Welcome, {name}', { name: 'Ann' })}|{ctx.t('Basket: ')}|{ctx.t.plural('{n} lamp', '{n} lamps', 1)}
      </p>
    )),
  ],
}
const shop = (app) => textOf(app.fetch('/shop', { headers: { 'accept-language': 'de' } }))

onEachDatabase('translations in the admin', ({ url }) => {
  const app = sharedApp({ ...options, database: url })
  let tess
  beforeAll(async () => {
    tess = app.client(await app.createUser(TRANSLATOR))
  })
  async function pageOf(search) {
    const [{ id }] = await translations({ db: app.db }, 'de').list({ search })
    return `${LIST}/${id}?language=de`
  }

  test('are closed without the permission', async () => {
    const clerk = app.client(await app.createUser({ email: 'clerk@example.com', permissions: ['admin.access'] }))
    const page = await pageOf('Welcome, {name}')
    const tries = [
      ...[LIST, `${LIST}/download`, page].map((path) => clerk.get(path)),
      clerk.post(page, { form: { wording: 'Hi, {name}' } }),
      clerk.delete(page),
    ]
    expect(await Promise.all(tries.map(statusOf))).toEqual([403, 403, 403, 403, 403])
    expect(await textOf(clerk.get('/admin'))).not.toContain(LIST)
    expect(await textOf(tess.get('/admin'))).toContain(LIST)
    expect((await app.permissions()).map(({ name }) => name)).toContain('translation.manage')
  })

  test('give a wrong gap back with what was typed, and show a saved wording as text', async () => {
    const page = await pageOf('Welcome, {name}')
    const refused = await tess.submit(page, { wording: 'Servus, {nmae}' })
    expect(refused.status).toBe(422)
    expect(await refused.text()).toMatch(/The original has no \{nmae\}.*Servus, \{nmae\}/s)
    expect(await shop(app)).toContain('Willkommen, Ann')
    const saved = await tess.submit(page, { wording: '<b>Servus</b>, {name}' }, { follow: true })
    for (const html of [await saved.text(), await shop(app)]) expect(html).toContain('&lt;b&gt;Servus&lt;/b&gt;')
  })

  test('end as the original does, and break lines as a catalogue does', async () => {
    await tess.submit(await pageOf('Basket'), { wording: 'Ihr\r\nKorb: ' })
    expect(await shop(app)).toContain('|Ihr\nKorb: |')
  })

  test('answer an unknown message or language with 404, and pass over an unknown filter', async () => {
    const paths = [`${LIST}/nothing`, `${LIST}?language=es`, `${LIST}/download?language=`, `${LIST}?only=x&page=abc`]
    expect(await Promise.all(paths.map((path) => statusOf(tess.get(path))))).toEqual([404, 404, 404, 200])
  })
})

test.each([{ translations: {} }, { editTranslations: false }])('there is no such screen with %j', async (more) => {
  const app = await appWith({ ...options, ...more })
  const tess = app.client(await app.createUser(TRANSLATOR))
  expect(await statusOf(tess.get(LIST))).toBe(404)
  expect(await textOf(tess.get('/admin'))).not.toContain(LIST)
})

inBrowser('translations in a browser', (open) => {
  test('are searched, edited, downloaded and discarded', async () => {
    const app = await appWith(options)
    await app.createUser({ ...TRANSLATOR, password: 'correct horse' })
    const page = await open()
    const errors = consoleErrors(page)
    async function sees(text) {
      await page.getByText(text).first().waitFor()
      expect(await accessibilityViolations(page)).toEqual([])
    }
    const press = (name) => page.getByRole('button', { name, exact: true }).last().click()
    const follow = (name) => page.getByRole('link', { name, exact: true }).click()

    await page.goto(`${await app.listen({ port: 0 })}${LIST}`)
    await page.getByLabel('Email').fill(TRANSLATOR.email)
    await page.getByLabel('Password').fill('correct horse')
    await press('Sign in')
    await sees('Willkommen, {name}')
    await page.getByRole('searchbox').fill('lampen')
    await page.getByText('Willkommen, {name}').waitFor({ state: 'detached' })
    await follow('{n} lamp')
    await page.getByLabel('For numbers like 1').fill('Eine {lampe}')
    await press('Save')
    await sees('The original has no {lampe}.')
    await page.getByLabel('For numbers like 1').fill('Eine Lampe')
    await press('Save')
    await sees('Your changes have been saved.')
    expect(await page.getByRole('searchbox').inputValue()).toBe('lampen')
    expect(await shop(app)).toContain('Eine Lampe')

    const [download] = await Promise.all([page.waitForEvent('download'), follow('Download de.po')])
    expect(download.suggestedFilename()).toBe('de.po')
    expect(readFileSync(await download.path(), 'utf8')).toContain('msgstr[0] "Eine Lampe"')

    await follow('{n} lamp')
    await press('Discard')
    await sees('This cannot be undone.')
    await press('Discard')
    await sees('The edit has been discarded.')
    expect(await shop(app)).toContain('1 Lampe')

    await page.getByRole('searchbox').fill('lamp')
    await page.waitForURL(/q=lamp(&|$)/)
    await follow('العربية')
    await sees('No translation')
    await page.getByRole('link', { name: 'Download ar.po' }).waitFor()
    await follow('{n} lamp')
    await sees('For numbers like 0')
    expect(await page.locator('textarea[lang=ar][dir=rtl]').count()).toBe(6)
    // The browser logs the status of the form that was refused.
    expect(errors).toEqual([expect.stringContaining('422')])
  })
})
