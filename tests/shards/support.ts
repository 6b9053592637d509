import { allowed, field, job, model, policy } from 'purlin'

export const Account = model('account', {
  name: field.text(),
  get notes() {
    return field.many(Note)
  },
})

export const Note = model(
  'note',
  {
    account: field.ref(Account),
    title: field.text(),
    price: field.decimal({ precision: 20, scale: 2 }).optional(),
    details: field.json().optional(),
    picture: field.bytes().optional(),
    hits: field.integer().default(0),
    get parent() {
      return field.ref(Note).optional()
    },
    get comments() {
      return field.many(Comment)
    },
  },
  { shardBy: 'account', stamps: true, softDelete: true, history: true, unique: [['account', 'title']] },
)

export const Comment = model(
  'comment',
  { account: field.ref(Account), note: field.ref(Note, { onDelete: 'cascade' }), text: field.text() },
  { shardBy: 'account' },
)

const own = (user) => ({ createdById: user.id })
/** Test files share this module, so each must take out what it puts in. */
export const announced = []
export const announce = job('announce', { payload: { title: field.text() }, run: ({ title }) => announced.push(title) })

export const notebook = {
  models: [Account, Comment, Note],
  policies: [
    policy(Account, { read: () => true }),
    policy(Note, { read: own, create: () => true, update: own, history: own, share: own, grants: true }),
    policy(Comment, { read: () => ({ note: allowed('read') }) }),
  ],
  jobs: [announce],
}

/** Two shards beside the main database, and two ticket servers. */
export function clustered(url, options = {}) {
  return {
    database: url,
    connections: {
      north: { url, shard: true, ...options },
      south: { url, shard: true, ...options },
      odd: { url, tickets: 'odd' },
      even: { url, tickets: 'even' },
    },
  }
}

/** A new account whose rows go to this shard. */
export async function accountOn(app, shard) {
  const { id } = await app.db(Account).create({ name: shard })
  await app.shards.move(id, shard)
  return id
}

/** The titles that really are in one database, whatever the directory says. */
export async function titlesOn(app, shard, accountId) {
  const rows = await app.db.sql`select title from note where account_id = ${accountId} order by id`.on(shard).all()
  return rows.map(({ title }) => title)
}

export async function collect(stream) {
  const items = []
  for await (const item of stream) items.push(item)
  return items
}
