import { createHash } from 'node:crypto'
import { createApp, sql } from 'purlin'
import { auth, User } from 'purlin/auth'
import { Fortune, models, PeerSession, policies, Ticket, World } from './models.ts'

export const LOGIN = { email: 'agent@example.com', password: 'only for the benchmark' }
export const PEER_COOKIE = 'session=benchmark'

/** Twelve, as in TechEmpower's test, with markup and other scripts among them. */
export const FORTUNES = [
  '<script>alert("This must stay text.");</script>',
  'フレームワークの速さを測る',
  ...Array.from(
    { length: 10 },
    (_, at) => `Fortune ${9 - at}: a cache that's never wrong isn't caching anything at all.`,
  ),
]

/** Written by hand, so that the columns have the types that the peers expect. */
const TABLES = [
  'create table world (id serial primary key, random_number integer not null)',
  'create table fortune (id serial primary key, message text not null)',
  'create table ticket (id serial primary key, title text not null, status text not null, author_id integer not null, assignee_id integer not null)',
  'create index on ticket (assignee_id, id)',
  'create table peer_session (hash text primary key, user_id integer not null, expires_at timestamptz not null)',
]

const times = <T>(count: number, make: (at: number) => T): T[] => Array.from({ length: count }, (_, at) => make(at))

/** Of 100,000 tickets, every hundredth is the signed-in agent's. */
export const ticketAt = (at: number) => ({
  title: `Printer <${at + 1}> feeds two sheets at once`,
  status: at % 3 ? ('closed' as const) : ('open' as const),
  authorId: 2 + (at % 97),
  assigneeId: 1 + (at % 100),
})

/** Makes the tables that every stack reads. */
export async function fillForServing(database: string): Promise<void> {
  const app = createApp({ models, policies, modules: [auth()], pages: false, database, mode: 'test' })
  const { db } = app
  await app.migrations.up()
  for (const statement of TABLES) await db.sql`${sql.raw(statement)}`.run()
  const { id: userId } = await app.createUser({ ...LOGIN, name: 'User 1' })
  await db(User).createMany(times(99, (at) => ({ name: `User ${at + 2}`, email: `user${at + 2}@example.com` })))
  await db(PeerSession).create({
    hash: createHash('sha256').update('benchmark').digest('hex'),
    userId,
    expiresAt: new Date('2999-01-01'),
  })
  await db(World).createMany(times(10_000, (at) => ({ randomNumber: at + 1 })))
  await db(Fortune).createMany(FORTUNES.map((message) => ({ message })))
  await db(Ticket).createMany(times(100_000, ticketAt))
  await db.sql`vacuum analyze`.run()
  await app.close()
}
