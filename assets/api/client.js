// The client of the JSON API. It is one file with no imports, so that a page can load it as it is.

export class ApiError extends Error {
  constructor(
    status,
    { detail = `The server answered with status ${status}.`, code = 'unknown', errors = [], operation },
  ) {
    super([detail, ...errors.map((one) => (one.field ? `${one.field}: ${one.detail}` : one.detail))].join(' '))
    Object.assign(this, { name: 'ApiError', status, code, errors, operation })
  }
}

function base64(bytes) {
  let text = ''
  for (const byte of bytes) text += String.fromCharCode(byte)
  return btoa(text)
}

/** A value with what JSON lacks put as the API takes it. */
async function encoded(value) {
  if (typeof value === 'bigint') return String(value)
  // JSON.stringify would make these null, which empties a field.
  if (typeof value === 'number' && !Number.isFinite(value)) throw new TypeError(`${value} cannot be sent as JSON.`)
  if (value instanceof Date) return value.toISOString()
  if (value instanceof Uint8Array) return base64(value)
  if (value instanceof Blob)
    return { name: value.name ?? 'file', content: base64(new Uint8Array(await value.arrayBuffer())) }
  if (Array.isArray(value)) return Promise.all(value.map(encoded))
  if (typeof value !== 'object' || value === null || value.toJSON) return value
  return Object.fromEntries(
    await Promise.all(Object.entries(value).map(async ([name, part]) => [name, await encoded(part)])),
  )
}

function refuseUndefined(name, value) {
  if (value === undefined) throw new TypeError(`The filter has undefined for "${name}". Leave it out, or give null.`)
  return value
}

async function queryOf({ filter, signal: _signal, ifMatch: _ifMatch, ...others }) {
  const query = new URLSearchParams(Object.entries(others).filter(([, value]) => value !== undefined))
  if (filter) query.set('filter', JSON.stringify(await encoded(filter), refuseUndefined))
  return String(query) && `?${query}`
}

async function pathOf(key) {
  const parts = [await encoded(key)].flat()
  if (parts.some((part) => part === undefined || part === null)) throw new TypeError('The key of the row is missing.')
  return parts.map((part) => `/${/^(?:\.{0,2}$|=)/.test(part) ? '=' : ''}${encodeURIComponent(part)}`).join('')
}

export function apiClient({ url = '/api', token, credentials, paths = {}, fetch: send = fetch } = {}) {
  const base = url.replace(/\/$/, '')
  const etags = new WeakMap()

  function etagOf(ifMatch) {
    if (ifMatch === undefined || typeof ifMatch === 'string') return ifMatch
    if (etags.has(ifMatch)) return etags.get(ifMatch)
    throw new TypeError('ifMatch needs a row from get(), create(), update() or batch(), not a copy or one from a list.')
  }

  async function request(method, path, input, { signal, ifMatch } = {}) {
    const headers = {
      accept: 'application/json',
      ...(token && { authorization: `Bearer ${token}` }),
      ...(input !== undefined && { 'content-type': 'application/json' }),
      ...(ifMatch !== undefined && { 'if-match': etagOf(ifMatch) }),
    }
    const body = JSON.stringify(await encoded(input))
    const response = await send(base + path, { method: method.toUpperCase(), headers, body, credentials, signal })
    if (!response.ok) throw new ApiError(response.status, (await response.json().catch(() => null)) ?? {})
    const text = await response.text()
    const json = text ? JSON.parse(text) : undefined
    if (json && typeof json === 'object' && response.headers.has('etag')) etags.set(json, response.headers.get('etag'))
    return json
  }

  function rowsOf(model) {
    const path = `/${(paths[model] ?? model).replace(/^\//, '')}`
    const call = async (method, key, input, options = {}) =>
      request(method, path + (await pathOf(key)) + (await queryOf(options)), input, options)
    return {
      list: (options) => call('get', [], undefined, options),
      async *stream(options) {
        let page = await call('get', [], undefined, { ...options, total: false })
        yield* page.items
        while (page.next) {
          page = await request('get', path + page.next.slice(page.next.indexOf('?')), undefined, options)
          yield* page.items
        }
      },
      get: (key, options) => call('get', key, undefined, options),
      create: (values, options) => call('post', [], values, options),
      update: (key, changes, options) => call('patch', key, changes, options),
      delete: (key, options) => call('delete', key, undefined, options),
    }
  }

  async function batch(given) {
    const operations = given.map((operation) => ({ ...operation, ifMatch: etagOf(operation.ifMatch) }))
    const { results } = await request('post', '/_batch', { operations })
    for (const { row, etag } of results) if (row) etags.set(row, etag)
    return results.map(({ row }) => row)
  }

  return Object.assign(rowsOf, { batch, request })
}
