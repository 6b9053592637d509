import { allowed, field, job, model, PermanentFailure, policy, route, settings } from 'purlin'
import { admin, adminAction, adminModel } from 'purlin/admin'
import { auth, Group, permissionSet, rights, role } from 'purlin/auth'

export const Customer = model('customer', {
  name: field.text(),
  email: field.email().unique(),
  vip: field.boolean().default(false),
  apiKey: field.text().optional().secret(),
})
export const Label = model(
  'label',
  { code: field.text({ max: 40 }), color: field.color().optional() },
  { key: ['code'] },
)
export const Product = model(
  'product',
  {
    sku: field.text({ max: 20 }).unique(),
    name: field.translated(),
    price: field.money({ currency: 'EUR' }),
    cost: field.money({ currency: 'EUR' }).optional().restricted({ read: 'billing', write: 'billing' }),
    photo: field.file({ types: ['image/*'] }).optional(),
    labels: field.manyToMany(Label),
  },
  { display: 'name', history: true },
)
export const Order = model(
  'order',
  {
    title: field.text(),
    customer: field.ref(Customer),
    status: field.choice(['open', 'packed', 'shipped']).default('open'),
    due: field.date().optional(),
    branch: field.integer().default(1),
    note: field.longText().optional(),
    get lines() {
      return field.many(Line)
    },
  },
  { stamps: true, softDelete: true, history: true },
)
export const Line = model('line', {
  order: field.ref(Order, { onDelete: 'cascade' }),
  product: field.ref(Product),
  quantity: field.integer({ min: 1 }),
})

export const Shop = settings('shop', {
  open: field.boolean().default(true),
  motto: field.text().optional(),
  token: field.text().optional().secret(),
})
export const Sync = job('shop.sync', {
  payload: { shop: field.text() },
  run() {
    throw new PermanentFailure('The warehouse did not answer.')
  },
})

const Clerk = role('clerk', {
  rank: 10,
  permissions: ['admin.access', 'customer.read', 'product.read', 'product.update', 'product.history', 'label.read'],
})
const inBranch = (user) => user.can('order.manage') || { branch: 1 }
const withOrder = (action) => () => ({ order: allowed(action) })

export const options = {
  models: [Customer, Label, Product, Order, Line],
  policies: [
    policy(Order, {
      grants: true,
      read: inBranch,
      create: inBranch,
      update: (user) => user.can('order.manage') || { branch: 1, status: { ne: 'shipped' } },
      delete: (user) => user.can('order.manage') || { status: 'open' },
    }),
    policy(Line, {
      read: withOrder('read'),
      create: withOrder('update'),
      update: withOrder('update'),
      delete: withOrder('update'),
    }),
  ],
  settings: [Shop],
  jobs: [Sync],
  translations: { de: {}, ar: {} },
  modules: [
    auth({ roles: [Clerk, permissionSet('accounting', { permissions: ['billing'] })] }),
    admin({
      title: 'Lamp shop',
      others: true,
      routes: [route('/hello', () => <h1>Hello</h1>)],
      models: [
        adminModel(Order, {
          icon: 'inbox',
          columns: [
            'title',
            'customer',
            'status',
            'due',
            'linesCount',
            { label: 'Reach', with: ['customer'], cell: (order) => order.customer?.email },
          ],
          search: ['title', 'customer.name'],
          actions: {
            ship: {
              label: 'Mark as shipped',
              icon: 'check',
              run: async (orders) => `${await orders.updateMany({ status: 'shipped' })} shipped.`,
            },
            postpone: adminAction(Order, {
              label: 'Postpone',
              icon: 'calendar',
              fields: { due: field.date() },
              run: (orders, _ctx, values) => orders.updateMany(values),
            }),
          },
        }),
      ],
    }),
  ],
}

const NAMES = ['Ida Brandt', 'Omar Haddad', 'Lena Vogel', 'Tomás Ruiz', 'Mei Tanaka']
const THINGS = ['Desk lamp', 'Floor lamp', 'Reading light', 'Lantern']

/** 120 customers, so that they need a picker, and 60 orders, of which every sixth is in another branch. */
export async function stock(app) {
  const boss = await app.createUser({
    email: 'boss@example.com',
    name: 'Robin Boss',
    password: 'correct horse',
    admin: true,
  })
  const clerk = await app.createUser({ email: 'clerk@example.com', name: 'Casey Clerk', roles: ['clerk'] })
  const db = app.dbAs(boss).sudo()
  const times = (count, make) => Array.from({ length: count }, (_, at) => make(at))
  await rights(app).assign({ group: await db(Group).create({ name: 'Warehouse' }) }, { user: clerk })
  await db(Customer).createMany(
    times(120, (at) => ({
      name: `${NAMES[at % 5]} ${at + 1}`,
      email: `c${at + 1}@example.com`,
      vip: at % 7 === 0,
      apiKey: 'hush-hush',
    })),
  )
  await db(Label).createMany(['new', 'a/b c', 'sale'].map((code) => ({ code, color: '#1f5f5b' })))
  await db(Product).createMany(
    times(4, (at) => ({
      sku: `L-${at + 1}`,
      name: { en: THINGS[at] },
      price: `${20 + at}.50`,
      cost: '7.77',
      labels: ['sale'],
    })),
  )
  await db(Order).createMany(
    times(60, (at) => ({
      title: `${THINGS[at % 4]} for room ${at + 1}`,
      customerId: at + 1,
      status: ['open', 'packed', 'shipped'][at % 3],
      due: at % 5 === 4 ? null : `2027-01-${String((at % 28) + 1).padStart(2, '0')}`,
      branch: at % 6 === 3 ? 2 : 1,
      lines: times(2, (line) => ({ productId: line + 1, quantity: line + 1 })),
    })),
  )
  return { boss, clerk }
}
