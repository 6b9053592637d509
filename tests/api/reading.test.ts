import { beforeAll, expect, test } from 'vitest'
import { onEachDatabase, sharedApp } from '../support/databases.ts'
import { desk, fillDesk, Ticket } from './desk.ts'
import { caller, fieldsOf, query } from './support.ts'

onEachDatabase('reading through the API', ({ url }) => {
  const app = sharedApp({ database: url, ...desk({ limits: { pageSize: 50, related: 12 } }) })
  const [guest, ann, boss] = [undefined, '1', '9 manage payroll'].map((user) => caller(app, user))
  const ids = async (who, address) => (await who.get(address)).body.items.map(({ id }) => id)
  beforeAll(() => fillDesk(app))

  test('each visitor gets the rows that the policy shows them', async () => {
    expect((await ann.get('/ticket')).body).toMatchObject({ total: 4, next: null })
    expect((await boss.get('/ticket')).body.total).toBe(5)
    expect((await ann.get('/ticket/5')).body).toEqual((await ann.get('/ticket/99')).body)
    expect((await ann.get('/ticket/5')).status).toBe(404)
    const refused = await guest.get('/ticket', { accept: 'text/html' })
    expect([refused.status, refused.headers.get('www-authenticate')]).toEqual([401, 'Bearer'])
    expect((await guest.get('/label?with=tickets,ticketsCount')).body.items[0]).toMatchObject({
      tickets: [],
      ticketsCount: 0,
    })
  })

  test.each([
    [{ status: 'closed' }, [4]],
    [{ 'due[lt]': '2027-02-01' }, [1]],
    [{ 'due[between]': '2027-01-01,2027-12-31', sort: '-due' }, [2, 1]],
    [{ 'title[in]': 'Refund, please' }, [3]],
    ['id=1&id=5', [1, 5]],
    [{ 'author.name': 'Bob' }, [5]],
    [{ 'labels.name': 'billing' }, [2]],
    [{ 'repliesCount[gt]': '0' }, [1]],
    [{ filter: '{"OR":[{"due":{"gt":"2027-02-01"}},{"NOT":{"author":{"name":"Ann"}}}]}' }, [2, 5]],
    [{ filter: '{"labels":{"none":{}}}', status: 'open' }, [3, 5]],
    [{ q: 'some labels (name = "urgent") order by due desc' }, [2, 1]],
    [{ search: 'москва' }, [1]],
    [{ search: 'LIST ärzte' }, [2]],
    [{ sort: '-author.name,-id', filter: '', q: '' }, [5, 4, 3, 2, 1]],
  ])('the list for %j', async (given, expected) => {
    expect(await ids(boss, `/ticket${query(given)}`)).toEqual(expected)
  })

  test.each(['sort=-due', 'sort=body', 'page=1', 'with=labels&status[ne]=closed'])(
    '"next" leads through every row once, with %s',
    async (given) => {
      const seen = []
      const whole = await ids(boss, `/ticket?${given}`)
      for (let next = `/api/ticket?${given}&size=2`; next; ) {
        const { body } = await boss.get(next.replace('/api', ''))
        expect(body.total).toBe(whole.length)
        seen.push(...body.items.map(({ id }) => id))
        next = body.next
      }
      expect(seen).toEqual(whole)
    },
  )

  test('a row that matches in several ways is counted once, and a page past the end is empty', async () => {
    const { body } = await boss.get('/people?tickets.status=open&size=1')
    expect(body).toMatchObject({ items: [{ name: 'Ann' }], total: 2 })
    expect((await boss.get('/people?page=9')).body).toEqual({ items: [], total: 2, next: null })
    expect((await boss.get('/people?total=false')).body).not.toHaveProperty('total')
  })

  test('fields and relations are chosen at any depth, and the key always comes', async () => {
    const { body } = await boss.get('/ticket/1?fields=title,author.name,watchers.name&with=labelsCount')
    expect(body).toEqual({
      id: 1,
      title: 'Москва office',
      labelsCount: 1,
      author: { id: 1, name: 'Ann' },
      watchers: [{ id: 2, name: 'Bob', through: { ticketId: 1, personId: 2, muted: true } }],
    })
  })

  test('a draft stays hidden at every depth', async () => {
    const { body } = await ann.get('/ticket/1?with=replies.ticket.replies,repliesCount')
    expect(body).toMatchObject({ repliesCount: 1, replies: [{ draft: false, ticket: { replies: [{ id: 1 }] } }] })
    expect(await ids(ann, '/ticket?replies.body=Draft')).toEqual([])
  })

  test('a restricted field is left out, cannot be probed, and is not searched', async () => {
    expect((await ann.get('/people/1')).body).toEqual({ id: 1, name: 'Ann', teamId: 1 })
    expect((await ann.get('/people/1?fields=salary')).body).toEqual({ id: 1 })
    expect((await boss.get('/people/1')).body).toEqual({ id: 1, name: 'Ann', salary: 'plenty', teamId: 1 })
    for (const probe of ['people?salary=x', 'people?sort=salary', 'people?q=salary="x"', 'ticket?author.salary=x'])
      expect((await ann.get(`/${probe}`)).body).toMatchObject({
        status: 403,
        detail: expect.stringMatching(/"salary"/),
      })
    expect([await ids(ann, '/people?search=plenty'), await ids(boss, '/people?search=plenty')]).toEqual([[], [1]])
  })

  test.each(['phone', 'pin', 'team.name'])('%s does not exist, however it is asked for', async (path) => {
    const nested = (names) => names.reduceRight((inner, name) => ({ [name]: inner }), '555')
    for (const [model, name] of [
      ['people', path],
      ['ticket', `author.${path}`],
    ]) {
      const ways = [
        ...['fields', 'with', 'sort'].map((parameter) => ({ [parameter]: name })),
        ...[`${name} = "5"`, `not (id = 1 or ${name} is null)`, `order by ${name}`].map((q) => ({ q })),
        { [`${name}[ne]`]: '5' },
        { filter: JSON.stringify({ OR: [{ NOT: nested(name.split('.')) }] }) },
      ]
      for (const way of ways)
        expect((await boss.get(`/${model}${query(way)}`)).body).toMatchObject({
          status: 400,
          detail: expect.stringMatching(/The API has no/),
        })
    }
    const within = { q: `some watchers (${path} = "5")` }
    expect((await boss.get(`/ticket${query(within)}`)).body.detail).toMatch(/^Column 16: The API has no/)
  })

  test('nothing hints at what is hidden', async () => {
    expect((await boss.get('/people?fields=phon')).body.detail).not.toContain('phone')
    expect(await ids(boss, '/people?search=555')).toEqual([])
    expect((await boss.get('/team')).status).toBe(404)
  })

  test.each([
    ['titel=x', /no "titel" for "ticket". Did you mean "title"\?/],
    ['srot=title', /Did you mean "sort"\?/],
    ['limit=10', /Choose from: .*size, page/],
    ['status=opne', /bad value for "status"/],
    ['due[before]=2027-01-01', /cannot be tested with "before"/],
    ['author=1', /is a relation/],
    ['filter={', /not valid JSON/],
    ['filter=[]', /must be an object/],
    ['filter={"replies":{"body":"x"}}', /some, every or none/],
    [`filter=${'{"NOT":'.repeat(500)}{}${'}'.repeat(500)}`, /nested at most/],
    ['q=title =', /Expected a value/],
    ['q=limit 1000', /only filter and sort/],
    ['q=select author.phone', /only filter and sort/],
    ['with=title', /not a relation/],
    ['sort=replies', /many rows/],
    ['cursor=abc', /cursor is damaged/],
    ['cursor=abc&page=2', /no "cursor"/],
    ['status=nope', /Choose from: open, /],
    ['with=replies.ticket.replies.ticket', /too deep. Relations can be followed to a depth of 3/],
    ['replies.ticket.replies.ticket.id=1', /too deep/],
    ['q=replies.ticket.replies.ticket.id=1', /too deep/],
    [`filter={"OR":[${Array(31).fill('{"author":{}}')}]}`, /at most 30 times/],
  ])('?%s is a 400 that says why', async (given, detail) => {
    const { body } = await boss.get(`/ticket?${given}`)
    expect(body.status).toBe(400)
    expect(body.detail).toMatch(detail)
  })

  test('sizes, pages and parameters are checked by name', async () => {
    for (const given of ['size=51', 'size=0', 'page=abc', 'page=0'])
      expect(fieldsOf(await boss.get(`/ticket?${given}`))).toEqual([given.split('=')[0]])
    expect(fieldsOf(await boss.get('/ticket/1?include=author'))).toEqual(['include'])
    expect((await boss.get('/ticket?page=9007199254740991')).body.items).toEqual([])
  })

  test('related rows are limited as they are loaded, and as they are repeated', async () => {
    expect((await boss.get('/ticket?with=author.tickets&size=2')).status).toBe(200)
    expect((await boss.get('/ticket?with=author.tickets&size=3')).body.code).toBe('too_many_rows')
    const tickets = app.db(Ticket).with('author', (people) => people.with('tickets', (rows) => rows.limit(2)))
    expect(await tickets.withAtMost(3).all()).toHaveLength(5)
    await expect(tickets.withAtMost(2).all()).rejects.toMatchObject({ code: 'too_many_rows', status: 400 })
  })

  test('a reader who has the answer gets a 304 until any of it changes', async () => {
    const addresses = ['/ticket/5?with=author', '/people']
    const tags = await Promise.all(addresses.map(async (address) => (await boss.get(address)).etag))
    const statuses = () =>
      Promise.all(
        addresses.map(async (one, at) => (await boss.get(one, { 'if-none-match': `"x", W/${tags[at]}` })).status),
      )
    expect(await statuses()).toEqual([304, 304])
    await boss.patch('/people/2', { salary: 'more' })
    expect(await statuses()).toEqual([200, 200])
  })
})
