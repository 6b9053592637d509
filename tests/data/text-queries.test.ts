import { field, hooks, model, policy, sql, TextQueryError } from 'purlin'
import { beforeAll, expect, test } from 'vitest'
import { actor, onEachDatabase, sharedApp } from '../support/databases.ts'
import { each, failure } from './support.ts'

const Person = model('person', { lastName: field.text() })
const Ticket = model('ticket', {
  title: field.text(),
  status: field.choice(['open', 'closed']).default('open'),
  due: field.date().optional(),
  seenAt: field.instant().optional(),
  cost: field.decimal({ precision: 8, scale: 2 }).optional().restricted({ read: 'billing' }),
  urgent: field.boolean().default(false),
  days: field.choices(['mon', 'fri']),
  not: field.integer().default(0),
  double: field.integer().computed((column) => sql`${column('id')} * 2`),
  shout: field.text().computed(),
  author: field.ref(Person).optional(),
  get replies() {
    return field.many(Reply)
  },
})
const Reply = model('reply', { ticket: field.ref(Ticket), body: field.text() })

const options = {
  models: [Person, Ticket, Reply],
  hooks: [hooks(Ticket, { compute: { shout: (row) => row.title.toUpperCase() } })],
  policies: [policy(Ticket, { read: (user) => ({ authorId: user.id }) })],
}

onEachDatabase('text queries', ({ url }) => {
  const app = sharedApp({ database: url, ...options })
  const tickets = () => app.db(Ticket)
  const ids = (text, settings) => each('id', tickets().matching(text, settings))

  beforeAll(async () => {
    await app.db(Person).createMany([{ lastName: 'Smith' }, { lastName: "O'Neil" }])
    await tickets().createMany([
      { title: 'No sound', authorId: 1, due: '2026-05-01', cost: '5', seenAt: '2027-03-27T23:30Z', days: ['mon'] },
      { title: 'Say "hi"', authorId: 1, due: '2026-12-31', cost: '10.5', seenAt: '2027-03-28T22:00Z', urgent: true },
      { title: '100% broken', authorId: 2, due: '2027-01-01', status: 'closed', not: 1 },
      { title: 'Orphan' },
    ])
    await app.db(Reply).createMany(
      [
        [1, 'Refund?'],
        [1, 'No'],
        [2, 'refund sent'],
      ].map(([ticketId, body]) => ({ ticketId, body })),
    )
  })

  test.each([
    ['where author.lastName = "Smith" and due < "2027-01-01" order by due desc', [2, 1]],
    ['', [1, 2, 3, 4]],
    ['status != "open" OR urgent = TRUE and cost >= 10.5', [2, 3]],
    ['not (due between "2026-06-01" and "2027-01-01")', [1, 4]],
    ['id not in (1, 2) and id in (2, 3)', [3]],
    ['author is null', [4]],
    ['author.lastName is empty', [4]],
    ['author.lastName != "Smith"', [3, 4]],
    ['author.lastName in ("Smith", null)', [1, 2, 4]],
    ['due is not null order by author.lastName, id desc limit 2 offset 1', [2, 1]],
    ['title = "Say \\"hi\\"" or author.lastName = “O\'Neil”', [2, 3]],
    ["title like '%\\%%' or title starts with 'NO' or title ends with 'AN'", [1, 3, 4]],
    ['days has "mon"', [1]],
    ['`not` = 1', [3]],
    ['double > 4 order by double desc', [4, 3]],
    ['replies.body contains "refund"', [1, 2]],
    ['every replies (body contains "refund") and some replies', [2]],
    ['no replies', [3, 4]],
    ['repliesCount > 0 order by repliesCount', [2, 1]],
    ['seenAt <= "9999-12-31" and seenAt >= "0001-01-01"', [1, 2]],
    ['title = "x\'; drop table ticket; --"', []],
  ])('%s', async (text, expected) => {
    expect(await ids(text)).toEqual(expected)
  })

  test('a day or a time is read in the given zone', async () => {
    const berlin = { timeZone: 'Europe/Berlin' }
    expect(await ids('seenAt = "2027-03-28"')).toEqual([2])
    expect(await ids('seenAt = "2027-03-28"', berlin)).toEqual([1])
    expect(await ids('seenAt = "2027-03-29 00:00"', berlin)).toEqual([2])
    expect(await ids('seenAt < "2027-03-28T00:00Z"', berlin)).toEqual([1])
    expect(await ids('seenAt between "0001-01-01" and "9999-12-31"', berlin)).toEqual([1, 2])
    expect(() => ids('', { timezone: 'Europe/Berlin' })).toThrow('Did you mean "timeZone"?')
    const days = tickets().query('select day(seenAt) as day where seenAt is not null', berlin)
    expect(await each('day', days)).toEqual(['2027-03-28', '2027-03-29'])
  })

  test('it can choose columns and group', async () => {
    const rows = (text) => tickets().query(text).all()
    expect(await rows('select authorId, count(id) as n group by authorId having n > 1')).toEqual([
      { authorId: 1, n: 2 },
    ])
    expect(await rows('select title, author.lastName order by cost desc limit 1')).toEqual([
      { title: 'Say "hi"', 'author.lastName': 'Smith' },
    ])
    expect(await rows('select count(*), count(distinct authorId) as people, sum(cost)')).toEqual([
      { 'count(*)': 4, people: 2, 'sum(cost)': '15.50' },
    ])
    expect(await rows('select year(due) as y group by y having max(id) < 4 order by count(*)')).toEqual([
      { y: '2027-01-01' },
      { y: '2026-01-01' },
    ])
    expect(await rows('select max(due) as due having due > "2026-01-01"')).toEqual([{ due: '2027-01-01' }])
  })

  test('it narrows the query that it is given to, and obeys the policy', async () => {
    const hers = app.dbAs(actor(1))(Ticket)
    expect(await each('id', hers.matching('id > 0 or authorId = 2'))).toEqual([1, 2])
    expect(await hers.query('select count(*) as n').first()).toEqual({ n: 2 })
    expect(await hers.matching('author.lastName = "Smith" or some replies').count()).toBe(0)
    expect(await tickets().where({ urgent: false }).limit(2).matching('limit 100').count()).toBe(2)
    for (const text of [
      'cost > 1',
      'order by cost',
      'select cost',
      'group by cost',
      'select id group by id having sum(cost) > 1',
    ]) {
      expect(await failure(() => hers.query(text).all())).toMatchObject({
        status: 403,
        message: expect.stringContaining('"cost"'),
      })
    }
  })

  test.each([
    ['where titel = "x"', 7, 'Did you mean "title"?'],
    ['autor.lastName = "x"', 1, 'Did you mean "author"?'],
    ['author.lastname = "x"', 8, 'Did you mean "lastName"?'],
    ['wehre id = 1', 1, 'Did you mean "where"?'],
    ['title contians "x"', 7, 'Did you mean "contains"?'],
    ['status = "opne"', 10, 'Did you mean "open"?'],
    ['status = open', 10, 'Put text in quotes'],
    ['title = "🚢" and due < "soon"', 23, 'Enter a date'],
    ['title = "x', 9, 'never closed'],
    ['(id = 1', 8, 'Expected ")"'],
    ['id = 1; select 2', 7, 'has no meaning here'],
    ['due < 2027-01-01', 7, 'Write it like "2027-01-01".'],
    ['id = 1 && id = 2', 8, 'Write "and".'],
    ['select * from ticket', 10, 'has no "from"'],
    ['shout = "X"', 1, '"shout" is computed in TypeScript'],
    ['order by replies.body', 10, 'repliesCount'],
    ['limit 1 where id = 1', 9, 'Clauses go in this order'],
    ['select title, count(*)', 8, 'can differ within a group'],
    ['select summ(cost)', 8, 'Did you mean "sum"?'],
    ['select id, id', 1, 'is taken'],
    ['select status, count(*) as total group by status having totl > 1', 57, 'Did you mean "total"?'],
    [`${'('.repeat(50)}id = 1`, 18, 'at most 16 levels'],
    [`title = "${'x'.repeat(4000)}"`, 4001, 'at most 4000 characters'],
    [`${'replies.ticket.'.repeat(5)}id = 1`, 61, 'at most 8 relations deep'],
    [Array(31).fill('no replies').join(' or '), 424, 'at most 30 times'],
  ])('mistake %# is placed and explained', async (text, column, message) => {
    const error = await failure(() => tickets().query(text))
    expect(error).toBeInstanceOf(TextQueryError)
    expect(error).toMatchObject({ status: 400, line: 1, column, message: expect.stringContaining(message) })
  })

  test('a search cannot change the shape of its rows, and a long one names its line', () => {
    expect(() => tickets().matching('select id')).toThrow('not select or group')
    expect(() => tickets().matching('id = 1\r\nand titel = 2')).toThrow('Line 2, column 5')
  })
})
