// @module-tag slow
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { DatabaseSync } from '@photostructure/sqlite'
import { Validator } from '@seriousme/openapi-schema-validator'
import { expect, onTestFinished, test } from 'vitest'
import { sheetsOf } from '../exports/support.ts'
import { legacyDatabase } from '../inspect/legacy.ts'
import { SHOP } from '../inspect/shop.ts'
import { accessibilityViolations, consoleErrors, inBrowser } from '../support/browser.ts'
import { project } from '../support/cli.ts'
import { onEachDatabase } from '../support/databases.ts'

async function serve(server, ...flags) {
  const legacy = await legacyDatabase(server, SHOP)
  onTestFinished(legacy.drop)
  const { launch, folder } = project({})
  const running = launch(['admin', legacy.url, ...flags])
  const [, link, token] = await running.prints(/Sign in, once: (\S+)\n.*Bearer (\S+)\n/s)
  const { origin } = new URL(link)
  const headers = { authorization: `Bearer ${token}`, 'content-type': 'application/json' }
  const api = (method, path, json) => fetch(`${origin}/api${path}`, { method, headers, body: JSON.stringify(json) })
  return { legacy, running, folder, link, api, origin }
}

onEachDatabase('purlin admin', ({ url }) => {
  test('lets one browser in, shows every table, and changes nothing without --write', async () => {
    const { legacy, running, folder, link, api, origin } = await serve(url)
    const manual = { redirect: 'manual' }
    expect(origin).toMatch(/^http:\/\/127\.0\.0\.1:/)
    expect((await fetch(`${origin}/admin`)).status).toBe(401)
    expect((await fetch(`${link}x`, manual)).status).toBe(401)
    const cookie = (await fetch(link, manual)).headers.getSetCookie()[0].split(';')[0]
    expect((await fetch(link, manual)).status).toBe(401)

    const get = (path) => fetch(origin + path, { headers: { cookie } })
    const lists = [...(await (await get('/admin')).text()).matchAll(/class="card tile" href="([^"]+)"/g)]
    expect(lists).toHaveLength((await legacy.inspect()).models.length)
    for (const [, path] of lists) {
      const list = await get(path)
      expect(list.status, path).toBe(200)
      const [, row] = /class="main" href="([^"]+)"/.exec(await list.text()) ?? []
      if (row) expect((await get(row)).status, row).toBe(200)
      const { tables } = await (await get(`${path}/-/export/json`)).json()
      expect(tables[0].rows, path).not.toHaveLength(0)
      expect(await sheetsOf(get(`${path}/-/export/xlsx`)), path).toMatchObject([
        { rows: { length: tables[0].rows.length + 1 } },
      ])
    }
    expect((await get('/admin/country/new')).status).toBe(403)
    expect((await get('/admin/-/jobs')).status).toBe(403)
    expect(await (await get('/admin')).text()).not.toContain('View the site')

    const document = await (await api('GET', '/openapi.json')).json()
    expect(await new Validator().validate(structuredClone(document))).toEqual({ valid: true })
    expect(new Set(Object.values(document.paths).flatMap(Object.keys))).toEqual(new Set(['get']))
    const apiLists = Object.keys(document.paths).filter((path) => !path.includes('{'))
    expect(apiLists).toHaveLength(lists.length)
    for (const path of apiLists) expect((await (await api('GET', path)).json()).items, path).not.toHaveLength(0)
    expect(await (await api('GET', '/orderLine/1/2')).json()).toMatchObject({ price: '0.10', total: '0.30' })
    expect((await api('POST', '/country', { code: 'IS', name: 'Iceland' })).status).toBe(403)
    expect((await fetch(`${origin}/api/country`)).status).toBe(401)
    expect((await get('/api')).status).toBe(200)

    expect(await running.stop()).toBe(0)
    expect(readdirSync(folder).sort()).toEqual(['package.json', 'tsconfig.json'])
  })

  inBrowser('with --write', (open) => {
    test('creates, edits and deletes a row, in the admin and by the API, and adds no table', async () => {
      const { legacy, link, api, origin } = await serve(url, '--write')
      const page = await open()
      const errors = consoleErrors(page)
      const countries = () => legacy.run(`select name from countries where code = 'IS'`)
      await page.goto(link)
      await page.goto(`${origin}/admin/country/new`)
      await page.getByLabel('Code').fill('IS')
      for (const name of ['Island', 'Iceland']) {
        await page.getByLabel('Name').fill(name)
        await page.getByRole('button', { name: 'Save', exact: true }).click()
        await page.getByRole('heading', { name }).waitFor()
        expect(await countries()).toEqual([[name]])
      }
      expect(await accessibilityViolations(page)).toEqual([])
      await page.getByRole('link', { name: 'Delete' }).click()
      await page.getByRole('button', { name: 'Delete' }).click()
      await page.waitForURL('**/admin/country')
      expect(await countries()).toEqual([])
      await page.getByRole('link', { name: 'Import' }).click()
      const buffer = Buffer.from('code,name\nIS,Ísland\n')
      await page.locator('[type=file]').setInputFiles({ name: 'countries.csv', mimeType: 'text/csv', buffer })
      for (const name of ['Upload', 'Import 1 row']) await page.getByRole('button', { name }).click()
      await page.getByText('The file has been imported.').waitFor()
      expect(await countries()).toEqual([['Ísland']])
      expect(errors).toEqual([])

      const created = await api('POST', '/orderLine', { orderId: 2, no: 2, price: '1.25', quantity: 1 })
      expect(created.headers.get('location')).toBe('/api/orderLine/2/2')
      expect(await (await api('PATCH', '/orderLine/2/2', { quantity: 3 })).json()).toMatchObject({ total: '3.75' })
      expect((await api('DELETE', '/orderLine/2/2')).status).toBe(204)
      expect((await api('GET', '/orderLine/2/2')).status).toBe(404)

      const names = await legacy.run(`sqlite: select name from sqlite_master where name like 'purlin%'
        postgres: select tablename from pg_tables where tablename like 'purlin%'
        mysql: show tables like 'purlin%'`)
      expect(names).toEqual([])
    })
  })
})

test('purlin admin does not make a file that is not there', async () => {
  const { purlin, folder } = project({})
  expect(await purlin(['admin', 'shop.sqlite', '--write'])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('There is no database file'),
  })
  expect(readdirSync(folder)).not.toContain('shop.sqlite')
})

test('purlin admin --write leaves a SQLite file in its journal mode', async () => {
  const { launch, folder } = project({})
  const file = join(folder, 'notes.sqlite')
  const database = new DatabaseSync(file)
  database.exec('create table notes (id integer primary key, body text)')
  database.close()
  const running = launch(['admin', 'notes.sqlite', '--write'])
  const [, api, token] = await running.prints(/API is at (\S+),.*Bearer (\S+)\n/)
  const headers = { authorization: `Bearer ${token}`, 'content-type': 'application/json' }
  expect((await fetch(`${api}/note`, { method: 'POST', headers, body: '{"body":"Kept"}' })).status).toBe(201)

  const bytes = readFileSync(file)
  // These two bytes of the header are 2 under WAL.
  expect([bytes[18], bytes[19], bytes.includes('Kept')]).toEqual([1, 1, true])
  expect(readdirSync(folder).filter((name) => name.startsWith('notes'))).toEqual(['notes.sqlite'])
})
