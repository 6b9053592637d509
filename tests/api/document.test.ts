import { Validator } from '@seriousme/openapi-schema-validator'
import Ajv from 'ajv/dist/2020.js'
import { field } from 'purlin'
import { api, apiRoute } from 'purlin/api'
import { auth, Group, User } from 'purlin/auth'
import { expect, test } from 'vitest'
import { appWith } from '../web/support.ts'
import { desk } from './desk.ts'

const fetchAs = (app, user, path = '/api/openapi.json') => app.fetch(path, { headers: user ? { 'x-user': user } : {} })
const documentAs = async (app, user) => (await fetchAs(app, user)).json()

/** The validator looks at neither the schemas inside nor the rules that span several places. */
async function expectValid(document) {
  const validator = new Validator()
  expect(await validator.validate(structuredClone(document))).toEqual({ valid: true })
  expect(validator.version).toBe('3.1')
  validator.resolveRefs()
  const ajv = new Ajv()
  for (const schema of Object.values(document.components.schemas)) ajv.validateSchema(schema, true)
  const operations = Object.entries(document.paths).flatMap(([path, methods]) =>
    Object.values(methods).map((operation) => ({ path, ...operation })),
  )
  expect(new Set(operations.map(({ operationId }) => operationId)).size).toBe(operations.length)
  for (const { path, parameters } of operations) {
    const names = parameters.filter((one) => one.in === 'path').map(({ name }) => `{${name}}`)
    expect(names).toEqual(path.match(/\{.*?\}/g) ?? [])
  }
}

test('the document of models and hand-written routes is valid OpenAPI 3.1', async () => {
  const handle = () => ({})
  const everyKind = Object.fromEntries(
    ['text', 'email', 'uuid', 'integer', 'bigint', 'date', 'time', 'instant', 'json', 'bytes', 'file', 'translated']
      .map((name) => [name, field[name]().optional()])
      .concat([['since', field.instant().default(new Date(0))]]),
  )
  const routes = [
    apiRoute('put', '/ticket/:number', { input: everyKind, output: [everyKind], handle }),
    apiRoute('get', '/files/*path', { name: 'listTicket', query: { n: field.bigint().default(1n) }, handle }),
  ]
  const document = await documentAs(await appWith(desk({ routes })))
  await expectValid(document)
  expect(Object.keys(document.paths['/ticket/{id}'])).toEqual(['get', 'patch', 'delete', 'put'])
  expect(document.paths).toHaveProperty(['/watch/{ticketId}/{personId}', 'get'])
  expect(document.components.schemas['Ticket.New']).toMatchObject({
    required: ['title', 'authorId'],
    properties: { title: { maxLength: 200 }, status: { default: 'open' }, due: { type: ['string', 'null'] } },
  })
  expect(JSON.stringify(document)).not.toMatch(/"phone"|"pin"|Team/)
})

test("the document of Purlin's own users is valid too, in German", async () => {
  const app = await appWith({ languages: ['de'], modules: [auth(), api({ models: [User, Group], docs: true })] })
  const document = await documentAs(app)
  await expectValid(document)
  expect(document.paths['/user'].get.summary).toBe('Zeilen auflisten')
})

test('by default each visitor sees the part that they may use', async () => {
  const app = await appWith(desk({ docs: undefined }))
  const [guest, ann, boss] = await Promise.all(
    [undefined, '1', '9 manage payroll'].map((user) => documentAs(app, user)),
  )
  for (const document of [guest, ann, boss]) await expectValid(document)
  expect(Object.keys(guest.paths)).toEqual(['/label', '/label/{id}'])
  expect(JSON.stringify(guest)).not.toMatch(/ticket/i)
  expect([ann, boss].map(({ paths }) => 'delete' in paths['/ticket/{id}'])).toEqual([false, true])
  expect([ann, boss].map((document) => JSON.stringify(document).includes('salary'))).toEqual([false, true])
})

test.each([
  [false, [404, 404, 404]],
  ['user', [401, 200, 200]],
  ['manage', [401, 403, 200]],
])('docs: %s', async (docs, expected) => {
  const app = await appWith(desk({ docs }))
  const statuses = (path) =>
    Promise.all([undefined, '1', '9 manage'].map(async (user) => (await fetchAs(app, user, path)).status))
  expect(await statuses()).toEqual(expected)
  expect((await statuses('/api')).slice(1)).toEqual(expected.slice(1))
})
