import {
  config,
  defineModule,
  event,
  field,
  type HasDb,
  job,
  mail,
  model,
  on,
  replace,
  service,
  settings,
} from 'purlin'
import { typeOf } from './same.ts'
import { Label, Team, Ticket } from './schema.ts'

declare const ctx: HasDb

const Close = job('close', {
  payload: { id: field.integer(), note: field.text().optional() },
  run: (payload) => typeOf(payload.note).is<string | null>(),
})
Close.enqueue(ctx, { id: 1 })
job('refer', {
  payload: { ticket: field.ref(Ticket), label: field.ref(Label).optional(), team: field.ref(Team) },
  run(payload) {
    typeOf(payload.ticket).is<number>()
    typeOf(payload.label).is<string | null>()
    typeOf(payload.team).is<string>()
  },
})
job('tick', { run() {} }).enqueue(ctx)
// @ts-expect-error the payload is needed
Close.enqueue(ctx)
// @ts-expect-error not a number
Close.enqueue(ctx, { id: '1' })

const Welcome = mail(({ name }: { name: string }, { t }) => ({ subject: t('Hello'), html: <p>{name}</p> }))
Welcome.send(ctx, { to: 'a@example.com' }, { name: 'Ann' })
replace(Welcome, ({ name }) => ({ subject: name, text: name }))
// @ts-expect-error the props are needed
Welcome.send(ctx, { to: 'a@example.com' })
// @ts-expect-error no body
mail(() => ({ subject: 'Hello' }))

typeOf(config('shop', { size: field.integer() }).get(ctx).size).is<number>()
const Look = settings('look', { theme: field.choice(['light', 'dark']).default('light') })
typeOf((await Look.get(ctx)).theme).is<'light' | 'dark'>()
// @ts-expect-error not one of the choices
Look.set(ctx, { theme: 'blue' })

const Pool = service('pool', { create: async (app) => ({ root: app.root }), dispose: (pool) => pool.root })
const Agent = service('agent', { lifetime: 'request', create: (from) => ('headers' in from ? from.ip : from.locale) })
typeOf(await Pool.get(ctx)).is<{ root: string }>()
typeOf(await Agent.get(ctx)).is<string>()
// @ts-expect-error a stand-in must fit
replace(Pool, () => 7)

const Paid = event<{ cents: number }>('paid')
on(Paid, (paid) => typeOf(paid.cents).is<number>())
on(Ticket, (change) => change.action === 'update' && typeOf(change.previous.title).is<string>())
event('started').emit(ctx)
// @ts-expect-error not its payload
Paid.emit(ctx, { euros: 1 })

function forum(name: string) {
  const Post = model(`${name}Post`, { body: field.text() })
  return defineModule({ name, models: { Post }, exports: { Look }, settings: [Look], jobs: [Close] })
}
typeOf((await ctx.db(forum('sales').models.Post).get(1)).body).is<string>()
typeOf(forum('sales').exports.Look).is<typeof Look>()
