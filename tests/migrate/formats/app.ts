import { createApp, field, model } from 'purlin'
import { auth, User } from 'purlin/auth'
import { content } from 'purlin/content'

export const Label = model('label', { name: field.text().unique() }, { key: 'uuid' })

export const Sample = model('sample', {
  owner: field.ref(User),
  title: field.text({ max: 40 }),
  body: field.longText(),
  days: field.choices(['mon', 'fri']),
  count: field.integer(),
  big: field.bigint(),
  ratio: field.float(),
  price: field.decimal({ precision: 10, scale: 2 }),
  total: field.decimal({ precision: 19, scale: 2 }),
  paid: field.boolean(),
  day: field.date(),
  hour: field.time(),
  moment: field.instant(),
  extra: field.json(),
  blob: field.bytes(),
  labels: field.manyToMany(Label),
})

export const pages = content()

export const PAGE = { title: 'Über uns', path: 'über-uns', language: 'en', body: '*Since* 1902', status: 'published' }

export const ANN = { email: 'ann@example.com', password: 'correct horse battery', permissions: ['sample.read'] }

export const VALUES = {
  title: 'ship it 🚢',
  body: '007',
  days: ['mon', 'fri'],
  count: -3,
  big: 2n ** 62n + 1n,
  ratio: 0.1,
  price: '71.43',
  total: '12345678901234567.89',
  paid: false,
  day: '2025-03-01',
  hour: '09:30:00',
  moment: new Date('2025-03-01T09:30:00.005Z'),
  extra: { list: [1, 'é'] },
  blob: new Uint8Array([0, 255]),
}

/** The app whose databases are kept here, one folder for each format. Its migrations must never be edited. */
export function storedApp(database) {
  const root = new URL('.', import.meta.url)
  return createApp({ root, database, models: [Sample, Label], modules: [auth(), pages], mode: 'test', env: {} })
}
