import { createApp, route } from 'purlin'
import { expect, test } from 'vitest'
import { sharedApp } from '../support/databases.ts'
import { bodyOf, scratchFolders, statusOf, textOf } from './support.ts'

const folderWith = scratchFolders()
const app = sharedApp({
  root: new URL('./site', import.meta.url),
  pages: undefined,
  routes: [route('/table', () => 'table')],
})

const ownRoutes = async (one) => (await one.routes()).filter(({ source }) => source !== 'purlin')

test('each file is a route, apart from those that start with an underscore', async () => {
  expect((await ownRoutes(app)).map(({ path, source }) => `${path} ${source}`)).toEqual([
    '/ app/pages/index.tsx',
    '/docs/*path app/pages/docs/[...path].ts',
    '/sitemap.xml app/pages/sitemap.xml.ts',
    '/table routes',
    '/tickets app/pages/tickets/index.tsx',
    '/tickets/:id app/pages/tickets/[id]/index.tsx',
    '/tickets/new app/pages/tickets/new.tsx',
  ])
})

test.each([
  ['/', '<main>home</main>'],
  ['/table', '<main>table</main>'],
  ['/docs/a/b', '<main>a/b</main>'],
  ['/tickets', '<main><section>list</section></main>'],
  ['/tickets/new', '<main><section>new</section></main>'],
  ['/tickets/7', '<main><section>next is 8</section></main>'],
])('%s is shown inside the layouts of its folders', async (path, html) => {
  expect(await bodyOf(app.fetch(path))).toBe(html)
})

test('a page titles itself, and a parameter that does not fit is a 404', async () => {
  expect(await textOf(app.fetch('/tickets/7'))).toContain('<title>Ticket 7 · Desk</title>')
  expect(await statusOf(app.fetch('/tickets/seven'))).toBe(404)
})

test("a folder's filters cover it and the folders in it, and nothing else", async () => {
  const mark = async (path) => (await app.fetch(path)).headers.get('x-folder')
  expect([await mark('/tickets'), await mark('/tickets/7'), await mark('/')]).toEqual(['tickets', 'tickets', null])
})

test.each([
  ['helper.mjs', 'app/pages/helper.mjs must be page({ … })'],
  ['_layout.mjs', 'app/pages/_layout.mjs must be a component'],
  ['_filters.mjs', 'app/pages/_filters.mjs must be a filter'],
])('%s with the wrong export is named', async (name, message) => {
  const root = folderWith({ [`app/pages/${name}`]: 'export default 1' })
  await expect(createApp({ root }).routes()).rejects.toThrow(message)
})

test('the usual folder may be missing, but not one that the app names', async () => {
  const root = folderWith()
  expect(await ownRoutes(createApp({ root }))).toEqual([])
  await expect(createApp({ root, pages: 'src/pgaes' }).routes()).rejects.toThrow(/pgaes does not exist/)
})
