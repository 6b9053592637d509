import { fileUrl } from 'purlin'
import { beforeAll, expect, test } from 'vitest'
import { Desk } from '../../../examples/helpdesk/app/models/desk.ts'
import { Reply } from '../../../examples/helpdesk/app/models/reply.ts'
import { Ticket } from '../../../examples/helpdesk/app/models/ticket.ts'
import { onEachDatabase, sharedApp } from '../../support/databases.ts'
import { options, staffed } from './support.ts'

onEachDatabase("the help desk's rules", ({ url }) => {
  const app = sharedApp({ ...options, database: url })
  let users, files
  beforeAll(async () => {
    users = await staffed(app)
    const attachments = () => new File(['hush'], 'hush.txt')
    const due = app.clock.now().toISOString().slice(0, 10)
    await app.client(users.ann).submit('/desks/1/new', { title: 'Own trouble', body: 'Own words', due })
    await app
      .client(users.bob)
      .submit('/desks/1/new', { title: 'Foreign trouble', body: 'Foreign words', due, attachments: attachments() })
    await app
      .client(users.agent)
      .submit('/tickets/1', { body: 'Whispered words', attachments: attachments() }, { button: 'Add an internal note' })
    files = [(await app.db(Ticket).get(2)).attachments[0], (await app.db(Reply).get(1)).attachments[0]].map((file) =>
      fileUrl(file),
    )
  })

  /** All that a user gets from every way in. */
  async function everythingFor(user) {
    const client = app.client(user)
    const profile = await client.submit('/people/me', {}, { button: 'Make a new address', follow: true })
    const [feed] = /\/feed\.atom\?key=\w+/.exec(await profile.text())
    const paths = [
      ...[
        '/',
        '/tickets/1',
        '/tickets/2',
        '/tickets/1/history',
        '/tickets/2/edit',
        `/people/${users.agent.id}`,
        `/people/${users.bob.id}`,
      ],
      ...['table', 'stream', 'calendar'].map((view) => `/desks/1/${view}`),
      ...[
        '/search',
        '/search/commands?q=words',
        '/api/ticket?with=replies',
        '/api/reply',
        '/api/ticket/2',
        '/api/reply/1',
      ],
      ...['csv?_table=2', 'json', 'xml'].map((format) => `/reports/backlog/export/${format}`),
      ...['/admin/ticket', '/admin/reply', ...files],
    ]
    const found = { feed: await (await app.client().get(feed)).text() }
    for (const path of paths) found[path] = await (await client.get(path)).text()
    return found
  }
  const leaks = (found) => Object.keys(found).filter((path) => /Foreign|Whispered|^hush|The bob/.test(found[path]))

  test("a customer reaches neither another's ticket nor an internal note by any way in, all of which an administrator can", async () => {
    const [ann, admin] = [await everythingFor(users.ann), await everythingFor(users.admin)]
    expect(leaks(ann)).toEqual([])
    for (const path of ['feed', '/search', '/api/ticket?with=replies', '/reports/backlog/export/json'])
      expect(ann[path]).toContain('Own trouble')
    expect(Object.keys(admin).filter((path) => !leaks(admin).includes(path))).toEqual([
      '/',
      '/tickets/1/history',
      `/people/${users.agent.id}`,
    ])
  })

  test('neither a search nor a count tells that there is a note', async () => {
    const pageOf = async (user, path) => (await app.client(user).get(path)).text()
    expect(await pageOf(users.agent, '/search?q=whispered')).toContain('Own trouble')
    expect(await pageOf(users.ann, '/search?q=whispered')).not.toContain('Own trouble')
    expect(await pageOf(users.ann, '/desks/1/stream')).toContain('0 replies')
    expect((await app.sentMail()).filter(({ to }) => /^(ann|bob)/.test(to[0].email))).toEqual([])
  })

  test('a customer cannot write a note, work on a ticket or set up anything, and nor can an agent of another desk', async () => {
    const ann = app.client(users.ann)
    const ticket = { title: 'A', body: 'B', deskId: 1, authorId: users.ann.id }
    const writes = [
      ann.post('/api/reply', { json: { ticketId: 1, authorId: users.ann.id, body: 'x', internal: true } }),
      ann.post('/api/ticket', { json: { ...ticket, pinned: true } }),
      ann.post('/api/ticket', { json: { ...ticket, authorId: users.agent.id } }),
      ann.patch('/api/ticket/1', { json: { priority: 'urgent' } }),
      ...['/desks/1/settings', '/desks/1/members', '/desks/1/schedules', '/desks/new', '/monitor', '/on-call'].map(
        (path) => ann.get(path),
      ),
      app.client(users.agent).get('/desks/1/members'),
      app.client(users.lead).get('/admin/check/new'),
    ]
    expect((await Promise.all(writes)).map(({ status }) => status)).toEqual(writes.map(() => 403))
    expect((await app.client(users.stranger).get('/tickets/1')).status).toBe(404)
  })

  test('a shared ticket is for all at its desk, and a desk that is off only for its leads', async () => {
    const statusFor = async (user) => (await app.client(user).get('/tickets/2')).status
    await app.db(Ticket).update(2, { shared: true })
    expect(await statusFor(users.ann)).toBe(200)
    await app.db(Desk).update(1, { open: false })
    expect([await statusFor(users.ann), await statusFor(users.agent)]).toEqual([404, 200])
    await app.db(Desk).update(1, { enabled: false })
    expect([await statusFor(users.agent), await statusFor(users.lead)]).toEqual([404, 200])
  })
})
