import { Forbidden, field, filter, group, perRequest, resource, route } from 'purlin'
import { describe, expect, test } from 'vitest'
import { sharedApp } from '../support/databases.ts'
import { ann, appWith, bodyOf, boss, members, recordingLogger, statusOf, textOf } from './support.ts'

const ok = (ctx) => ctx.text('ok')

test('filters run from the app inwards, and back out in reverse', async () => {
  const seen = []
  const note = (name) => filter({ before: () => seen.push(name), after: () => seen.push(`/${name}`) })
  const inner = route('/a', { filters: [note('route')], get: (ctx) => ctx.text(`${seen.push('handler')}`) })
  const app = await appWith({ filters: [note('app')], routes: [group('/', { filters: [note('group')] }, [inner])] })
  await app.fetch('/a')
  expect(seen).toEqual(['app', 'group', 'route', 'handler', '/route', '/group', '/app'])
})

describe('filters', () => {
  const logger = recordingLogger()
  const stamp = (name, limits) => filter({ after: (_ctx, reply) => reply.header(`x-${name}`, 'yes'), ...limits })
  const guarded = (path, before) => route(path, { filters: [{ before }], get: () => expect.unreachable() })
  const visits = perRequest(() => [])
  const app = sharedApp({
    logger,
    filters: [
      stamp('app'),
      stamp('named', { only: ['notes.show'] }),
      { before: (ctx) => (ctx.path === '/old' ? ctx.redirect('/notes', { status: 301 }) : undefined) },
    ],
    routes: [
      resource('/notes', {
        filters: [stamp('only', { only: ['index', 'delete'] }), stamp('except', { except: ['index'] })],
        index: ok,
        show: ok,
        destroy: ok,
      }),
      guarded('/view', () => <p>closed</p>),
      guarded('/thrown', () => Promise.reject(new Forbidden())),
      guarded('/false', () => false),
      route('/replaced', { filters: [{ after: (ctx, { body }) => ctx.text(`${body}!`, { status: 202 }) }], get: ok }),
      route('/state', {
        filters: [{ before: (ctx) => visits.get(ctx).push('filter') }],
        get: (ctx) => ctx.json(visits.get(ctx)),
      }),
    ],
  })
  const stamps = async (method, path) =>
    [...(await app.fetch(path, { method })).headers].filter(([, value]) => value === 'yes').map(([name]) => name)

  test('only and except go by action, method and route name', async () => {
    expect(await stamps('GET', '/notes')).toEqual(['x-app', 'x-only'])
    expect(await stamps('HEAD', '/notes')).toEqual(['x-app', 'x-only'])
    expect(await stamps('GET', '/notes/1')).toEqual(['x-app', 'x-except', 'x-named'])
    expect(await stamps('DELETE', '/notes/1')).toEqual(['x-app', 'x-except', 'x-only'])
  })

  test('before stops the request with a view or an error, which the filters outside still see', async () => {
    expect(await bodyOf(app.fetch('/view'))).toBe('<p>closed</p>')
    expect(await statusOf(app.fetch('/thrown'))).toBe(403)
    expect(await stamps('GET', '/thrown')).toEqual(['x-app'])
  })

  test('returning false never lets the request through', async () => {
    expect(await statusOf(app.fetch('/false'))).toBe(500)
    expect(logger.lines.at(-1).err.code).toBe('invalid_filter_result')
  })

  test('after can replace the reply', async () => {
    const response = await app.fetch('/replaced')
    expect([response.status, await response.text()]).toEqual([202, 'ok!'])
  })

  test("the app's filters see addresses without a route, however they are escaped", async () => {
    expect((await app.fetch('/%6Fld')).headers.get('location')).toBe('/notes')
    expect(await stamps('GET', '/nowhere')).toEqual(['x-app'])
  })

  test('perRequest state is shared within a request and not beyond', async () => {
    await app.fetch('/state')
    expect(await textOf(app.fetch('/state'))).toBe('["filter"]')
  })
})

describe('require and forward', () => {
  const logger = recordingLogger()
  const app = sharedApp({
    logger,
    modules: [members],
    routes: [
      group('/staff', { require: 'manage', layout: ({ children }) => <nav>{children}</nav> }, [
        route('/:id', {
          name: 'staff',
          params: { id: field.integer() },
          get: (ctx) => `${ctx.params.id + 1} ${ctx.path}`,
        }),
      ]),
      route('/write', { name: 'write', require: 'user', post: ok }),
      route('/open', (ctx) => ctx.text(ctx.user.name)),
      route('/alias', (ctx) => ctx.forward('staff', { id: 4 })),
      route('/link', (ctx) => ctx.forward('write')),
      route('/hook', { csrf: false, post: (ctx) => ctx.forward('write') }),
      route('/loop', (ctx) => ctx.forward('/loop')),
      route('/typo', (ctx) => ctx.text(ctx.url('staf'))),
      route('/gap', (ctx) => ctx.text(ctx.url('staff'))),
      resource('/notes', { edit: (ctx) => `form ${ctx.params.id}`, update: (ctx) => ctx.rerender() }),
    ],
  })

  test('a guest is sent to sign in and back, or gets 401 as JSON', async () => {
    const guest = app.client()
    expect((await guest.get('/staff/1?a=b')).headers.get('location')).toBe('/login?next=%2Fstaff%2F1%3Fa%3Db')
    const write = await guest.post('/write', { headers: { referer: 'http://localhost/form' } })
    expect(write.headers.get('location')).toBe('/login?next=%2Fform')
    expect(await statusOf(guest.post('/write', { json: {} }))).toBe(401)
  })

  test('a user without the permission gets 403, before the parameters are looked at', async () => {
    expect(await statusOf(app.client(ann).get('/staff/x'))).toBe(403)
    expect(await statusOf(app.client(boss).get('/staff/x'))).toBe(404)
  })

  test("forward keeps the address, and uses the target's fields, layout and require", async () => {
    expect(await bodyOf(app.client(boss).get('/alias'))).toBe('<nav>5 /alias</nav>')
    expect(await statusOf(app.client(ann).get('/alias'))).toBe(403)
  })

  test('forward is no way round the CSRF check', async () => {
    const client = app.client(ann)
    expect(await statusOf(client.post('/hook'))).toBe(200)
    expect(await statusOf(client.post('/hook', { headers: { origin: 'https://other.test' } }))).toBe(403)
  })

  test('rerender shows the form of a write with 422', async () => {
    const response = await app.client().patch('/notes/3')
    expect([response.status, await bodyOf(response)]).toEqual([422, 'form 3'])
  })

  test.each([
    ['/open', 'no_user'],
    ['/link', 'unsafe_forward'],
    ['/loop', 'forward_loop'],
    ['/typo', 'unknown_route'],
    ['/gap', 'missing_param'],
  ])('%s fails with %s', async (path, code) => {
    expect(await statusOf(app.client(ann).get(path))).toBe(500)
    expect(logger.lines.at(-1).err.code).toBe(code)
  })
})
