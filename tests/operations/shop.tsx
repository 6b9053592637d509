import { field, filter, mail, model, policy, route, Title, timed } from 'purlin'

export const Item = model('item', { name: field.text(), listed: field.boolean().default(true) })
const Thanks = mail(() => ({ subject: 'Thanks <for> ordering', text: 'Soon.' }))

async function Line({ id }, ctx) {
  const item = await ctx.db(Item).get(id)
  return <li>{item.name}</li>
}

async function list(ctx) {
  const items = await timed('stock', () => ctx.db(Item).all())
  const session = await ctx.session()
  session.set('basket', ['<b>lamp</b>'])
  session.set('resetToken', 'hush')
  return (
    <main>
      <Title>Shop</Title>
      <h1>{ctx.t('Shop')}</h1>
      <ul>
        {items.map(({ id }) => (
          <Line id={id} />
        ))}
      </ul>
      <form method="post">
        <button type="submit">{ctx.t('Order now')}</button>
      </form>
    </main>
  )
}

async function order(ctx) {
  await Thanks.send(ctx, { to: 'ann@example.com' })
  return ctx.redirect('/shop')
}

/** A page that has something for every panel, and makes a query for each of its rows. */
export const shop = {
  models: [Item],
  policies: [policy(Item, { public: { read: { listed: true } } })],
  translations: { de: { Shop: 'Laden' } },
  routes: [
    route('/shop', { filters: [filter({ name: 'hours', before() {}, after() {} })], get: list, post: order }),
    route('/data', (ctx) => ctx.json({ open: true })),
    route('/part', (ctx) => ctx.html(<p>Part</p>, { fragment: true })),
    route('/crash', () => timed('doomed', () => Promise.reject(new RangeError('Out of stock')))),
  ],
}

export async function stocked(app) {
  for (const name of ['Lamp', 'Desk', 'Chair']) await app.db(Item).create({ name })
  return app
}
