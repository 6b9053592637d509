import { field, model } from 'purlin'
import { admin } from 'purlin/admin'
import { auth } from 'purlin/auth'
import { beforeAll, expect, test } from 'vitest'
import { sharedApp } from '../support/databases.ts'

const details = ['title', 'company', 'address', 'city', 'country', 'phone', 'email']
const Employee = model('employee', {
  firstName: field.text(),
  lastName: field.text(),
  ...Object.fromEntries(details.map((name) => [name, field.text().optional()])),
})
const Invoice = model('invoice', { seller: field.ref(Employee), billingAddress: field.text().optional() })

const app = sharedApp({ models: [Employee, Invoice], modules: [auth(), admin()] })
let htmlOf

beforeAll(async () => {
  const boss = app.client(await app.createUser({ email: 'boss@example.com', admin: true }))
  htmlOf = async (path) => (await boss.get(path)).text()
  const agent = (lastName, at) => ({ firstName: 'Ann', lastName, title: 'Agent', email: `desk${at}@example.com` })
  await app.db(Employee).createMany(['Park', 'Park', 'Vogel'].map(agent))
  await app.db(Invoice).create({ sellerId: 3, billingAddress: '1 High Street' })
})

test('a person is known by their name, and an invoice by its number', async () => {
  expect(await htmlOf('/admin/employee/3')).toContain('<h1><bdi>Vogel</bdi>')
  expect(await htmlOf('/admin/invoice/1')).toContain('<h1><bdi>Invoice #1</bdi>')
})

test('choices that read alike get their keys', async () => {
  const options = [...(await htmlOf('/admin/invoice/1')).matchAll(/<option value="\d"[^>]*>([^<]*)/g)]
  expect(options.map(([, label]) => label)).toEqual(['Park (#1)', 'Park (#2)', 'Vogel'])
})

test('the search finds an email that comes after many other texts', async () => {
  const keys = [...(await htmlOf('/admin/employee?q=desk2@')).matchAll(/name="key" value="(\d)"/g)]
  expect(keys.map(([, key]) => key)).toEqual(['3'])
})
