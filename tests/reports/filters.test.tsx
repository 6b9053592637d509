import { report, table } from 'purlin/reports'
import { beforeAll, expect, test } from 'vitest'
import { sharedApp } from '../support/databases.ts'
import { Sales, shopWith, stock, tablesOn, textOn } from './shop.tsx'

const Secret = report('secret', { require: 'billing', parts: () => [table([])] })
const app = sharedApp(shopWith([Sales, Secret]))
let boss, clerk
beforeAll(async () => {
  const users = await stock(app)
  ;[boss, clerk] = [app.client(users.boss), app.client(users.clerk)]
})
const target = async (response) => decodeURIComponent((await response).headers.get('location'))

test('the list shows the reports that one may open, and a guest is asked to sign in', async () => {
  expect(await textOn(boss.get('/reports'))).toMatch(/Sales What was sold, and to whom. Secret/)
  expect(await textOn(clerk.get('/reports'))).not.toContain('Secret')
  for (const path of ['', '/sales', '/sales/export/csv'])
    expect(await target(app.client().get(`/reports${path}`))).toMatch(/^\/login/)
})

test('filters go into the URL and are remembered for that user, but for those to forget, until a reset', async () => {
  const values = { period: ['2027-04-01', '2027-04-30'], states: ['paid'], search: 'x' }
  const kept = '/reports/sales?period=2027-04-01/2027-04-30&states=paid'
  expect(await target(clerk.submit('/reports/sales?_sort=amount&_page=2', values, { button: 'Apply' }))).toBe(
    `${kept}&search=x&_sort=amount`,
  )
  expect(await target(clerk.get('/reports/sales'))).toBe(kept)
  expect((await boss.get('/reports/sales')).status).toBe(200)
  // Somebody's link shows what it says, and replaces nothing.
  expect(await textOn(clerk.get('/reports/sales?buyerId=2'))).toMatch(/Buyer: Omar.*Revenue €0.20/)
  expect((await (await clerk.get('/reports/sales/export/json')).json()).tables[0].rows).toHaveLength(5)
  expect(await target(clerk.get('/reports/sales'))).toBe(kept)
  expect(await target(clerk.submit(kept, {}, { button: 'Reset' }))).toBe('/reports/sales')
  expect((await clerk.get('/reports/sales')).status).toBe(200)
})

test('a filter that is emptied does not fall back to its default', async () => {
  const emptied = await boss.submit('/reports/sales', { states: [] }, { button: 'Apply', follow: true })
  expect(await textOn(emptied.clone())).toContain('Revenue €0.00')
  await boss.submit(emptied, {}, { button: 'Reset' })
})

test.each([
  ['period=soon', 'Enter the first and the last day.'],
  ['states=lost', 'Choose'],
  ['buyerId=4', 'Choose one of the options.'],
])('?%s shows the form with its problem and no rows, and is not exported', async (query, problem) => {
  const page = await clerk.get(`/reports/sales?${query}`)
  expect([page.status, await tablesOn(page.clone())]).toEqual([400, {}])
  expect(await textOn(page)).toContain(problem)
  expect((await clerk.get(`/reports/sales/export/csv?${query}`)).status).toBe(400)
})

test('a set of filters is saved as a tab of that user, replaced by name, and removed', async () => {
  const tabsOf = async (client, query = '_defaults=true') => {
    const nav =
      /<nav class="tabs".*?<\/nav>/s.exec(await (await client.get(`/reports/sales?${query}`)).text())?.[0] ?? ''
    return [...nav.matchAll(/href="[^"?]*\?([^"]*)"( aria-current)?[^>]*>([^<]*)/g)].map(
      ([, to, current, label]) => `${label} ${to}${current ? ' *' : ''}`,
    )
  }
  await clerk.submit('/reports/sales?buyerId=1', { name: '<Mine>' }, { button: 'Save' })
  await clerk.submit('/reports/sales?buyerId=2&_sort=amount', { name: '<Mine>' }, { button: 'Save' })
  expect(await tabsOf(clerk, 'buyerId=2')).toEqual(['Default _defaults=true', '&lt;Mine&gt; buyerId=2 *'])
  expect(await tabsOf(boss)).toEqual([])
  expect((await clerk.submit('/reports/sales?buyerId=3', { name: ' ' }, { button: 'Save' })).status).toBe(422)
  await clerk.submit('/reports/sales?buyerId=2', {}, { button: 'Remove this tab' })
  expect(await tabsOf(clerk)).toEqual([])

  const save = (at) => boss.submit(`/reports/sales?search=${at}`, { name: `Tab ${at}` }, { button: 'Save' })
  for (let at = 0; at < 20; at++) await save(at)
  expect(await textOn(save(20))).toContain('at most 20 tabs')
})
