import { Form, field, form, Invalid, model, policy, route } from 'purlin'
import { auth } from 'purlin/auth'
import { Flashes } from 'purlin/ui'

export const Maker = model('maker', { name: field.text(), listed: field.boolean().default(true) })

export const Product = model('product', {
  name: field.text({ max: 20 }),
  notes: field.longText().optional(),
  price: field.decimal({ precision: 8, scale: 2, min: '0' }).default('1.00'),
  code: field.text().optional().unique(),
  newsletter: field.boolean().default(true),
  fragile: field.boolean().optional(),
  days: field.choices(['mon', 'fri']),
  launch: field.instant().optional(),
  maker: field.ref(Maker).optional(),
  margin: field.integer().optional().restricted({ read: 'finance' }),
  apiKey: field.text().optional().secret(),
})

const names = [
  'name',
  'notes',
  'price',
  'code',
  'newsletter',
  'fragile',
  'days',
  'launch',
  'makerId',
  'margin',
  'apiKey',
]
export const ProductForm = form(Product, names, {
  validate: ({ name, price }) => ({ price: name === 'Gift' && price !== '0.00' && 'A gift is free.' }),
})

async function create(ctx, values) {
  const product = await ctx.db(Product).create(values)
  if (values.name === 'Refused') throw new Invalid([{ field: 'name', message: { text: 'Not that one.' } }])
  if (values.name === 'Broken') throw new Error('broken')
  return ctx.redirect(`/products/${product.id}`, { flash: 'Created' })
}

export const shop = {
  models: [Maker, Product],
  policies: [
    policy(Maker, { public: { read: { listed: true } } }),
    policy(Product, { public: { read: true, create: true, update: true } }),
  ],
  modules: [auth()],
  logger: { debug() {}, info() {}, warn() {}, error() {} },
  routes: [
    route('/products', {
      get: () => <Form of={ProductForm.blank()} />,
      post: (ctx) => ProductForm.submit(ctx, { valid: (values) => create(ctx, values) }),
    }),
    route('/products/:id', {
      get: async (ctx) => [<Flashes />, <Form of={ProductForm.edit(await ctx.db(Product).get(ctx.params.id))} />],
      post: (ctx) =>
        ProductForm.submit(ctx, {
          invalid: (state) => <Form of={state} submit="Try again" />,
          async valid(values) {
            await ctx.db(Product).update(ctx.params.id, values)
            return ctx.redirect(ctx.path)
          },
        }),
    }),
  ],
}
