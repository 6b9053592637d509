import { route } from 'purlin'
import { Pager, Shell } from 'purlin/ui'
import { expect, test } from 'vitest'
import { sharedApp } from '../support/databases.ts'

const menu = [{ href: '/', label: 'Home' }, false, { href: '/notes', label: 'Notes' }]
const app = sharedApp({
  routes: [
    route('/pager/:number/:pages', ({ params }) => (
      <Pager number={Number(params.number)} pages={Number(params.pages)} />
    )),
    route('/notes/7', () => <Shell name="Site" menu={menu} />),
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
