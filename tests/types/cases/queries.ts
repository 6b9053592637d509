import { allowed, type Db, hooks, type Key, policy, tagged } from 'purlin'
import { Reply } from './reply.ts'
import { typeOf } from './same.ts'
import { Label, Person, Team, Ticket, Watch } from './schema.ts'

declare const db: Db
const tickets = db(Ticket)

// A row's type says what was loaded.
typeOf(await db(Reply).get('x')).is<{ id: string; body: string; ticketId: number }>()
typeOf(await db(Team).find('a')).is<{ code: string; name: string } | undefined>()
typeOf(await db(Person).get(1)).is<{
  id: number
  name: string
  email: string
  teamId: string | null
  bossId: number | null
}>()
typeOf((await tickets.get(1)).status).is<'open' | 'closed'>()
typeOf((await tickets.get(1)).days).is<('mon' | 'fri')[]>()
typeOf((await tickets.get(1)).createdAt).is<Date>()
typeOf((await tickets.get(1)).cost).is<string | null | undefined>()
typeOf((await db.sudo()(Ticket).get(1)).cost).is<string | null>()
typeOf(await tickets.select('title', 'due').all()).is<{ title: string; due: string | null }[]>()
typeOf((await db.sudo()(Person).select('token').get(1)).token).is<string | null>()
typeOf({} as Key<typeof Watch>).is<{ ticketId: number; personId: number }>()

const loaded = await tickets
  .with('author', 'labels', 'watchers')
  .with('replies', (replies) => replies.select('body').with('ticket', (ticket) => ticket.with('author')))
  .withCount('replies')
  .withCount('labels', { as: 'red', where: { name: 'red' } })
  .orderBy('-red', 'repliesCount', '-author.team.name')
  .get({ authorId: 1, title: 'x' })
typeOf(loaded.author?.name).is<string | undefined>()
typeOf(loaded.labels).is<{ id: string; name: string }[]>()
typeOf(loaded.watchers[0]?.through.muted).is<boolean | undefined>()
typeOf(loaded.replies[0]?.ticket?.author?.email).is<string | undefined>()
typeOf(loaded.repliesCount + loaded.red).is<number>()

// @ts-expect-error the relation was not loaded
void (await tickets.get(1)).author
// @ts-expect-error the nested relation was not loaded
void loaded.author?.team
// @ts-expect-error the field was not selected
void loaded.replies[0]?.id
// @ts-expect-error a to-one relation may be hidden
void loaded.author.name
// @ts-expect-error a secret is not in the row
void (await db(Person).get(1)).token
// @ts-expect-error only sudo selects a secret
db(Person).select('token')

// Filters.
tickets.where({
  status: { in: ['open'] },
  due: { lt: '2027-01-01' },
  days: { has: 'mon' },
  author: { boss: { name: { contains: 'a' } }, team: null },
  replies: { some: { body: { contains: 'refund' } } },
  repliesCount: { gt: 2 },
  OR: [{ length: 3 }, { NOT: { cost: null } }, allowed('update'), tagged('x')],
})
// @ts-expect-error misspelt field
tickets.where({ titel: 'x' })
// @ts-expect-error misspelt field beside a right one
tickets.where({ status: 'open', titel: 'x' })
// @ts-expect-error misspelt field of a relation
tickets.where({ replies: { some: { bdy: 'x' } } })
// @ts-expect-error not one of the choices
tickets.where({ status: 'opne' })
// @ts-expect-error a number has no text search
tickets.where({ views: { contains: '1' } })
// @ts-expect-error computed without SQL
tickets.where({ shout: 'X' })
// @ts-expect-error misspelt sort
tickets.orderBy('-deu')
// @ts-expect-error misspelt relation
tickets.with('autor')
// @ts-expect-error misspelt selection
tickets.select('titel')
// @ts-expect-error not a unique field
db(Person).find({ name: 'Ann' })

// Writes.
await tickets.create({ title: 'x', authorId: 1, labels: ['a'], watchers: [2, { personId: 3, muted: true }] })
await tickets.update(
  1,
  { views: { increment: 1 }, cost: { increment: '1.50' }, labels: { add: ['a'] } },
  { version: 1 },
)
await db.sudo()(Ticket).create({ id: 5, title: 'x', authorId: 1, createdAt: new Date() })
await db(Watch).delete({ ticketId: 1, personId: 2 })
await db(Label).upsert({ name: 'x' })
// @ts-expect-error a required field is missing
await tickets.create({ title: 'x' })
// @ts-expect-error misspelt field
await tickets.update(1, { titel: 'x' })
// @ts-expect-error a visitor cannot write a stamp
await tickets.update(1, { createdAt: new Date() })
// @ts-expect-error nor a computed field
await tickets.update(1, { length: 1 })
// @ts-expect-error text cannot be incremented
await tickets.update(1, { title: { increment: 'x' } })

// Figures.
typeOf(await tickets.sum('cost')).is<string>()
typeOf(await tickets.avg('views')).is<number | null>()
typeOf(await tickets.max('createdAt')).is<Date | null>()
const groups = tickets
  .groupBy('status', { month: { month: 'createdAt', timeZone: 'UTC' }, team: 'author.teamId' })
  .aggregate({ n: { count: '*' }, total: { sum: 'cost' }, last: { max: 'due' } })
typeOf(
  await groups
    .having({ n: { gt: 1 }, OR: [{ total: '1' }] })
    .orderBy('-n')
    .all(),
).is<
  { status: 'open' | 'closed'; month: string; team: string | null; n: number; total: string; last: string | null }[]
>()
// @ts-expect-error text has no sum
await tickets.sum('title')
// @ts-expect-error text has no month
tickets.groupBy({ month: { month: 'title' } })
// @ts-expect-error not a column of the groups
groups.having({ count: 1 })

// Policies and hooks.
policy(Ticket, { read: (user) => user.can('x') || { authorId: user.id }, public: { read: { status: 'open' } } })
policy(Reply, { read: () => ({ ticket: allowed('read') }) })
// @ts-expect-error misspelt field in a rule
policy(Ticket, { read: (user) => ({ autorId: user.id }) })
hooks(Ticket, {
  compute: { shout: (row) => row.title.toUpperCase() },
  validate(row) {
    typeOf(row.title).is<string>()
    typeOf(row.id).is<number | undefined>()
    return undefined
  },
  afterSave: (row) => typeOf(row.cost).is<string | null>(),
})
// @ts-expect-error a computed value of the wrong type
hooks(Ticket, { compute: { shout: () => 1 } })

// A unit of work.
const unit = db.unit()
const tracked = await unit(Ticket).with('replies').get(1)
tracked.replies.push(unit.add(Reply, { body: 'x' }))
await tracked.replies[0]?.save()
// @ts-expect-error a plain row cannot save itself
await (await tickets.get(1)).save()

// Kysely knows the names in the database.
const kysely = db.sudo().kysely(Ticket, Reply)
const joined = await kysely
  .selectFrom('support_ticket')
  .innerJoin('reply', 'reply.ticket_id', 'support_ticket.id')
  .select(['title', 'ViewCount', 'created_by_id', 'body'])
  .execute()
typeOf(joined).is<{ title: string; ViewCount: number; created_by_id: number | null; body: string }[]>()
// @ts-expect-error no such column
kysely.selectFrom('reply').select('ticketId')
// @ts-expect-error raw SQL needs sudo
db.sql`select 1`

// Whatever takes a db takes one with sudo too.
export const either: Db = db.sudo()
