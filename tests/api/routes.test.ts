import { field } from 'purlin'
import { apiRoute } from 'purlin/api'
import { beforeAll, expect, test } from 'vitest'
import { sharedApp } from '../support/databases.ts'
import { desk, fillDesk, Label, Person } from './desk.ts'
import { caller, fieldsOf } from './support.ts'

const line = {
  item: field.text().validate((text) => (text === 'Moon' ? 'Not for sale.' : undefined)),
  n: field.bigint(),
}
const order = {
  at: field.instant(),
  rush: field.boolean().default(false),
  note: field.text().optional(),
  lines: [line],
}

const routes = [
  apiRoute('post', '/orders', { input: order, output: order, status: 201, handle: (_ctx, input) => input }),
  apiRoute('put', '/label/:number', {
    require: 'manage',
    params: { number: field.integer() },
    input: { name: field.text() },
    handle: (ctx, values) => ctx.db(Label).update(ctx.params.number, values),
  }),
  apiRoute('get', '/people/first', {
    query: { n: field.integer({ max: 5 }).default(1) },
    output: { people: [Person], names: [{ name: field.text() }] },
    async handle(ctx) {
      const people = await ctx.db.sudo()(Person).select('id', 'name', 'phone', 'pin').limit(ctx.query.n).all()
      return { people, names: people, extra: 'undeclared' }
    },
  }),
  apiRoute('post', '/scans', {
    input: { scan: field.file({ max: 5 }) },
    output: field.integer(),
    handle: (_ctx, { scan }) => scan.size,
  }),
  apiRoute('get', '/broken', { output: { n: field.integer() }, handle: () => ({ n: 'many' }) }),
]

const quiet = { info() {}, warn() {}, error() {}, debug() {} }
const app = sharedApp({ ...desk({ routes }), logger: quiet })
const [guest, ann, boss] = [undefined, '1', '9 manage'].map((user) => caller(app, user))
beforeAll(() => fillDesk(app))

test('input is read into values with their defaults, and output is written back exactly', async () => {
  const lines = [{ item: 'Lamp', n: '9007199254740993' }]
  expect(await guest.post('/orders', { at: '2027-01-31T10:30:00+01:00', lines })).toMatchObject({
    status: 201,
    body: { at: '2027-01-31T09:30:00.000Z', rush: false, note: null, lines },
  })
})

test('every problem of the input is told by its path', async () => {
  const answer = await guest.post('/orders', { rsh: true, lines: [{ item: 'Moon', n: 'x', m: 1 }, 7] })
  expect(answer.status).toBe(422)
  expect(fieldsOf(answer)).toEqual(['rsh', 'at', 'lines.0.m', 'lines.0.item', 'lines.0.n', 'lines.1'])
})

test('only what is declared is sent, and a model keeps its hidden fields back', async () => {
  const { body, etag } = await guest.get('/people/first')
  expect(body).toEqual({ people: [{ id: 1, name: 'Ann' }], names: [{ name: 'Ann' }] })
  expect((await guest.get('/people/first', { 'if-none-match': etag })).status).toBe(304)
  expect(fieldsOf(await guest.get('/people/first?n=6'))).toEqual(['n'])
  expect(fieldsOf(await guest.get('/people/first?m=1'))).toEqual(['m'])
})

test('require and params work as on any route, and a constraint is told by field', async () => {
  const statusFor = async (who, key) => (await who.put(`/label/${key}`, { name: 'new' })).status
  expect([await statusFor(guest, 1), await statusFor(ann, 1), await statusFor(boss, 'x')]).toEqual([401, 403, 404])
  expect(await statusFor(boss, 1)).toBe(204)
  expect(fieldsOf(await boss.put('/label/2', { name: 'new' }))).toEqual(['name'])
})

test('a file in the input is stored within its limits', async () => {
  expect((await guest.post('/scans', { scan: { name: 'a.txt', content: btoa('hello') } })).body).toBe(5)
  expect(fieldsOf(await guest.post('/scans', { scan: { name: 'a.txt', content: btoa('hello!') } }))).toEqual(['scan'])
})

test('output that breaks its declaration is a fault of the server', async () => {
  const { body } = await guest.get('/broken')
  expect([body.status, body.detail]).toEqual([500, expect.stringContaining('output.n')])
})

test.each([
  ['GET', {}, /method "GET"/],
  ['get', { input: { a: field.text() } }, /has no body/],
  ['post', { input: { a: field.text } }, /in its input or output/],
  ['post', { input: { a: Label } }, /object of fields/],
  ['post', { outputs: {} }, /Did you mean "output"/],
  ['post', { status: 404 }, /status 404/],
])('a %s route with %j is refused', (method, options, problem) => {
  expect(() => apiRoute(method, '/x', { handle() {}, ...options })).toThrow(problem)
})
