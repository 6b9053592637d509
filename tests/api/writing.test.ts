import { beforeAll, expect, test } from 'vitest'
import { onEachDatabase, sharedApp } from '../support/databases.ts'
import { desk, fillDesk, Label, Person, Reply, Ticket } from './desk.ts'
import { caller, fieldsOf } from './support.ts'

const matching = (etag) => ({ headers: { 'if-match': etag } })

onEachDatabase('writing through the API', ({ url }) => {
  const app = sharedApp({ database: url, ...desk({ limits: { batch: 4, related: 5 }, bodyLimit: 2000 }) })
  const [guest, ann, boss] = [undefined, '1', '9 manage'].map((user) => caller(app, user))
  const batch = (who, ...operations) => who.post('/_batch', { operations })
  beforeAll(() => fillDesk(app))

  test('the policy decides each write', async () => {
    const answers = [
      await guest.post('/ticket', { nonsense: 1 }),
      await guest.patch('/label/1', { name: 'x' }),
      await ann.post('/ticket', { title: 'For Bob', authorId: 2 }),
      await ann.patch('/ticket/1', { status: 'closed' }),
      await ann.patch('/people/1', { salary: 'more' }),
      await ann.delete('/ticket/1'),
      await ann.patch('/ticket/5', { title: 'Mine' }),
      await ann.patch('/ticket/5', { title: 'Mine' }, matching('"x"')),
      await ann.delete('/ticket/5'),
    ]
    expect(answers.map(({ status }) => status)).toEqual([401, 401, 403, 403, 403, 403, 404, 404, 404])
    expect(await app.db(Ticket).where({ version: 1 }).count()).toBe(5)
  })

  test('names that cannot be written are refused by field', async () => {
    const values = { id: 9, createdAt: null, titel: 'x', author: { id: 1 }, toString: 1 }
    const answer = await ann.patch('/ticket/1', values)
    expect(fieldsOf(answer)).toEqual(Object.keys(values))
    expect(answer.body.errors[2].detail).toContain('Did you mean "title"?')
    expect(answer.body.errors[3].detail).toContain('"authorId"')
    expect(fieldsOf(await ann.patch('/people/1', { phone: '1', pin: '1' }))).toEqual(['phone', 'pin'])
    expect(fieldsOf(await ann.post('/ticket', { title: 'x'.repeat(201) }))).toEqual(['title', 'authorId'])
  })

  test('broken constraints are told by field', async () => {
    expect((await ann.post('/label', { name: 'urgent' })).body).toMatchObject({
      status: 409,
      code: 'unique_violation',
      errors: [{ field: 'name', detail: 'This is already taken.' }],
    })
    for (const ticketId of [5, 99]) {
      const { body } = await ann.post('/reply', { ticketId, body: 'x' })
      expect(body).toMatchObject({ status: 422, errors: [{ field: 'ticketId', detail: 'There is no such row.' }] })
    }
    expect((await ann.delete('/people/2')).body).toMatchObject({ status: 409, code: 'foreign_key_violation' })
    expect((await boss.patch('/people/1', { tickets: [] })).status).toBe(409)
  })

  test.each([
    ['{"name":', {}, 400],
    ['[]', {}, 422],
    ['null', {}, 422],
    [Buffer.from('{"name":"Müller"}', 'latin1'), {}, 400],
    ['name=x', { 'content-type': 'application/x-www-form-urlencoded' }, 415],
    [`{"name":"${'x'.repeat(2000)}"}`, {}, 413],
    ['\uFEFF{"name":"After a BOM"}', { 'content-type': 'application/merge-patch+json' }, 201],
  ])('the body number %# gets its status', async (body, headers, status) => {
    expect((await ann.post('/label', undefined, { body, headers })).status).toBe(status)
  })

  test('links and child rows are written with their row', async () => {
    const values = { title: 'New', authorId: 1, labels: [1], watchers: [2], replies: [{ body: 'A' }, { body: 'B' }] }
    const { body: made } = await ann.post('/ticket?with=replies,watchersCount', values)
    expect(made).toMatchObject({ watchersCount: 1, replies: [{ body: 'A' }, { body: 'B' }] })
    const changes = { labels: { add: [2], remove: [1] }, replies: [{ id: made.replies[1].id, body: 'C' }] }
    const { body } = await ann.patch(`/ticket/${made.id}?with=labels,replies`, changes)
    expect(body).toMatchObject({ labels: [{ id: 2 }], replies: changes.replies })

    const refused = async (json) => fieldsOf(await ann.patch(`/ticket/${made.id}`, json))
    expect(await refused({ replies: [{ body: 'D' }, { body: 1 }] })).toEqual(['replies.1.body'])
    expect(await refused({ watchers: [{ personId: 1, muted: true }] })).toEqual(['watchers.0'])
    expect(await refused({ labels: [99] })).toEqual(['labels'])
    expect(await refused({ labels: { set: [] }, watchers: Array(6).fill(1) })).toEqual(['labels.set', 'watchers'])
    expect(await app.db(Reply).where({ ticketId: made.id }).count()).toBe(1)
  })

  test('a write whose answer would be too large is undone', async () => {
    const { body } = await boss.patch('/people/1?with=tickets.author', { name: 'Anne' })
    expect(body.code).toBe('too_many_rows')
    expect((await app.db(Person).get(1)).name).toBe('Ann')
  })

  test.each([
    ['/ticket/2', 'title'],
    ['/label/2', 'name'],
  ])('of several writers to %s with one ETag, exactly one passes', async (address, name) => {
    const { etag } = await boss.get(`${address}?fields=id`)
    const texts = ['a', 'b', 'c', 'd', 'e']
    const answers = await Promise.all(texts.map((text) => boss.patch(address, { [name]: text }, matching(etag))))
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 412, 412, 412, 412])
    const winner = answers.find(({ status }) => status === 200)
    expect(await boss.get(address)).toMatchObject({ body: winner.body, etag: winner.etag })
    expect((await boss.patch(address, {}, matching('*'))).status).toBe(200)
    expect((await boss.delete(address, matching(etag).headers)).body.code).toBe('precondition_failed')
    expect((await boss.delete(address, matching(`W/${winner.etag}`).headers)).status).toBe(204)
  })

  test('an ETag tells nothing of fields that the visitor cannot see', async () => {
    const { etag } = await ann.get('/people/2')
    await app.db(Person).update(2, { phone: '1', pin: '2', salary: '3' })
    expect((await ann.get('/people/2')).etag).toBe(etag)
  })

  test('a version in a PATCH refuses a stale edit', async () => {
    expect((await ann.patch('/ticket/3', { title: 'First', version: 1 })).body.version).toBe(2)
    expect((await ann.patch('/ticket/3', { title: 'Second', version: 1 })).body.code).toBe('stale_row')
    expect(fieldsOf(await ann.patch('/ticket/3', { version: null }))).toEqual(['version'])
  })

  test('a batch makes its changes in order', async () => {
    const { body: old, etag } = await ann.post('/label', { name: 'old' })
    const { body } = await batch(
      ann,
      { action: 'delete', model: 'label', key: old.id, ifMatch: etag },
      { action: 'create', model: 'label', values: { name: 'old' } },
      { action: 'update', model: 'watch', key: [1, 2], values: { muted: false } },
    )
    expect(body.results).toMatchObject([{ status: 204 }, { status: 201 }, { status: 200, row: { muted: false } }])
    expect((await ann.get(`/label/${body.results[1].row.id}`)).etag).toBe(body.results[1].etag)
    expect((await batch(ann)).body).toEqual({ results: [] })
  })

  test.each([
    [{ action: 'create', model: 'label', values: {} }, 422, 'name'],
    [{ action: 'create', model: 'label', values: { name: 'kept?' } }, 409, 'name'],
    [{ action: 'update', model: 'ticket', key: 5, values: {} }, 404],
    [{ action: 'update', model: 'label', key: 1, values: {}, ifMatch: '"stale"' }, 412],
    [{ action: 'delete', model: 'ticket', key: 1 }, 403],
    [{ action: 'delete', model: 'team', key: 1 }, 422, 'model'],
    [{ action: 'delete', model: 'label', key: { name: 'urgent' } }, 422, 'key'],
    [{ action: 'delete', model: 'label', id: 1 }, 422, 'id'],
    [{ action: 'purge', model: 'label', key: 1 }, 422, 'action'],
  ])('a batch that ends in %j changes nothing', async (last, status, field) => {
    const { body } = await batch(ann, { action: 'create', model: 'label', values: { name: 'kept?' } }, last)
    expect([body.status, body.operation, body.errors?.[0].field]).toEqual([status, 1, field])
    expect(await app.db(Label).find({ name: 'kept?' })).toBeUndefined()
  })

  test('a batch has a limit', async () => {
    const { body } = await batch(ann, ...Array(5).fill({ action: 'delete', model: 'label', key: 1 }))
    expect(body.errors).toEqual([{ field: 'operations', detail: 'Send at most 4 items.' }])
  })
})
