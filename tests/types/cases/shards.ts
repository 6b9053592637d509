import { type Db, field, model } from 'purlin'

const Account = model('account', {
  name: field.text(),
  get notes() {
    return field.many(Note)
  },
})
const Note = model('note', { account: field.ref(Account), title: field.text() }, { shardBy: 'account' })

// @ts-expect-error The key is a declared field.
model('memo', { text: field.text() }, { shardBy: 'account' })

export async function titles(db: Db): Promise<string[]> {
  const one = await db.shard(7, () => db(Note).get(1))
  const made = await db.transaction(() => db(Note).create({ accountId: 7, title: 'Plans' }), { shard: 7 })
  const { items } = await db(Note).select('title').acrossShards().page()
  // @ts-expect-error Nothing is written across shards.
  await db(Note).acrossShards().deleteMany()
  return [one, made, ...items].map(({ title }) => title)
}
