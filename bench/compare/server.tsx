import { type Context, createApp, route, Title } from 'purlin'
import { auth } from 'purlin/auth'
import { Pager, paginate } from 'purlin/ui'
import { Fortune, models, policies, Ticket, World } from './models.ts'

const randomId = (): number => 1 + Math.floor(Math.random() * 10_000)
const twenty = <T,>(work: () => Promise<T>): Promise<T[]> => Promise.all(Array.from({ length: 20 }, work))
const world = (ctx: Context) => ctx.db(World).get(randomId())

const routes = [
  route('/json', (ctx) => ctx.json({ message: 'Hello, World!' })),
  route('/db', async (ctx) => ctx.json(await world(ctx))),
  route('/queries', async (ctx) => ctx.json(await twenty(() => world(ctx)))),
  route('/updates', async (ctx) =>
    ctx.json(await twenty(async () => ctx.db(World).update((await world(ctx)).id, { randomNumber: randomId() }))),
  ),
  route('/fortunes', async (ctx) => {
    const fortunes = [...(await ctx.db(Fortune).all()), { id: 0, message: 'Additional fortune added at request time.' }]
    fortunes.sort((one, other) => (one.message < other.message ? -1 : 1))
    return (
      <table>
        <Title>Fortunes</Title>
        <tr>
          <th>id</th>
          <th>message</th>
        </tr>
        {fortunes.map(({ id, message }) => (
          <tr>
            <td>{id}</td>
            <td>{message}</td>
          </tr>
        ))}
      </table>
    )
  }),
  route('/tickets', {
    require: 'user',
    async get(ctx) {
      const withAuthors = ctx.db(Ticket).with('author', (authors) => authors.select('name'))
      const tickets = await paginate(ctx, withAuthors.orderBy('-id'))
      return (
        <>
          <Title>Tickets</Title>
          <p>{ctx.user.name}</p>
          <table>
            {tickets.items.map(({ id, title, status, author }) => (
              <tr>
                <td>
                  <a href={`/tickets/${id}`}>{title}</a>
                </td>
                <td>{status}</td>
                <td>{author?.name}</td>
              </tr>
            ))}
          </table>
          <Pager {...tickets} />
        </>
      )
    },
  }),
]

const app = createApp({ models, policies, routes, modules: [auth()], pages: false })
process.send?.(await app.listen({ port: 0, host: '127.0.0.1' }))
