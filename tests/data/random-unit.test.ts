import fc from 'fast-check'
import { field, model } from 'purlin'
import { expect, test } from 'vitest'
import { onEachDatabase } from '../support/databases.ts'
import { RUNS, SEED } from './random/world.ts'
import { loggedApp } from './support.ts'

const Label = model('label', { name: field.text() })
const Order = model(
  'order',
  {
    name: field.text(),
    labels: field.manyToMany(Label, { ordered: true }),
    get lines() {
      return field.many(Line)
    },
  },
  { version: true },
)
const Line = model('line', { order: field.ref(Order), name: field.text() })

const nameOf = ({ name }) => name
const shapeOf = (orders) =>
  Object.fromEntries(orders.map(({ name, lines, labels }) => [name, [lines.map(nameOf).sort(), labels.map(nameOf)]]))

/** Each edits one order, and perhaps another. */
const EDITS = {
  rename: ({ order, name }) => Object.assign(order, { name }),
  addOrder: ({ unit, orders, name }) => orders.push(unit.add(Order, { name })),
  addLine: ({ unit, order, name }) => order.lines.push(unit.add(Line, { name })),
  renameLine: ({ order, name }) => Object.assign(order.lines[0] ?? {}, { name }),
  moveLine: ({ order, other }) => other.lines.push(...order.lines.splice(0, 1)),
  dropLine({ unit, order }) {
    const line = order.lines.pop()
    if (line && !line.id) unit.remove(line)
  },
  addLabel: ({ unit, order, name }) => order.labels.unshift(unit.add(Label, { name })),
  shareLabels: ({ order, other }) =>
    other.labels.push(...order.labels.filter((label) => !other.labels.includes(label))),
  dropLabel: ({ order }) => order.labels.shift(),
  reverseLabels: ({ order }) => order.labels.reverse(),
  removeOrder({ unit, orders, order }) {
    if (orders.length > 1)
      for (const row of [...orders.splice(orders.indexOf(order), 1), ...order.lines]) unit.remove(row)
  },
}

const edits = fc.array(fc.tuple(fc.constantFrom(...Object.keys(EDITS)), fc.nat(5), fc.nat(5)), {
  maxLength: 12,
  size: 'max',
})
const rounds = fc.array(fc.record({ edits, keeps: fc.constantFrom(true, true, false) }), { minLength: 3, maxLength: 3 })

onEachDatabase('random edits in a unit of work', ({ url }) => {
  const { app, sent } = loggedApp(url, { models: [Label, Order, Line] })
  let names = 0

  test('leave the database and the objects alike, after a commit or a rollback', () => {
    async function holds(rounds) {
      const unit = app.db.unit()
      let orders = [unit.add(Order, { name: 'first' })]
      await unit.commit()
      const stored = app
        .db(Order)
        .with('lines', 'labels')
        .where({ id: { gte: orders[0].id } })
      for (const { edits, keeps } of rounds) {
        const before = { orders: [...orders], shape: shapeOf(orders) }
        for (const [edit, ...picks] of edits) {
          const [order, other] = picks.map((pick) => orders[pick % orders.length])
          EDITS[edit]({ unit, orders, order, other, name: `n${names++}` })
        }
        const expected = keeps ? shapeOf(orders) : before.shape
        await (keeps ? unit.commit() : unit.rollback())
        if (!keeps) orders = before.orders
        expect(shapeOf(await stored.all())).toEqual(expected)
        expect(shapeOf(orders)).toEqual(expected)
        expect(await sent(() => unit.commit())).toEqual([])
      }
    }
    return fc.assert(fc.asyncProperty(rounds, holds), { seed: SEED, numRuns: RUNS / 8 })
  })
})
