import { allowed, Forbidden, field, model, NotFound, policy } from 'purlin'
import { beforeAll, expect, test } from 'vitest'
import { actor, onEachDatabase, sharedApp } from '../support/databases.ts'

const Ticket = model(
  'ticket',
  {
    title: field.text({ max: 200 }),
    status: field.choice(['open', 'closed']).default('open').restricted({ write: 'manage' }),
    cost: field.decimal({ precision: 10, scale: 2 }).optional().restricted({ read: 'billing', write: 'billing' }),
    owner: field.integer(),
    get replies() {
      return field.many(Reply)
    },
  },
  { stamps: true, softDelete: true },
)
const Reply = model('reply', {
  ticket: field.ref(Ticket),
  body: field.longText(),
  internal: field.boolean().default(false),
})

const policies = [
  policy(Ticket, {
    read: (user) => user.can('manage') || { owner: user.id },
    create: (user) => ({ owner: user.id }),
    update: (user) => user.can('manage') || { status: 'open' },
  }),
  policy(Reply, {
    read: (user) => ({ ticket: allowed('read'), ...(!user.can('manage') && { internal: false }) }),
    create: () => ({ ticket: allowed('read') }),
  }),
]

onEachDatabase('policies', ({ url }) => {
  const app = sharedApp({ database: url, models: [Ticket, Reply], policies })
  const ann = () => app.dbAs(actor(1))
  const agent = () => app.dbAs(actor(3, 'manage', 'billing'))
  let hers
  let his

  beforeAll(async () => {
    ;[hers, his] = await app.db(Ticket).createMany([
      { title: 'No sound', owner: 1, cost: '12.50' },
      { title: 'No picture', owner: 2, cost: '0.25' },
    ])
    await app.db(Reply).createMany([
      { ticketId: hers.id, body: 'Try the cable' },
      { ticketId: hers.id, body: 'Refund?', internal: true },
      { ticketId: his.id, body: 'Try the switch' },
    ])
  })

  test('lists, counts and pages hold only readable rows', async () => {
    expect(await ann()(Ticket).select('title').page({ size: 1 })).toEqual({
      items: [{ title: 'No sound' }],
      total: 1,
      pages: 1,
    })
    expect(await agent()(Ticket).count()).toBe(2)
    expect(await ann()(Reply).count()).toBe(1)
  })

  test('a hidden row is not found, and a closed model is forbidden', async () => {
    await expect(ann()(Ticket).get(his.id)).rejects.toThrow(NotFound)
    await expect(ann()(Ticket).update(his.id, { title: 'Mine' })).rejects.toThrow(NotFound)
    await expect(ann()(Ticket).delete(hers.id)).rejects.toThrow(Forbidden)
    await expect(app.dbAs(null)(Ticket).all()).rejects.toThrow(Forbidden)
  })

  test('relations, their counts and filters through them see only readable rows', async () => {
    const ticket = await ann()(Ticket).with('replies').withCount('replies').get(hers.id)
    expect(ticket.replies.map(({ body }) => body)).toEqual(['Try the cable'])
    expect(ticket.repliesCount).toBe(1)
    const refunds = { replies: { some: { body: { contains: 'REFUND' } } } }
    expect(await ann()(Ticket).where(refunds).count()).toBe(0)
    expect(await agent()(Ticket).where(refunds).count()).toBe(1)
  })

  test('a restricted field is left out, and cannot be written, filtered, sorted or summed', async () => {
    const tickets = ann()(Ticket)
    expect(await tickets.get(hers.id)).not.toHaveProperty('cost')
    await expect(tickets.update(hers.id, { status: 'closed' })).rejects.toThrow(Forbidden)
    await expect(tickets.where({ cost: { gt: '1' } }).all()).rejects.toThrow(Forbidden)
    await expect(tickets.orderBy('cost').all()).rejects.toThrow(Forbidden)
    await expect(tickets.sum('cost')).rejects.toThrow(Forbidden)
    expect(await agent()(Ticket).sum('cost')).toBe('12.75')
  })

  test('a new or changed row must match the rule, or nothing is stored', async () => {
    await expect(ann()(Ticket).create({ title: 'For Bob', owner: 2 })).rejects.toThrow(Forbidden)
    await expect(ann()(Ticket).update(hers.id, { owner: 2 })).rejects.toThrow(Forbidden)
    expect(await app.db(Ticket).where({ owner: 2 }).count()).toBe(1)
    expect(await ann()(Ticket).update(hers.id, { title: 'No sound' })).toMatchObject({ owner: 1, updatedById: 1 })
  })

  test('a ref to a hidden row fails just as one to a missing row does', async () => {
    const attempt = (ticketId) =>
      ann()(Reply)
        .create({ ticketId, body: 'Hello' })
        .catch((error) => error)
    const [hidden, missing] = [await attempt(his.id), await attempt(999)]
    expect(hidden).toMatchObject({ code: 'foreign_key_violation', fields: ['ticketId'] })
    expect(hidden.message).toBe(missing.message)
  })
})
