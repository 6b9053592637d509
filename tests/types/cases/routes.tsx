import { type Actor, createApp, field, filter, page, perRequest, resource, route } from 'purlin'
import { typeOf } from './same.ts'

page({
  params: { id: field.integer() },
  query: { page: field.integer().default(1), q: field.text().optional(), sort: field.choice(['new', 'old']) },
  async get(ctx) {
    typeOf(ctx.params.id).is<number>()
    typeOf(ctx.query.page).is<number>()
    typeOf(ctx.query.q).is<string | null>()
    typeOf(ctx.query.sort).is<'new' | 'old'>()
    typeOf(await ctx.visitor()).is<Actor | null>()
    typeOf(await ctx.body.json()).is<unknown>()
    // @ts-expect-error: no such parameter
    ctx.params.idd
    // @ts-expect-error: not declared in query
    ctx.query.size
    // @ts-expect-error: a page without require may have no user
    ctx.user
    return <p />
  },
})

page({
  require: 'ticket.manage',
  post(ctx) {
    typeOf(ctx.user).is<Actor>()
    return ctx.redirect('/')
  },
})

route('/teams/:team/docs/*page', (ctx) => {
  typeOf(ctx.params.team).is<string>()
  typeOf(ctx.params.page).is<string>()
  // @ts-expect-error: not in the path
  ctx.params.id
  // @ts-expect-error: a bare handler has no require
  ctx.user
  return 'text'
})

resource('/teams/:team/notes', {
  require: 'user',
  params: { id: field.bigint() },
  index(ctx) {
    typeOf(ctx.params.team).is<string>()
    // @ts-expect-error: a list has no id
    ctx.params.id
    return ctx.user.name
  },
  show(ctx) {
    typeOf(ctx.params.id).is<bigint>()
    return ctx.json(null)
  },
})

const started = perRequest(() => new Date())
filter({ before: (ctx) => typeOf(started.get(ctx)).is<Date>() })

// @ts-expect-error: data needs ctx.json
page({ get: () => ({ a: 1 }) })
// @ts-expect-error: a handler must answer
page({ async get() {} })
// @ts-expect-error: no such method
page({ gett: () => 'a' })
// @ts-expect-error: no such action
resource('/notes', { list: () => 'a' })
// @ts-expect-error: not a redirect's status
page({ get: (ctx) => ctx.redirect('/', { status: 200 }) })
// @ts-expect-error: no such option
createApp({ route: [] })
