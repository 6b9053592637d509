import { expect, test } from 'vitest'
import { onEachDatabase, sharedApp } from '../support/databases.ts'
import { Maker, Product, shop } from './shop.tsx'
import { errorsIn } from './support.tsx'

onEachDatabase('sending a form', ({ url }) => {
  const app = sharedApp({ ...shop, database: url })
  const send = (values) => app.client().submit('/products', values)
  const named = (name) => app.db(Product).where({ name })

  test('stores typed values, with defaults for untouched controls and null for empty ones', async () => {
    const response = await send({
      name: '  Lamp ',
      notes: 'one\ntwo',
      days: ['fri', 'mon'],
      launch: '2027-01-31T09:30',
    })
    const lamp = await named('Lamp').first()
    expect(response.headers.get('location')).toBe(`/products/${lamp.id}`)
    expect(lamp).toMatchObject({ notes: 'one\ntwo', price: '1.00', code: null, newsletter: true, fragile: null })
    expect(lamp).toMatchObject({ days: ['mon', 'fri'], launch: new Date('2027-01-31T09:30Z'), makerId: null })
  })

  test('an unticked box stores false, although the default is true', async () => {
    await send({ name: 'Quiet', newsletter: false, fragile: 'false' })
    expect(await named('Quiet').first()).toMatchObject({ newsletter: false, fragile: false })
  })

  test('comes back as a 422 with every error and all that was typed, as text', async () => {
    const response = await send({ name: '', price: '1.234', notes: '</textarea><b>', apiKey: 'hush' })
    const html = await response.text()
    expect(response.status).toBe(422)
    expect(errorsIn(html)).toEqual({ name: 'This field is required.', price: 'Enter at most 2 decimal places.' })
    expect(html).toContain('value="1.234"')
    expect(html).toContain('&lt;/textarea&gt;&lt;b&gt;')
    expect(html).not.toContain('hush')
  })

  test('a check of several fields lands on the one that it names', async () => {
    expect(errorsIn(await (await send({ name: 'Gift' })).text())).toEqual({ price: 'A gift is free.' })
  })

  test('a constraint error lands on its field', async () => {
    await send({ name: 'First', code: 'A-1' })
    expect(errorsIn(await (await send({ name: 'Second', code: 'A-1' })).text())).toEqual({
      code: 'This is already taken.',
    })
  })

  test('whatever valid wrote is undone when it throws', async () => {
    expect(errorsIn(await (await send({ name: 'Refused' })).text())).toEqual({ name: 'Not that one.' })
    expect((await send({ name: 'Broken' })).status).toBe(500)
    expect(await named({ in: ['Refused', 'Broken'] }).count()).toBe(0)
  })

  test('only declared, permitted fields are shown and read', async () => {
    expect(await (await app.client().get('/products')).text()).not.toContain('margin')
    await app.client().post('/products', { form: { name: 'Sly', id: 9999, margin: 50 } })
    const sly = await named('Sly').first()
    expect([sly.id === 9999, sly.margin]).toEqual([false, null])

    const accountant = await app.createUser({ email: 'finance@example.com', permissions: ['finance'] })
    await app.client(accountant).submit('/products', { name: 'Fair', margin: 50 })
    expect(await named('Fair').first()).toMatchObject({ margin: 50 })
  })

  test('a ref offers readable rows, and a choice that was not offered is refused', async () => {
    const [shown, hidden] = await app
      .db(Maker)
      .createMany([{ name: 'Brightworks' }, { name: 'Unlisted', listed: false }])
    const html = await (await app.client().get('/products')).text()
    expect(html).toContain(`<option value="${shown.id}">Brightworks</option>`)
    expect(html).not.toContain('Unlisted')
    const response = await app.client().post('/products', { form: { name: 'Odd', makerId: hidden.id, days: 'sun' } })
    expect(errorsIn(await response.text())).toEqual({
      makerId: 'Choose one of the options.',
      days: 'Choose from the options.',
    })
  })

  test('sent several times at once and again later, it has one effect, and each answer leads there', async () => {
    const client = app.client()
    const page = await client.get('/products')
    const again = () => client.submit(page, { name: 'Once', code: 'ONCE' })
    const responses = [...(await Promise.all([again(), again(), again()])), await again()]
    const rows = await named('Once').all()
    expect(rows).toHaveLength(1)
    expect(responses.map(({ headers }) => headers.get('location'))).toEqual(Array(4).fill(`/products/${rows[0].id}`))
    expect(await (await client.follow(responses[3])).text()).toContain('Created')
  })

  test('going back and changing a value makes a new submission, and so does a fresh form', async () => {
    const client = app.client()
    const page = await client.get('/products')
    await client.submit(page, { name: 'Twice', price: '1' })
    await client.submit(page, { name: 'Twice', price: '2' })
    await client.submit('/products', { name: 'Twice', price: '2' })
    expect(await named('Twice').count()).toBe(3)
  })

  test('repeats of a refused submission are each refused', async () => {
    const client = app.client()
    const page = await client.get('/products')
    const responses = await Promise.all([1, 2, 3].map(() => client.submit(page, { name: 'Refused' })))
    expect(responses.map(({ status }) => status)).toEqual([422, 422, 422])
  })
})
