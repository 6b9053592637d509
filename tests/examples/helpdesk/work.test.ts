import { once } from 'node:events'
import { createServer } from 'node:http'
import { rights, User } from 'purlin/auth'
import { expect, onTestFinished, test } from 'vitest'
import { Category, Desk, Tag } from '../../../examples/helpdesk/app/models/desk.ts'
import { Check, CheckEvent } from '../../../examples/helpdesk/app/models/monitor.ts'
import { Schedule } from '../../../examples/helpdesk/app/models/schedule.ts'
import { Ticket } from '../../../examples/helpdesk/app/models/ticket.ts'
import helpdesk from '../../../examples/helpdesk/app.ts'
import { BIN, launch, ROOT } from '../../support/cli.ts'
import { appWith } from '../../web/support.ts'
import { mailOf, options, staffed } from './support.ts'

async function opened(now = '2027-01-29T12:00:00Z') {
  const app = await appWith(options)
  app.clock.set(now)
  const users = await staffed(app)
  await app.jobs.runDue()
  const after = (span) => {
    app.clock.advance(span)
    return mailOf(app)
  }
  return { app, users, after }
}

test('its migrations and catalogues are up to date, and outside development it has no accounts', {
  tags: ['slow'],
}, async () => {
  expect(await helpdesk.migrations.make({ dryRun: true })).toEqual([])
  const extract = launch(process.execPath, [BIN, 'i18n', 'extract', '--check', '--complete'], {
    cwd: `${ROOT}/examples/helpdesk`,
  })
  const app = await appWith({ ...options, mode: 'production' })
  await app.ready()
  expect(await app.db(User).count()).toBe(0)
  expect(await extract.ended).toBe(0)
})

test('subscribers get mail, a ticket that waits too long is escalated once, and the first reply is timed', async () => {
  const { app, users, after } = await opened()
  const reply = (name, button = 'Send the reply') =>
    app.client(users[name]).submit('/tickets/1', { body: 'Well?' }, { button })
  await app.client(users.ann).submit('/desks/1/new', { title: 'Stuck', body: 'Help' })
  expect(await after({ hours: 7 })).toEqual(['agent: [#1] Stuck'])
  await reply('lead', 'Add an internal note')
  expect(await after({ hours: 2 })).toEqual([
    'agent: Waiting too long: [#1] Stuck',
    'lead: Waiting too long: [#1] Stuck',
  ])
  expect(await after({ hours: 1 })).toEqual([])

  await reply('agent', 'Send and await an answer')
  expect(await after({ days: 2 })).toEqual(['ann: [#1] Stuck', 'lead: [#1] Stuck'])
  expect(await app.db(Ticket).get(1)).toMatchObject({ status: 'pending', firstReply: 36_000 })
  await app.client(users.lead).submit('/tickets/1', {}, { button: 'Unsubscribe' })
  await reply('ann')
  expect(await after({ hours: 1 })).toEqual(['agent: [#1] Stuck'])
  expect(await after({ hours: 8 })).toHaveLength(2)
})

test.each([
  ['never', ['01-31T08']],
  ['weekly', ['01-31T08', '02-07T08', '02-28T08', '03-28T07']],
  ['weekdays', ['02-01T08', '02-07T08', '02-28T08', '03-28T07', '03-31T07']],
  ['monthly', ['01-31T08', '02-28T08', '03-31T07']],
])('a schedule that repeats %s keeps its time of day, and makes up for missed days once', async (repeat, expected) => {
  const { app, users } = await opened()
  const timing = { firstDay: '2027-01-31', timeZone: 'Europe/Berlin', repeat }
  await app.db(Schedule).create({ title: 'Routine', body: 'Do it', deskId: 1, authorId: users.lead.id, ...timing })
  for (const moment of ['01-31T07', '01-31T08', '02-01T08', '02-07T08', '02-28T08', '03-28T07', '03-31T07']) {
    app.clock.set(`2027-${moment}:00:00Z`)
    await app.jobs.runDue()
  }
  const times = (await app.db(Ticket).all()).map(({ createdAt }) => createdAt.toISOString().slice(5, 13))
  expect(times).toEqual(expected)
})

test('a check that fails opens one ticket and alerts those on call, and its recovery is on record', async () => {
  const { app, users, after } = await opened()
  let status = 200
  const server = createServer((_request, response) =>
    response.writeHead(status, { connection: 'close' }).end('All well'),
  )
  onTestFinished(() => server.close().closeAllConnections())
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const address = `127.0.0.1:${server.address().port}`
  await app.db(Check).createMany(
    [
      { name: 'Site', kind: 'http', target: `http://me:hush@${address}/`, expected: 'well' },
      { name: 'Port', kind: 'tcp', target: address },
      { name: 'Desks', kind: 'sql', target: 'select count(*) from desk', expected: '2' },
    ].map((check) => ({ ...check, deskId: 1 })),
  )
  const states = async () => (await app.db(Check).all()).map(({ state }) => state).join()
  expect([await after({ minutes: 1 }), await states()]).toEqual([[], 'up,up,up'])

  status = 503
  expect(await after({ minutes: 1 })).toEqual([])
  expect(await after({ minutes: 4 })).toEqual(['555: Alert', 'agent: [#1] Site is failing', 'lead: Alert'])
  expect(await after({ minutes: 5 })).toEqual([])
  status = 200
  await after({ minutes: 5 })
  expect(await app.db(Ticket).all()).toMatchObject([
    { body: 'HTTP 503', priority: 'urgent', assigneeId: users.agent.id },
  ])

  server.close().closeAllConnections()
  await app.db(Check).update(3, { target: 'delete from desk' })
  await after({ minutes: 5 })
  expect([await states(), await app.db(Ticket).count()]).toEqual(['down,down,down', 3])
  const events = await app.db(CheckEvent).where({ checkId: 1 }).all()
  expect(events.map(({ detail, ticketId }) => `${detail} ${ticketId}`)).toEqual([
    'null null',
    'HTTP 503 1',
    'null null',
    'ECONNREFUSED 1',
  ])
  expect(await (await app.client(users.agent).get('/monitor')).text()).not.toContain('hush')
})

test('what an agent opens is not escalated, and their own addition is no first reply', async () => {
  const { app, users, after } = await opened()
  const agent = app.client(users.agent)
  await agent.submit('/desks/1/new', { title: 'Notice', body: 'We move' })
  expect(await after({ hours: 9 })).toEqual([])
  await agent.submit('/tickets/1', { body: 'On Monday' }, { button: 'Send the reply' })
  expect(await app.db(Ticket).withCount('replies').get(1)).toMatchObject({ repliesCount: 1, firstReply: null })
})

test('an agent who leaves a desk goes off call and frees their unsolved tickets, and one who rises does not', async () => {
  const { app, users } = await opened()
  const { id } = users.agent
  const ticket = { title: 'A', body: 'B', deskId: 1, assigneeId: id }
  await app.db(Ticket).createMany([ticket, { ...ticket, status: 'closed' }])
  async function dutiesAs(role) {
    await app.client(users.admin).submit('/desks/1/members', { userId: id, role }, { button: 'Set the role' })
    const tickets = await app.db(Ticket).all()
    return [(await app.db(Desk).get(1)).firstOnCallId, ...tickets.map(({ assigneeId }) => assigneeId)]
  }
  expect(await dutiesAs('lead')).toEqual([id, id, id])
  expect(await dutiesAs('customer')).toEqual([null, null, id])
})

test('an agent who loses their role or account in the admin is not shown as on call', async () => {
  const { app, users } = await opened()
  const onCall = async () => {
    const [table] = /<tbody.*<\/tbody>/s.exec(await (await app.client(users.admin).get('/on-call')).text())
    return table.match(/The \w+/g) ?? []
  }
  expect(await onCall()).toEqual(['The agent', 'The lead'])
  await rights(app).remove({ role: 'agent', scope: 1 }, { user: users.agent })
  expect(await onCall()).toEqual(['The lead'])
  await app.db(User).update(users.lead.id, { disabled: true })
  expect(await onCall()).toEqual([])
})

test("the admin and the API refuse another desk's tag", async () => {
  const { app, users } = await opened()
  const client = app.client(users.admin)
  await app.db(Tag).createMany([1, 2].map((deskId) => ({ deskId, name: `Of ${deskId}` })))
  const create = (tags) => client.post('/api/ticket', { json: { title: 'A', body: 'B', deskId: 1, tags } })
  expect(await (await create([1, 2])).json()).toMatchObject({ status: 422, errors: [{ field: 'tags' }] })
  const { id } = await (await create([1])).json()
  const edited = await client.submit(`/admin/ticket/${id}`, { tags: [2] })
  expect([edited.status, await edited.text()]).toEqual([422, expect.stringContaining('A tag belongs to another desk.')])
  expect((await client.patch('/api/tag/1', { json: { deskId: 2 } })).status).toBe(422)
  expect(await app.db(Ticket).with('tags').all()).toMatchObject([{ id, tags: [{ id: 1, deskId: 1 }] }])
})

test("a schedule with another desk's category still opens its ticket", async () => {
  const { app, users, after } = await opened()
  const { id: categoryId } = await app.db(Category).create({ deskId: 2, name: 'Stray' })
  const timing = { firstDay: '2027-01-30', timeZone: 'UTC' }
  await app.db(Schedule).create({ title: 'A', body: 'B', deskId: 1, authorId: users.lead.id, categoryId, ...timing })
  await after({ days: 1 })
  expect(await app.db(Ticket).all()).toMatchObject([{ title: 'A', categoryId: null }])
})

test('a check is refused if its target does not suit its kind', async () => {
  const { app } = await opened()
  const create = (kind, target) => app.db(Check).create({ name: 'Slip', deskId: 1, kind, target })
  for (const target of ['127.0.0.1/shop', 'http://']) await expect(create('http', target)).rejects.toThrow('https://')
  for (const target of ['127.0.0.1', '127.0.0.1:99999']) await expect(create('tcp', target)).rejects.toThrow('a port')
})

test("why a check failed is told in the reader's language", async () => {
  const { app, users, after } = await opened()
  await app.db(Check).create({ name: 'Desks', deskId: 1, kind: 'sql', target: 'select 1', expected: '2' })
  await after({ minutes: 1 })
  const page = await app.client(users.agent).get('/monitor', { headers: { 'accept-language': 'de' } })
  expect(await page.text()).toContain('Der erwartete Text fehlt')
})

test("a ticket from the admin or the API is its writer's, and one that is reopened waits again", async () => {
  const { app, users, after } = await opened()
  const tickets = app.dbAs(users.lead)(Ticket)
  const { id, authorId } = await tickets.create({ title: 'Stuck', body: 'Help', deskId: 1, status: 'closed' })
  expect(authorId).toBe(users.lead.id)
  await tickets.update(id, { status: 'open' })
  expect(await after({ hours: 9 })).toContain('lead: Waiting too long: [#1] Stuck')
})
