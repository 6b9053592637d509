import { event, field, hooks, model, on, policy, route } from 'purlin'
import { expect, test } from 'vitest'
import { onEachDatabase } from '../support/databases.ts'
import { ann, appWith, members, recordingLogger } from '../web/support.ts'

const Order = model('order', { item: field.text(), pin: field.text().optional().secret() }, { softDelete: true })
const Paid = event('paid')
const fail = () => Promise.reject(new Error('No'))

onEachDatabase('events', ({ url }) => {
  test('a listener runs at once, or after the outermost commit, or not at all', async () => {
    const heard = []
    const listeners = [
      on(Paid, (n) => heard.push(`later ${n}`), { afterCommit: true }),
      on(Paid, (n) => heard.push(`now ${n}`)),
    ]
    const app = await appWith({ database: url, listeners })
    const paying = (n, then) => app.db.transaction(() => app.db.transaction(() => Paid.emit(app, n)).then(then))
    await expect(paying(1, fail)).rejects.toThrow('No')
    await paying(2, () => heard.push('commit'))
    await Paid.emit(app, 3)
    expect(heard).toEqual(['now 1', 'now 2', 'commit', 'later 2', 'later 3', 'now 3'])
  })

  test('every change of a row is an event, in bulk too, and without its secrets', async () => {
    const heard = []
    const listeners = [on(Order, (change) => heard.push(change), { afterCommit: true })]
    const app = await appWith({ database: url, models: [Order], listeners })
    const orders = app.db(Order)
    await orders.createMany([{ item: 'a', pin: '1234' }, { item: 'b' }])
    await orders.everyRow().updateMany({ item: 'c' })
    await orders.delete(1)
    await orders.restore(1)
    await orders.purge(1)
    expect(heard.map(({ action, row, previous }) => [action, row.id, previous?.item])).toEqual([
      ['create', 1, undefined],
      ['create', 2, undefined],
      ['update', 1, 'a'],
      ['update', 2, 'b'],
      ['delete', 1, undefined],
      ['restore', 1, 'c'],
      ['purge', 1, undefined],
    ])
    expect(JSON.stringify(heard)).not.toContain('1234')
  })

  test('a listener that throws undoes the write, unless it waited for the commit', async () => {
    const logger = recordingLogger()
    const listeners = [on(Order, ({ row }) => row.item === 'bad' && fail()), on(Order, fail, { afterCommit: true })]
    const app = await appWith({ database: url, models: [Order], listeners, logger })
    await expect(app.db(Order).create({ item: 'bad' })).rejects.toThrow('No')
    await app.db(Order).create({ item: 'good' })
    expect(await app.db(Order).all()).toMatchObject([{ item: 'good' }])
    expect(logger.lines).toMatchObject([{ text: 'A listener failed.', event: 'order' }])
  })
})

test("a listener acts as whoever caused it, in their request, and a hook's event can emit", async () => {
  const heard = []
  const app = await appWith({
    modules: [members],
    models: [Order],
    policies: [policy(Order, { create: () => true, read: () => true })],
    hooks: [hooks(Order, { afterSave: (row, written) => Paid.emit(written, row.id) })],
    listeners: [on(Paid, async (id, ctx) => heard.push([id, (await ctx.visitor())?.id, ctx.path]))],
    routes: [route('/buy', async (ctx) => ctx.json(await ctx.db(Order).create({ item: 'a' })))],
  })
  await app.client(ann).get('/buy')
  await app.dbAs(ann)(Order).create({ item: 'b' })
  await app.db(Order).create({ item: 'c' })
  expect(heard).toEqual([
    [1, ann.id, '/buy'],
    [2, ann.id, undefined],
    [3, undefined, undefined],
  ])
})

test('a name or a missing context is refused', async () => {
  expect(() => on('paid', () => {})).toThrow('not its name')
  await expect(Paid.emit({ id: 1 })).rejects.toThrow('Pass ctx')
})
