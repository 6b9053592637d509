import Ajv from 'ajv/dist/2020.js'
import addFormats from 'ajv-formats'
import { defineModule } from 'purlin'
import { expect } from 'vitest'
import { actor } from '../support/databases.ts'

/** Knows a user by a header such as `7 billing staff`, and keeps no table. */
export const headerUsers = defineModule({
  name: 'headerUsers',
  authenticator: {
    visitor({ headers }) {
      const [id, ...permissions] = headers['x-user']?.split(' ') ?? []
      return id ? actor(Number(id), ...permissions) : null
    },
  },
})

export const OPEN = { public: { read: true, create: true, update: true, delete: true } }

const contracts = new WeakMap()
const pointer = (parts) => parts.map((part) => encodeURIComponent(part.replaceAll('/', '~1'))).join('/')

async function contractOf(app) {
  const document = await (await app.fetch('/api/openapi.json')).json()
  // Stricter than the document: a row may hold nothing that it does not describe.
  for (const schema of Object.values(document.components.schemas))
    if (schema.title) Object.assign(schema, { additionalProperties: false }).properties.through = {}
  const ajv = addFormats(new Ajv({ strict: false, formats: { decimal: true } })).addSchema(document, 'api')
  const errorsAt = (place, value) => {
    const validate = ajv.getSchema(`api#/${pointer(place)}/schema`)
    return validate(value) ? [] : validate.errors
  }
  return { paths: document.paths, errorsAt }
}

/** Fails unless the document describes this answer and, if it is a success, the request's body too. */
async function expectDocumented(app, method, address, json, { status, headers, body }) {
  if (!contracts.has(app)) contracts.set(app, contractOf(app))
  const { paths, errorsAt } = await contracts.get(app)
  const matches = (path) => new RegExp(`^${path.replace(/\{.*?\}/g, '[^/]+')}$`).test(address.split('?')[0])
  const path = Object.keys(paths).findLast((one) => matches(one) && paths[one][method])
  if (!path) return expect([404, 405]).toContain(status)
  const { responses } = paths[path][method]
  expect(Object.keys(responses)).toContain([413, 415, 500].includes(status) ? 'default' : String(status))
  const answer = responses[status] ?? responses.default
  const place = answer.$ref?.split('/').slice(1) ?? ['paths', path, method, 'responses', String(status)]
  if (body === undefined) expect(answer.content ?? answer.$ref).toBeUndefined()
  else expect(errorsAt([...place, 'content', headers.get('content-type').split(';')[0]], body)).toEqual([])
  if (status < 300 && json !== undefined)
    expect(errorsAt(['paths', path, method, 'requestBody', 'content', 'application/json'], json)).toEqual([])
}

/** Calls the API as a user of `headerUsers`, and holds every answer against the document, which needs `docs: true`. */
export function caller(app, user) {
  const call =
    (method) =>
    async (address, json, { headers, body: raw = JSON.stringify(json) } = {}) => {
      const response = await app.fetch(`/api${address}`, {
        method: method.toUpperCase(),
        headers: { ...(user && { 'x-user': user }), ...(raw && { 'content-type': 'application/json' }), ...headers },
        body: raw,
      })
      const text = await response.text()
      const answer = { status: response.status, headers: response.headers, body: text ? JSON.parse(text) : undefined }
      await expectDocumented(app, method, address, json, answer)
      return { ...answer, etag: response.headers.get('etag') }
    }
  const [get, post, patch, put, remove] = ['get', 'post', 'patch', 'put', 'delete'].map(call)
  return {
    post,
    patch,
    put,
    get: (address, headers) => get(address, undefined, { headers }),
    delete: (address, headers) => remove(address, undefined, { headers }),
  }
}

export const query = (values) => `?${new URLSearchParams(values)}`

export const fieldsOf = ({ body }) => body.errors.map(({ field }) => field)
