import Fastify from 'fastify'
import pg from 'pg'
import {
  announce,
  DATABASE_URL,
  fortunesPage,
  PAGE_SIZE,
  randomId,
  sessionHash,
  ticketsPage,
  twenty,
} from './shared.js'

const pool = new pg.Pool({ connectionString: DATABASE_URL })
const prepared =
  (name, text) =>
  async (...values) =>
    (await pool.query({ name, text, values })).rows

const world = prepared('world', 'select id, random_number as "randomNumber" from world where id = $1')
const update = prepared('update', 'update world set random_number = $2 where id = $1')
const fortunes = prepared('fortunes', 'select id, message from fortune')
const signedIn = prepared(
  'user',
  `select u.id, u.name, u.admin from peer_session s join purlin_users u on u.id = s.user_id
   where s.hash = $1 and s.expires_at > now() and not u.disabled`,
)
const listing = (name, rule) => ({
  count: prepared(`${name}Count`, `select count(*) from ticket t where ${rule}`),
  page: prepared(
    `${name}Page`,
    `select t.id, t.title, t.status, u.name as author from ticket t join purlin_users u on u.id = t.author_id
     where ${rule} order by t.id desc limit ${PAGE_SIZE} offset $2`,
  ),
})
const [everyTicket, ownTickets] = [listing('all', 'cast($1 as integer) > 0'), listing('own', 't.assignee_id = $1')]

const app = Fastify()
app.get('/json', () => ({ message: 'Hello, World!' }))
app.get('/db', async () => (await world(randomId()))[0])
app.get('/queries', () => twenty(async () => (await world(randomId()))[0]))
app.get('/fortunes', async (_request, reply) =>
  reply.type('text/html; charset=utf-8').send(fortunesPage(await fortunes())),
)
app.get('/updates', () =>
  twenty(async () => {
    const row = { ...(await world(randomId()))[0], randomNumber: randomId() }
    await update(row.id, row.randomNumber)
    return row
  }),
)
app.get('/tickets', async (request, reply) => {
  const [user] = await signedIn(sessionHash(request.headers.cookie))
  if (!user) return reply.redirect('/login')
  const number = Math.max(Number.parseInt(request.query.page, 10) || 1, 1)
  const { count, page } = user.admin ? everyTicket : ownTickets
  const [tickets, [counted]] = await Promise.all([page(user.id, (number - 1) * PAGE_SIZE), count(user.id)])
  return reply.type('text/html; charset=utf-8').send(ticketsPage(user, tickets, number, Number(counted.count)))
})
await app.listen({ port: 0, host: '127.0.0.1' })
announce(app.server.address().port)
