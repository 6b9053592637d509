import { listing, route } from 'purlin'
import { PageHeading, Pager, paginate, Shell } from 'purlin/ui'
import { expect, test } from 'vitest'
import { sharedApp } from '../support/databases.ts'

const menu = [{ href: '/', label: 'Home' }, false, { href: '/notes', label: 'Notes' }]
const app = sharedApp({
  routes: [
    route('/pager/:number/:pages', ({ params }) => (
      <Pager number={Number(params.number)} pages={Number(params.pages)} />
    )),
    route('/lists', async (ctx) => {
      const numbers = await paginate(ctx, listing([1, 2, 3, 4, 5]), { sizes: [2, 3] })
      const letters = await paginate(ctx, listing([...'abc']), { size: 1, parameter: 'other' })
      const items = [numbers, letters].map((page) => page.items.join(' ')).join(' | ')
      return [<p>{items}</p>, <Pager {...letters} render={({ next }) => <i>{next}</i>} />]
    }),
    route('/heading', () => <PageHeading title="Stock" note="in May" />),
    route('/notes/7', () => <Shell title="Site" menu={menu} />),
  ],
})
const htmlOf = async (path) => (await app.client().get(path)).text()

test.each([
  [1, 0, ''],
  [1, 1, ''],
  [1, 3, '1 2 3 Next'],
  [4, 7, 'Previous 1 2 3 4 5 6 7 Next'],
  [10, 20, 'Previous 1 … 9 10 11 … 20 Next'],
  [9, 2, 'Previous 1 2'],
])('page %i of %i links to "%s"', async (number, pages, shown) => {
  expect((await htmlOf(`/pager/${number}/${pages}`)).replace(/(<[^>]*>)+/g, ' ').trim()).toBe(shown)
})

test('the pager keeps the rest of the query', async () => {
  expect(await htmlOf('/pager/1/2?q=a%26b&page=1')).toContain('href="?q=a%26b&amp;page=2" rel="next"')
})

test('the menu marks the section that the page is in', async () => {
  expect(await htmlOf('/notes/7')).toContain('<a href="/">Home</a><a href="/notes" aria-current="page">Notes</a>')
})

test.each([
  ['', '1 2 | a'],
  ['?page=0', '1 2 | a'],
  ['?page=abc&size=7', '1 2 | a'],
  ['?page=-2', '1 2 | a'],
  ['?page=99999999999999999999', '5 | a'],
  ['?page=2&size=3&other=3', '4 5 | c'],
])('two lists at "%s" show %s', async (query, shown) => {
  expect(await htmlOf(`/lists${query}`)).toContain(`<p>${shown}</p>`)
})

test("a pager can have markup of its own, and keeps the other list's page", async () => {
  expect(await htmlOf('/lists?page=2&other=2')).toContain('<i>?page=2&amp;other=3</i>')
})

test("a heading's note does not run into its title", async () => {
  expect(await htmlOf('/heading')).toContain('<bdi>Stock</bdi> <small>in May</small>')
})
