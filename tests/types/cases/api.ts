import { field } from 'purlin'
import { apiModel, apiRoute } from 'purlin/api'
import { apiClient } from 'purlin/client'
import { typeOf } from './same.ts'
import { type Label, Person, Ticket, type Watch } from './schema.ts'

apiModel(Person, { fields: ['name', 'tickets'], actions: ['list'] })
// @ts-expect-error: no such field
apiModel(Person, { hidden: ['emial'] })

// A route's handler gets and gives what it declares.
apiRoute('post', '/ticket/:id/split', {
  require: 'user',
  params: { id: field.integer() },
  input: { at: field.instant().optional(), parts: [{ title: field.text() }] },
  output: { ticket: Ticket, counts: [field.integer()] },
  async handle(ctx, input) {
    typeOf(input).is<{ at: Date | null; parts: { title: string }[] }>()
    typeOf(ctx.params.id).is<number>()
    return { ticket: await ctx.db(Ticket).get(ctx.params.id), counts: [ctx.user.id] }
  },
})
// @ts-expect-error: not the declared output
apiRoute('get', '/count', { output: { n: field.integer() }, handle: () => ({ n: 'many' }) })

const client = apiClient<typeof Ticket | typeof Person | typeof Label | typeof Watch>()
const tickets = client('supportTicket')

// A row's type says what was loaded, as JSON has it.
const { items } = await tickets.list({
  fields: ['createdAt'],
  with: ['labels', 'repliesCount'],
  sort: ['-author.name'],
})
typeOf(items).is<{ id: number; createdAt: string; labels: { id: string; name: string }[]; repliesCount: number }[]>()
typeOf((await tickets.get(1, { with: ['author.team'] })).author?.team?.code).is<string | undefined>()
typeOf((await client('watch').update([1, 2], { muted: true })).muted).is<boolean>()
await tickets.create({ title: 'a', days: [], authorId: 1, labels: ['x'], replies: [{ body: 'b' }] })
await tickets.update(1, { views: { increment: 1 }, labels: { add: ['x'] }, version: 2 })
typeOf(
  await client.batch([
    { action: 'create', model: 'label', values: { name: 'a' } },
    { action: 'delete', model: 'watch', key: [1, 2] },
  ]),
).is<[{ id: string; name: string }, undefined]>()

// @ts-expect-error: no such model
client('team')
// @ts-expect-error: no such choice
await tickets.list({ filter: { status: 'opne' } })
// @ts-expect-error: no such relation
await tickets.get(1, { with: ['author.tikets'] })
// @ts-expect-error: the name is required
await client('label').create({})
// @ts-expect-error: half a key
await client('watch').delete([1])
// @ts-expect-error: the values of another model
await client.batch([{ action: 'update', model: 'label', key: 'x', values: { muted: true } }])
