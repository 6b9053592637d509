import { createApp, field, group, page, resource, route } from 'purlin'
import { describe, expect, test } from 'vitest'
import { sharedApp } from '../support/databases.ts'
import { bodyOf, jsonOf, statusOf, textOf } from './support.ts'

const params = (ctx) => ctx.json(ctx.params)
const action = (ctx) => ctx.text(`${ctx.route.action} ${ctx.params.id ?? ''}`.trim())
const ACTIONS = ['index', 'new', 'create', 'show', 'edit', 'update', 'destroy']
const wrap = (tag) => (props) => <div id={tag}>{props.children}</div>

describe('a route table', () => {
  const app = sharedApp({
    routes: [
      route('/hello/:name', { name: 'hello', get: params }),
      route('/hello/world', (ctx) => ctx.text('fixed')),
      route('/über uns', { name: 'about', get: (ctx) => ctx.text('about') }),
      route('/docs/*page', { name: 'docs', get: params }),
      route('/days/:day', { params: { day: field.date() }, get: params }),
      route('/search', {
        query: {
          page: field.integer({ min: 1 }).default(1),
          q: field.text().optional(),
          tags: field.choices(['a', 'b']),
          open: field.boolean().default(false),
        },
        get: (ctx) => ctx.json(ctx.query),
      }),
      resource('/tickets', {
        params: { id: field.integer() },
        ...Object.fromEntries(ACTIONS.map((name) => [name, action])),
      }),
      group('/staff', { name: 'staff', layout: wrap('staff') }, [
        group('/teams/:team', { layout: wrap('team') }, [
          resource('/notes', { show: params }),
          route('/', () => 'team'),
          route('/print', { standalone: true, get: () => 'print' }),
        ]),
      ]),
      route('/url', {
        async post(ctx) {
          return ctx.text(ctx.url(...(await ctx.body.json())))
        },
      }),
    ],
  })
  const url = (...parts) => app.client().post('/url', { json: parts })

  test('parameters are decoded, and a fixed segment wins over one', async () => {
    expect(await jsonOf(app.fetch('/hello/J%C3%BCrgen%2F1'))).toEqual({ name: 'Jürgen/1' })
    expect(await textOf(app.fetch('/hello/world'))).toBe('fixed')
    expect(await textOf(app.fetch('/hello/world/'))).toBe('fixed')
    expect(await textOf(app.fetch('/über uns'))).toBe('about')
  })

  test('a catch-all takes one segment or more', async () => {
    expect(await jsonOf(app.fetch('/docs/a/b%20c/d.html'))).toEqual({ page: 'a/b c/d.html' })
    expect(await statusOf(app.fetch('/docs'))).toBe(404)
    expect(await statusOf(app.fetch('/docs/'))).toBe(404)
  })

  test.each(['/tickets/abc', '/tickets/1.5', '/tickets/99999999999999999999', '/days/2027-02-30', '/tickets//edit'])(
    '%s does not fit its field, and is a 404',
    async (path) => expect(await statusOf(app.fetch(path))).toBe(404),
  )

  test('a broken escape is a 400 on the usual page', async () => {
    const response = await app.fetch('/hello/%E0%A4%A')
    expect(response.status).toBe(400)
    expect(await response.text()).toContain('<h1>Bad request</h1>')
  })

  test('query values are typed, and empty ones take their defaults', async () => {
    const given = await jsonOf(app.fetch('/search?page=3&q=a+b&tags=a&tags=b&open=true&other=1'))
    expect(given).toEqual({ page: 3, q: 'a b', tags: ['a', 'b'], open: true })
    expect(await jsonOf(app.fetch('/search?page=&q=&tags=a'))).toEqual({ page: 1, q: null, tags: ['a'], open: false })
  })

  test('a query that does not fit is a 400 that names each field', async () => {
    const problem = await jsonOf(app.fetch('/search?page=0&tags=z', { headers: { accept: 'application/json' } }))
    expect(problem).toMatchObject({
      status: 400,
      code: 'invalid_address',
      errors: [{ field: 'page' }, { field: 'tags' }],
    })
  })

  test.each([
    ['GET', '/tickets', 'index'],
    ['GET', '/tickets/new', 'new'],
    ['POST', '/tickets', 'create'],
    ['GET', '/tickets/7', 'show 7'],
    ['GET', '/tickets/7/edit', 'edit 7'],
    ['PUT', '/tickets/7', 'update 7'],
    ['PATCH', '/tickets/7', 'update 7'],
    ['DELETE', '/tickets/7', 'destroy 7'],
  ])('a resource answers %s %s with %s', async (method, path, expected) => {
    expect(await textOf(app.fetch(path, { method }))).toBe(expected)
  })

  test('_method turns a POST into another write, and never a GET', async () => {
    const client = app.client()
    expect(await textOf(client.post('/tickets/7', { form: { _method: 'delete' } }))).toBe('destroy 7')
    expect(await textOf(client.post('/tickets/7?_method=PATCH'))).toBe('update 7')
    expect(await textOf(client.get('/tickets/7?_method=DELETE'))).toBe('show 7')
    expect(await statusOf(client.post('/tickets/7?_method=GET'))).toBe(405)
  })

  test('a wrong method gets 405, and OPTIONS 204, each with the methods that work', async () => {
    for (const [method, status] of Object.entries({ DELETE: 405, OPTIONS: 204 })) {
      const response = await app.fetch('/tickets', { method })
      expect([response.status, response.headers.get('allow')]).toEqual([status, 'GET, POST, HEAD, OPTIONS'])
    }
    expect(await statusOf(app.fetch('/url', { method: 'HEAD' }))).toBe(405)
    expect(await statusOf(app.fetch('/nowhere', { method: 'POST' }))).toBe(404)
  })

  test('groups nest their prefixes and layouts, and standalone leaves the layouts out', async () => {
    expect(await jsonOf(app.fetch('/staff/teams/red/notes/4'))).toEqual({ team: 'red', id: '4' })
    expect(await bodyOf(app.fetch('/staff/teams/red'))).toBe('<div id="staff"><div id="team">team</div></div>')
    expect(await bodyOf(app.fetch('/staff/teams/red/print'))).toBe('print')
  })

  test.each([
    [['tickets.edit', { id: 7, title: 'ignored' }], '/tickets/7/edit'],
    [['staff.notes.show', { team: 'a/b?', id: 0 }], '/staff/teams/a%2Fb%3F/notes/0'],
    [['docs', { page: '/a/b c' }], '/docs/a/b%20c'],
    [['about'], '/%C3%BCber%20uns'],
    [['/search', {}, { q: 'a&b', tags: ['a', 'b'], page: null }], '/search?q=a%26b&tags=a&tags=b'],
  ])('ctx.url(%j)', async (parts, expected) => expect(await textOf(url(...parts))).toBe(expected))
})

describe('a mistake in the table stops the start', () => {
  const get = () => 'x'
  const start = async (make) => createApp({ pages: false, env: {}, routes: make() }).routes()

  test.each([
    [() => [route('/a/:x', get), route('/a/:y', get)], 'GET /a/:x (routes) and GET /a/:y (routes) answer the same'],
    [() => [route('/a', { name: 'n', get }), route('/b', { name: 'n', get })], 'are both named "n"'],
    [() => [route('/a/*rest/b', get)], 'goes on after *rest'],
    [() => [route('/a/:x/:x', get)], 'uses the name "x" twice'],
    [() => [route('/a/{id}', get)], 'neither plain text nor a whole parameter'],
    [() => [route('/a/:id', { params: { idd: field.integer() }, get })], 'no parameter "idd"'],
    [() => [route('/a', { requires: 'user', get })], 'Did you mean "require"?'],
    [() => [route('/a', page({}))], 'has no handler'],
    [() => [route('/a', { bodyLimit: '10mb', post: get })], 'The bodyLimit of /a cannot be 10mb'],
    [() => [route('/a', { filters: [{ before() {}, only: ['psot'] }], get })], 'Did you mean "post"?'],
    [() => [route('/a', { filters: [() => {}], get })], 'would never run'],
  ])('and is named (%#)', (make, message) => expect(start(make)).rejects.toThrow(message))
})
