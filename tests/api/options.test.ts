import { createApp, field, model, policy, route } from 'purlin'
import { api, apiModel, apiRoute } from 'purlin/api'
import { expect, onTestFinished, test } from 'vitest'
import { appWith } from '../web/support.ts'
import { desk, fillDesk, Label, Person, Reply, Team, Ticket, Watch } from './desk.ts'
import { caller, fieldsOf, OPEN } from './support.ts'

const View = model('view', { a: field.text(), b: field.text() }, { key: [], readOnly: true, managed: false })
const Country = model('country', { code: field.text() }, { key: ['code'], readOnly: true, managed: false })

async function bossOf(options) {
  const app = await appWith(desk({ routes: [], ...options }))
  await fillDesk(app)
  return caller(app, '9 manage')
}

test('a model offers only its actions, by its own address, in a batch and through a relation', async () => {
  const reading = (one) => apiModel(one, { actions: ['read'] })
  const person = apiModel(Person, { actions: [], fields: ['name'] })
  const {
    get,
    post,
    patch,
    delete: remove,
  } = await bossOf({ models: [Ticket, reading(Reply), reading(Watch), person] })
  const refused = await remove('/reply/1')
  expect([refused.body.code, refused.headers.get('allow')]).toEqual(['method_not_allowed', 'GET, HEAD, OPTIONS'])
  expect([(await get('/reply')).status, (await get('/person/1')).status]).toEqual([404, 404])
  expect((await get('/ticket/1?with=author')).body.author).toEqual({ id: 1, name: 'Ann' })
  expect(fieldsOf(await post('/_batch', { operations: [{ action: 'delete', model: 'reply', key: 1 }] }))).toEqual([
    'model',
  ])
  const links = { replies: [], watchers: [], labels: [] }
  expect(fieldsOf(await patch('/ticket/1', links))).toEqual(Object.keys(links))
})

test('hiding a ref or a link hides the way back, and an unlisted link model stays out', async () => {
  const { get } = await bossOf({ models: [apiModel(Ticket, { hidden: ['author', 'labels'] }), Person, Label] })
  for (const address of [
    '/ticket?authorId=1',
    '/ticket?with=author',
    '/person?with=tickets',
    '/label?sort=ticketsCount',
  ])
    expect((await get(address)).body.code).toBe('unknown_field')
  expect((await get('/ticket/1?fields=id,watchers.name')).body.watchers).toEqual([{ id: 2, name: 'Bob' }])
})

test("links cannot be changed from the other side if their owner's API is read-only", async () => {
  const { patch } = await bossOf({ models: [apiModel(Ticket, { actions: ['read'] }), Label] })
  expect(fieldsOf(await patch('/label/1', { tickets: [] }))).toEqual(['tickets'])
})

test("it works on a database without Purlin's tables, with no users, and with views", async () => {
  const Note = model('note', { text: field.text() }, { managed: false })
  const models = [View, Country, Note]
  const app = createApp({
    env: { DATABASE_URL: 'sqlite::memory:' },
    mode: 'test',
    secret: 'x'.repeat(40),
    pages: false,
    models,
    policies: models.map((one) => policy(one, OPEN)),
    modules: [api({ models: [apiModel(View, { hidden: ['b'] }), Country, Note] })],
  })
  onTestFinished(() => app.close())
  const { sql } = app.db
  await sql`create table note (id integer primary key, text text)`.run()
  await sql`create view country as select 'DE' as code`.run()
  await sql`create view view as select 'x' as a, 'y' as b union all select 'x', 'y'`.run()

  const { get, post, patch } = caller(app)
  expect((await get('/view?size=1')).body).toEqual({ items: [{ a: 'x' }], total: 2, next: '/api/view?size=1&page=2' })
  expect((await get('/view?size=1&page=2')).body.items).toEqual([{ a: 'x' }])
  expect((await get('/country/DE')).body).toEqual({ code: 'DE' })
  expect([(await get('/view/1')).status, (await post('/country', {})).status]).toEqual([404, 405])
  const { etag } = await post('/note', { text: 'a' })
  expect((await patch('/note/1', { text: 'b' }, { headers: { 'if-match': etag } })).body).toEqual({ id: 1, text: 'b' })
  expect((await app.fetch('/api')).status).toBe(200)
})

test('a field that is named like a parameter is filtered by its test, as the document says', async () => {
  const Bill = model('bill', { total: field.integer() })
  const app = await appWith({ models: [Bill], policies: [policy(Bill, OPEN)], modules: [api({ models: [Bill] })] })
  await app.db(Bill).createMany([{ total: 5 }, { total: 6 }])
  const { paths } = await (await app.fetch('/api/openapi.json')).json()
  expect(paths['/bill'].get.parameters.map(({ name }) => name)).toEqual(expect.arrayContaining(['total', 'total[eq]']))
  expect((await caller(app).get('/bill?total[eq]=6&total=false')).body).toEqual({
    items: [{ id: 2, total: 6 }],
    next: null,
  })
})

test('a batch keeps to one connection', async () => {
  const Far = model('far', { name: field.text() }, { connection: 'other' })
  const models = [Team, Far]
  const app = await appWith({
    connections: { other: 'sqlite::memory:' },
    models,
    policies: models.map((one) => policy(one, OPEN)),
    modules: [api({ models })],
  })
  const batch = (...names) =>
    caller(app).post('/_batch', {
      operations: names.map((model) => ({ action: 'create', model, values: { name: 'a' } })),
    })
  expect((await batch('far', 'team')).body).toMatchObject({ status: 422, operation: 1 })
  expect((await batch('far', 'far')).status).toBe(200)
  expect(await app.db(Far).count()).toBe(2)
})

test("two can be mounted, beside the app's own routes, each with its own rules", async () => {
  const app = await appWith({
    models: [Team],
    policies: [policy(Team, OPEN)],
    routes: [route('/api/ping', (ctx) => ctx.text('pong'))],
    modules: [
      api({ models: [Team], cors: { origins: '*' } }),
      api({ models: [Team], name: 'staff', path: '/api/staff', require: 'user' }),
    ],
  })
  const paths = ['/api/team', '/api/ping', '/api/staff/team', '/api/staff/openapi.json']
  const answers = await Promise.all(paths.map((path) => app.fetch(path, { headers: { origin: 'https://a.test' } })))
  expect(answers.map(({ status }) => status)).toEqual([200, 200, 403, 403])
  expect(answers.map(({ headers }) => headers.get('access-control-allow-origin'))).toEqual(['*', null, null, null])
})

test.each([
  [() => ({ model: [Team] }), /Did you mean "models"/],
  [() => ({}), /nothing to offer/],
  [() => ({ models: [undefined] }), /no model/],
  [() => ({ models: [Team, Team] }), /twice/],
  [() => ({ models: [apiModel(Team, { actions: ['creat'] })] }), /Did you mean "create"/],
  [() => ({ models: [apiModel(Country, { actions: ['update'] })] }), /cannot offer "update"/],
  [() => ({ models: [apiModel(Team, { path: ':id' })] }), /cannot have the path/],
  [() => ({ models: [Team], limits: { pageSize: 0 } }), /limits.pageSize/],
  [() => ({ models: [Team], limits: { depth: 9 } }), /at most 8/],
  [() => ({ models: [Team], cors: { origins: '*', credentials: true } }), /any site/],
  [() => ({ models: [Team], cors: { origins: ['example.com'] } }), /scheme and a host/],
  [() => ({ routes: [route('/x', () => '')] }), /apiRoute/],
  [() => ({ routes: [apiRoute('get', '/x', { output: [Team], handle: () => [] })] }), /does not list/],
])('the mistake number %# in the options is named', (options, problem) => {
  expect(() => api(options())).toThrow(problem)
})

test.each([
  [apiModel(Team, { hidden: ['nam'] }), /Did you mean "name"/],
  [apiModel(Team, { hidden: ['id'] }), /part of its key/],
  [Country, /country/],
])('the mistake number %# in a model stops the start', async (listed, problem) => {
  await expect(appWith({ models: [Team], modules: [api({ models: [listed] })] })).rejects.toThrow(problem)
})
