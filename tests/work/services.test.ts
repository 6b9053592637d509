import { job, replace, route, service } from 'purlin'
import { expect, test } from 'vitest'
import { appWith, gate, jsonOf, members, recordingLogger, textOf } from '../web/support.ts'

/** A service whose instances are numbered, with a record of their ends. */
function counted(lifetime, disposed = []) {
  let made = 0
  return service(lifetime, {
    lifetime,
    create: async () => ++made,
    dispose: async (n) => disposed.push(`${lifetime} ${n}`),
  })
}

test('each lifetime has its own instances, and disposes of them when it ends', async () => {
  const disposed = []
  const all = ['transient', 'request', 'session', 'app'].map((lifetime) => counted(lifetime, disposed))
  const twice = async (ctx) => ctx.json(await Promise.all(all.flatMap((one) => [one.get(ctx), one.get(ctx)])))
  const app = await appWith({ modules: [members], routes: [route('/', twice)] })
  const [ann, bob] = [app.client(), app.client()]

  expect(await jsonOf(ann.get('/'))).toEqual([1, 2, 1, 1, 1, 1, 1, 1])
  await expect.poll(() => disposed.toSorted()).toEqual(['request 1', 'transient 1', 'transient 2'])
  expect(await jsonOf(ann.get('/'))).toEqual([3, 4, 2, 2, 1, 1, 1, 1])
  expect(await jsonOf(bob.get('/'))).toEqual([5, 6, 3, 3, 2, 2, 1, 1])

  await ann.post('/logout')
  await expect.poll(() => disposed).toContain('session 1')
  app.clock.advance({ days: 2 })
  expect((await jsonOf(ann.get('/')))[4]).toBe(3)
  await expect.poll(() => disposed).toContain('session 2')
  await app.close()
  expect(disposed.slice(-2)).toEqual(['session 3', 'app 1'])
})

test('a service is disposed of before those that it used, even when one fails to be', async () => {
  const disposed = []
  const Pool = service('pool', { create: () => 'pool', dispose: (name) => disposed.push(name) })
  const Store = service('store', { create: (app) => Pool.get(app), dispose: () => Promise.reject(new Error('Stuck')) })
  const Shop = service('shop', {
    create: async (app) => (await Store.get(app)) && 'shop',
    dispose: (name) => disposed.push(name),
  })
  const logger = recordingLogger()
  const app = await appWith({ logger })
  await Shop.get(app)
  await app.close()
  expect(disposed).toEqual(['shop', 'pool'])
  expect(logger.lines).toMatchObject([{ err: { message: 'Stuck' } }])
})

test('a job is a request of its own, and a script is none', async () => {
  const disposed = []
  const Unit = counted('request', disposed)
  const Work = job('work', { run: (_payload, ctx) => Promise.all([Unit.get(ctx), Unit.get(ctx)]) })
  const app = await appWith({ jobs: [Work] })
  for (let n = 0; n < 2; n++) await Work.enqueue(app)
  await app.jobs.runDue()
  expect(disposed).toEqual(['request 1', 'request 2'])
  await expect(Unit.get(app)).rejects.toThrow('lasts for one request, and there is none here')
})

test('a set-up that failed is tried again, and two apps share nothing', async () => {
  let tries = 0
  const Flaky = service('flaky', { create: async () => (++tries === 1 ? Promise.reject(new Error('Down')) : tries) })
  const [one, other] = [await appWith({}), await appWith({})]
  await expect(Flaky.get(one)).rejects.toThrow('Down')
  expect([await Flaky.get(one), await Flaky.get(other), await Flaky.get(one)]).toEqual([2, 3, 2])
})

test('a test replaces a service, for those that use it too', async () => {
  const Gateway = service('gateway', { create: () => 'real', dispose: () => expect.unreachable() })
  const Checkout = service('checkout', {
    lifetime: 'request',
    create: async (ctx) => `${await Gateway.get(ctx)} ${ctx.path}`,
  })
  const routes = [route('/pay', async (ctx) => ctx.text(await Checkout.get(ctx)))]
  const app = await appWith({ routes, replacements: [replace(Gateway, () => 'fake')] })
  expect(await textOf(app.fetch('/pay'))).toBe('fake /pay')
})

test.each(['app', 'transient'])('a circle of %s services is reported with its path', async (lifetime) => {
  const A = service('a', { lifetime, create: (ctx) => B.get(ctx) })
  const B = service('b', { lifetime, create: (ctx) => C.get(ctx) })
  const C = service('c', { lifetime, create: (ctx) => B.get(ctx) })
  await expect(A.get(await appWith({}))).rejects.toThrow('in a circle: b → c → b.')
})

test('a circle that two callers enter from both ends is reported too, and a diamond is none', async () => {
  const both = gate()
  const A = service('a', { create: (app) => both.then(() => B.get(app)) })
  const B = service('b', { create: (app) => both.then(() => A.get(app)) })
  const app = await appWith({})
  const results = Promise.allSettled([A.get(app), B.get(app)])
  setImmediate(both.open)
  expect((await results).map(({ reason }) => reason.code)).toEqual(['service_circle', 'service_circle'])

  const Base = counted('app')
  const sides = ['left', 'right'].map((name) => service(name, { create: (ctx) => Base.get(ctx) }))
  expect(await service('top', { create: (ctx) => Promise.all(sides.map((side) => side.get(ctx))) }).get(app)).toEqual([
    1, 1,
  ])
})

test('a service cannot keep one that ends sooner, even through a transient one', async () => {
  const Cart = counted('request')
  const Helper = service('helper', { lifetime: 'transient', create: (ctx) => Cart.get(ctx) })
  const Shop = service('shop', { create: (app) => Helper.get(app) })
  const app = await appWith({ routes: [route('/', (ctx) => Shop.get(ctx).catch((error) => ctx.text(error.code)))] })
  expect(await textOf(app.fetch('/'))).toBe('service_lifetime')
})

test('deferred work runs after the reply, also after an error, and the app waits for it', async () => {
  const [done, held] = [[], gate()]
  const page = (ctx) => {
    ctx.defer(() => held.then(() => done.push('first')))
    ctx.defer(() => done.push('second'))
    throw new Error('Broken')
  }
  const app = await appWith({ logger: recordingLogger(), routes: [route('/', page)] })
  expect((await fetch(await app.listen({ port: 0 }))).status).toBe(500)
  const closed = app.close()
  setImmediate(held.open)
  await closed
  expect(done).toEqual(['second', 'first'])
})
