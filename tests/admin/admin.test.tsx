import { field, model } from 'purlin'
import { admin, adminModel } from 'purlin/admin'
import { auth, rights, User } from 'purlin/auth'
import { beforeAll, expect, test } from 'vitest'
import { each, loggedApp } from '../data/support.ts'
import { onEachDatabase } from '../support/databases.ts'
import { appWith, recordingLogger } from '../web/support.ts'
import { Customer, Label, Line, Order, options, Product, Shop, Sync, stock } from './shop.tsx'

const textOf = async (response) =>
  /<main.*<\/main>/s
    .exec(await (await response).text())[0]
    .replace(/<[^>]*>/g, ' ')
    .replace(/\s+/g, ' ')
const keysOf = async (response) =>
  [...(await (await response).text()).matchAll(/name="key" value="([^"]*)"/g)].map(([, key]) => key)

onEachDatabase('the admin', ({ url }) => {
  const { app, sent } = loggedApp(url, { ...options, logger: recordingLogger() })
  let boss, clerk, users
  beforeAll(async () => {
    users = await stock(app)
    boss = app.client(users.boss)
    clerk = app.client(users.clerk)
  })

  test('is closed to guests and plain users, and shows a clerk only what the policies do', async () => {
    const plain = app.client(await app.createUser({ email: 'plain@example.com' }))
    expect([(await app.client().get('/admin')).status, (await plain.get('/admin')).status]).toEqual([303, 403])
    expect(await textOf(clerk.get('/admin'))).toMatch(/Orders 50 .*Lines 100/)
    const statuses = [
      '/admin/order/4',
      '/admin/order/4/history',
      '/admin/order/1/history',
      '/admin/order/1/sharing',
      '/admin/customer/new',
      '/admin/-/jobs',
      '/admin/-/roles',
      '/admin/-/settings',
      '/admin/purlinJob',
      '/admin/order/abc',
    ]
    expect(await Promise.all(statuses.map(async (path) => (await clerk.get(path)).status))).toEqual([
      404, 404, 403, 403, 403, 403, 403, 403, 404, 404,
    ])
    const pages = [
      '/admin/product',
      '/admin/product/1',
      '/admin/product/1/history',
      '/admin/customer/1',
      '/admin/-/search?q=room+4',
      '/admin/customer?q=hush',
    ]
    for (const path of pages)
      expect(await (await clerk.get(path)).text(), path).not.toMatch(/7\.77|hush-hush|for room 4</)
    for (const probe of ['f.cost.from=1', 'q=cost+%3E+1', 'q=7.77'])
      expect(await keysOf(app.client(users.clerk).get(`/admin/product?${probe}`))).toEqual([])
    expect(await textOf(clerk.get('/admin/order/3'))).not.toContain('Save')
  })

  test.each([
    ['q=LANTERN+room+12', ['12']],
    ['q=omar+haddad+57', ['57']],
    ['q=%2359', ['59']],
    ['q=due+%3D+"2027-01-02"', ['58', '2']],
    ['f.status=open&f.status=packed&f.due.from=2027-01-26&f.due.to=2027-01-28', ['56', '28', '26']],
    ['f.due.empty=true&f.branch.from=2&sort=title', ['10', '40']],
    ['f.customerId=7', ['7']],
    ['f.customerId.text=tanaka+55', ['55']],
    ['f.title.text=ROOM+60&f.createdAt.from=2020-01-01', ['60']],
    ['f.createdAt.to=2020-01-01', []],
    ['f.due.from=soon', []],
    ['f.nothing=1', []],
    ['q=due+%3D+', []],
    ['sort=customer.name&size=50&page=2&f.status=open&f.id.to=7', ['1', '7', '4']],
  ])('the list for ?%s has %j', async (query, keys) => {
    expect(await keysOf(boss.get(`/admin/order?${query}`))).toEqual(keys)
  })

  test('a page takes as many queries for many rows as for few', async () => {
    const order = await app.db(Order).create({
      title: 'Large',
      customerId: 1,
      lines: Array.from({ length: 15 }, (_, at) => ({ productId: (at % 4) + 1, quantity: 1 })),
    })
    for (let edit = 1; edit <= 8; edit++)
      await app
        .dbAs(users.boss)(Order)
        .update(order.id, { customerId: edit + 1 })
    const queries = async (path) => (await sent(() => boss.get(path))).length
    await queries('/admin')
    expect(await queries('/admin/order?size=100')).toBe(await queries('/admin/order?f.id.to=2'))
    expect(await queries('/admin/line?size=100')).toBe(await queries('/admin/line?f.id.to=2'))
    expect(await queries(`/admin/order/${order.id}`)).toBe(await queries('/admin/order/1'))
    expect(await queries(`/admin/order/${order.id}/history`)).toBe(await queries('/admin/order/1/history'))
    await app.db(Order).purge(order.id)
  })

  test('each user keeps their own choice of columns', async () => {
    await clerk.post('/admin/order', { form: { column: ['title', 'branch', 'nonsense'] } })
    const headers = async (client) =>
      /Select (Title.*?) (?:Desk|Floor|Reading|Lantern)/.exec(await textOf(client.get('/admin/order')))[1]
    expect([await headers(clerk), await headers(boss)]).toEqual([
      'Title Branch',
      'Title Customer Status Due Lines Reach',
    ])
  })

  test('creates and edits a row with its child rows, links and translations, and keeps what a refusal would lose', async () => {
    const values = { title: 'Fresh', customerId: '1', 'lines.0.productId': '3', 'lines.0.quantity': '4' }
    const page = '/admin/order/new?set.customerId=1'
    const refused = await clerk.submit(page, { ...values, branch: '2' })
    expect([refused.status, await refused.text()]).toEqual([
      422,
      expect.stringMatching(/You are not allowed to save these values.*value="Fresh"/s),
    ])
    const created = await clerk.submit(page, values, { follow: true })
    await clerk.submit(created, { 'lines.0.quantity': '5' })
    expect(
      await app
        .db(Line)
        .where({ order: { title: 'Fresh' } })
        .select('productId', 'quantity')
        .all(),
    ).toEqual([{ productId: 3, quantity: 5 }])

    await clerk.submit('/admin/product/2', { labels: ['new', 'a/b c'], price: '9.99' })
    expect(await app.db(Product).with('labels').get(2)).toMatchObject({
      price: '9.99',
      cost: '7.77',
      labels: [{ code: 'a/b c' }, { code: 'new' }],
    })
    expect(await keysOf(boss.get('/admin/product?f.labels=new'))).toEqual(['2'])
  })

  test('reaches a row whatever its key', async () => {
    const links = [...(await (await boss.get('/admin/label')).text()).matchAll(/class="main" href="([^"]*)"/g)].map(
      ([, href]) => href,
    )
    for (const href of links) await boss.submit(href, { color: '#ff0000' })
    expect(await each('color', app.db(Label))).toEqual(['#ff0000', '#ff0000', '#ff0000'])
  })

  test('a relation that is too large for the form is changed on its own page, and saving leaves it whole', async () => {
    const codes = Array.from({ length: 210 }, (_, at) => `bulk ${at}`)
    await app.db(Label).createMany(codes.map((code) => ({ code })))
    await app.db(Product).update(4, { labels: codes })
    await boss.submit('/admin/product/4', { sku: 'L-44' })
    await boss.post('/admin/product/4/labels', { form: { remove: 'bulk 0' } })
    expect(await app.db(Product).withCount('labels').get(4)).toMatchObject({ sku: 'L-44', labelsCount: 209 })
    expect(await textOf(boss.get('/admin/product/4/labels?page=99'))).toContain('201–209 of 209')
  })

  test('an action keeps to the rows that allow it, and to the number that was confirmed', async () => {
    const asked = await clerk.get('/admin/order/-/action?action=postpone&key=19&key=20&key=21&key=22&key=x')
    expect(await textOf(asked.clone())).toMatch(/Postpone: 2 rows.*1 row is left out/)
    await clerk.submit(asked, { due: '2030-01-01' })
    expect(await each('id', app.db(Order).where({ due: '2030-01-01' }))).toEqual([19, 20])

    const shipping = '/admin/order/-/action?action=ship&all=true&f.due.from=2030-01-01'
    // The clerk's rule has to hold after the change too.
    expect(await textOf(clerk.submit(shipping, {}, { button: 'Mark as shipped' }))).toContain('not allowed')
    const all = await boss.get(shipping)
    await app.db(Order).update(20, { due: null })
    const again = await boss.submit(all, {}, { button: 'Mark as shipped' })
    expect(await textOf(again.clone())).toContain('have changed meanwhile')
    expect(await textOf(boss.submit(again, {}, { button: 'Mark as shipped', follow: true }))).toContain('1 shipped.')
    expect((await clerk.get('/admin/order/-/action?action=purge&trash=true&key=1')).status).toBe(403)
  })

  test('deleting says what else will go or is in the way, and the trash gives back', async () => {
    const blocked = await textOf(boss.get('/admin/customer/-/action?action=delete&key=31'))
    expect(blocked).toMatch(
      /have to be changed or deleted first Orders Reading light for room 31 1 This cannot be done/,
    )
    await boss.submit('/admin/order/-/action?action=delete&key=31&key=32', {}, { button: 'Delete' })
    expect(await keysOf(boss.get('/admin/order/-/trash?sort=id'))).toEqual(['31', '32'])
    await boss.submit('/admin/order/-/action?action=restore&trash=true&key=32', {}, { button: 'Restore' })
    const purge = await boss.get('/admin/order/-/action?action=purge&trash=true&key=31')
    expect(await textOf(purge.clone())).toMatch(
      /will be deleted too Lines Any that belong to it. This cannot be undone/,
    )
    await boss.submit(purge, {}, { button: 'Delete for good' })
    expect(
      await each(
        'id',
        app
          .db(Order)
          .withDeleted()
          .where({ id: { in: [31, 32] } }),
      ),
    ).toEqual([32])
  })

  test('the history shows differences and who made them, and reverts', async () => {
    await app.dbAs(users.clerk)(Order).update(7, { title: 'Reading lamp for room 7', customerId: 8 })
    const html = await (await boss.get('/admin/order/7/history')).text()
    expect(html).toMatch(
      /Casey Clerk.*Reading <del>light<\/del><ins>lamp<\/ins>.*<del>Omar Haddad 7<\/del> <ins>Lena Vogel 8<\/ins>/s,
    )
    await boss.post('/admin/order/7/history', { form: { entry: /name="entry" value="(\d+)"/.exec(html)[1] } })
    expect(await app.db(Order).get(7)).toMatchObject({ title: 'Reading light for room 7', customerId: 7 })
  })

  test('shares a row, lists it, and takes that back', async () => {
    await boss.submit('/admin/order/10/sharing', { group: '1' }, { button: 'Allow' })
    expect([(await clerk.get('/admin/order/10')).status, await textOf(boss.get('/admin/-/grants'))]).toEqual([
      200,
      expect.stringContaining('room 10 Warehouse'),
    ])
    await boss.post('/admin/order/10/sharing', { form: { revoke: 'group 1' } })
    expect((await clerk.get('/admin/order/10')).status).toBe(404)
  })

  test('manages users, groups, roles and sets, within what the visitor holds', async () => {
    await boss.submit('/admin/-/sets/-/new', { label: 'Stock', name: 'stock', permissions: ['label.create'] })
    await boss.submit('/admin/-/roles/-/new', { label: 'Packer', name: 'packer', inherits: ['clerk'], sets: ['stock'] })
    await boss.submit('/admin/user/new', { name: 'Pat', email: 'Pat@example.com' })
    const { id } = await app.db(User).get({ email: 'pat@example.com' })
    await boss.submit(`/admin/user/-/action?action=password&key=${id}`, { password: 'a new password' })
    await boss.submit('/admin/userGroup/1/access', { right: 'role packer' })
    await boss.submit('/admin/userGroup/1/members', { key: String(id) })
    const pat = app.client()
    await pat.submit('/login', { email: 'pat@example.com', password: 'a new password' })
    expect((await pat.get('/admin/label/new')).status).toBe(200)

    await rights(app).assign({ permission: 'user.manage' }, { user: id })
    expect(await textOf(pat.submit(`/admin/user/${id}/access`, { right: 'set accounting' }))).toContain(
      'rights that you do not hold',
    )
    expect(await textOf(boss.submit(`/admin/user/${users.boss.id}`, { admin: false }))).toContain(
      'The last administrator',
    )
    await boss.delete('/admin/-/roles/packer')
    expect((await pat.get('/admin')).status).toBe(403)
  })

  test('edits settings without showing a secret, retries jobs, and takes pages of the app', async () => {
    await boss.submit('/admin/-/settings', { open: false, token: 'top secret' })
    const page = await boss.get('/admin/-/settings')
    expect(await page.clone().text()).not.toContain('top secret')
    await boss.submit(page, { motto: 'Light!' })
    expect(await Shop.get(app)).toEqual({ open: false, motto: 'Light!', token: 'top secret' })
    const id = await Sync.enqueue(app, { shop: 'north' })
    await app.jobs.runDue()
    expect(await textOf(boss.get('/admin/-/jobs'))).toContain('The warehouse did not answer.')
    await boss.post('/admin/-/jobs', { form: { retry: id } })
    expect(await app.jobs.counts()).toMatchObject({ failed: 0, waiting: 1 })
    expect(await (await clerk.get('/admin/-/hello')).text()).toMatch(/Lamp shop.*<h1>Hello/s)
  })
})

test('counts stop at ten thousand, and later pages can still be reached', async () => {
  const Reading = model('reading', { value: field.integer() })
  const app = await appWith({ models: [Reading], modules: [auth(), admin({ path: '/back' })] })
  await app.db(Reading).createMany(Array.from({ length: 10_100 }, (_, value) => ({ value })))
  const client = app.client(await app.createUser({ email: 'boss@example.com', admin: true }))
  expect(await textOf(client.get('/back/reading'))).toContain('1–25 of 10,000+')
  expect(await textOf(client.get('/back/reading?page=9999'))).toContain('10,076–10,100 of 10,100')
  expect(await textOf(client.get('/back/reading/-/action?action=delete&all=true', { follow: true }))).toContain(
    'At most 10,000 rows',
  )
})

test('a misspelt name is found by the check, and an unknown option at once', async () => {
  const app = await appWith({
    models: [Customer],
    modules: [auth(), admin({ models: [adminModel(Customer, { columns: ['nmae'] })] })],
  })
  expect(await app.check()).toContainEqual(
    expect.objectContaining({
      problem: expect.stringContaining('In the admin of "customer"'),
      fix: 'Did you mean "name"?',
    }),
  )
  expect(() => adminModel(Customer, { colums: [] })).toThrow('Did you mean "columns"?')
})
