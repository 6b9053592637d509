// What the manual's examples take for granted.
import {
  type Actor,
  type AnyModel,
  type App,
  type Child,
  field,
  model,
  type Policy,
  type Row,
  type SudoDb,
  type UserContext,
} from 'purlin'
import { User } from 'purlin/auth'
import type { TestApp } from 'purlin/testing'

export { expect } from 'vitest'

export const Label = model('label', { name: field.text().unique() })
export const Ticket = model(
  'ticket',
  {
    title: field.text(),
    body: field.longText().default(''),
    status: field.choice(['open', 'closed']).default('open'),
    due: field.date().optional(),
    cost: field.decimal({ precision: 10, scale: 2 }).optional(),
    author: field.ref(User),
    labels: field.manyToMany(Label),
    get replies() {
      return field.many(Reply)
    },
  },
  { stamps: true, history: true },
)
export const Reply = model('reply', { ticket: field.ref(Ticket), body: field.longText() })

export const Post = model(
  'post',
  {
    title: field.text(),
    slug: field.text().unique(),
    body: field.longText(),
    forumId: field.integer(),
    get comments() {
      return field.many(Comment)
    },
  },
  { stamps: true },
)
export const Comment = model('comment', {
  post: field.ref(Post).optional(),
  name: field.text(),
  text: field.longText(),
})

export const Product = model(
  'product',
  {
    sku: field.text().unique(),
    name: field.text(),
    price: field.decimal({ precision: 10, scale: 2 }),
    stock: field.integer().default(0),
  },
  { softDelete: true, version: true },
)
export const Customer = model('customer', { name: field.text(), email: field.email() })
export const Order = model('order', {
  title: field.text().default(''),
  note: field.text().optional(),
  customer: field.ref(Customer).optional(),
  status: field.choice(['new', 'shipped']).default('new'),
  due: field.date().optional(),
  get lines() {
    return field.many(Line)
  },
})
export const Line = model('line', {
  order: field.ref(Order),
  product: field.ref(Product).optional(),
  item: field.text().optional(),
  quantity: field.integer().default(1),
})
export const Invoice = model('invoice', {
  customer: field.ref(Customer),
  country: field.text().optional(),
  issued: field.date(),
  total: field.decimal({ precision: 10, scale: 2 }),
})

export const Shelf = model('shelf', { name: field.text().unique() })
export const Book = model('book', {
  title: field.text(),
  pageCount: field.integer().default(0),
  shelf: field.ref(Shelf).optional(),
})
export const Topic = model('topic', { title: field.text() })

export declare const ctx: UserContext
export declare const db: SudoDb
export declare const app: TestApp
export declare const application: App
export declare const models: AnyModel[]
export declare const policies: Policy[]
export declare const user: Actor
export declare const ann: Actor
export declare const bob: Actor
export declare const ticket: Row<typeof Ticket>
export declare function Byline(props: object): Child
