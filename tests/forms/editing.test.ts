import { field, model } from 'purlin'
import { admin } from 'purlin/admin'
import { auth } from 'purlin/auth'
import { expect, test } from 'vitest'
import { onEachDatabase, sharedApp } from '../support/databases.ts'
import { Maker, Product, shop } from './shop.tsx'
import { errorsIn, started } from './support.tsx'

onEachDatabase('editing a row', ({ url }) => {
  const app = sharedApp({ ...shop, database: url })

  async function open(values) {
    const product = await app.db(Product).create({ name: 'Lamp', ...values })
    const client = app.client()
    return {
      product,
      client,
      tab: () => client.get(`/products/${product.id}`),
      stored: () => app.db(Product).get(product.id),
    }
  }

  test('saved untouched, every value stays exactly as it was', async () => {
    const maker = await app.db(Maker).create({ name: 'Unlisted', listed: false })
    const launch = new Date('2027-01-31T09:30:00.123Z')
    const { product, client, tab, stored } = await open({
      name: 'Lamp ',
      notes: '\na\r\nb ',
      launch,
      makerId: maker.id,
      margin: 7,
      days: ['fri'],
    })
    expect((await client.submit(await tab())).status).toBe(303)
    expect(await stored()).toEqual(product)
  })

  test('boxes can be unticked, and an optional unique field cleared on two rows', async () => {
    for (const code of ['B-1', 'B-2']) {
      const { client, tab, stored } = await open({ code, days: ['mon', 'fri'] })
      await client.submit(await tab(), { newsletter: false, days: [], code: '' })
      expect(await stored()).toMatchObject({ newsletter: false, days: [], code: null })
    }
  })

  test('a secret is never shown, and is kept unless a new one is typed', async () => {
    const { product, client, tab } = await open({ apiKey: 'first' })
    const key = async () => (await app.db(Product).select('apiKey').get(product.id)).apiKey
    expect(await (await tab()).text()).not.toContain('first')
    await client.submit(await tab(), { name: 'Renamed' })
    expect(await key()).toBe('first')
    await client.submit(await tab(), { apiKey: ' second ' })
    expect(await key()).toBe(' second ')
  })

  test('two tabs that change different fields are merged', async () => {
    const { client, tab, stored } = await open()
    const [first, second] = [await tab(), await tab()]
    await client.submit(first, { price: '8.25' })
    await client.submit(second, { name: 'Desk lamp' })
    expect(await stored()).toMatchObject({ name: 'Desk lamp', price: '8.25' })
  })

  test('two tabs that change one field show a conflict, keep what was typed, and can save again', async () => {
    const { client, tab, stored } = await open()
    const [first, second] = [await tab(), await tab()]
    await client.submit(first, { price: '8.25', notes: 'Theirs' })
    const conflict = await client.submit(second, { price: '9', name: 'Desk lamp' })
    const html = await conflict.text()
    expect(conflict.status).toBe(422)
    expect(errorsIn(html)).toEqual({ price: expect.stringContaining('changed this to “8.25”') })
    expect(await stored()).toMatchObject({ name: 'Lamp', price: '8.25' })

    await client.submit(conflict, {}, { button: 'Try again' })
    expect(await stored()).toMatchObject({ name: 'Desk lamp', price: '9.00', notes: 'Theirs' })
  })

  test('an edit that came back with an error is still merged', async () => {
    const { product, client, tab, stored } = await open()
    const refused = await client.submit(await tab(), { name: '' })
    await app.db(Product).update(product.id, { price: '5' })
    await client.submit(refused, { name: 'Desk lamp' })
    expect(await stored()).toMatchObject({ name: 'Desk lamp', price: '5.00' })
  })

  test('a row that was deleted meanwhile is a 404', async () => {
    const { product, client, tab } = await open()
    const page = await tab()
    await app.db(Product).delete(product.id)
    expect((await client.submit(page, { name: 'Late' })).status).toBe(404)
  })
})

test('a list without options is typed, and stays as it is while it is left alone', async () => {
  const words = field.list(field.text())
  const Note = model('note', { lines: words, commas: words.control('text'), boxes: words.control('checkboxes') })
  const app = await started({ models: [Note], modules: [auth(), admin()] })
  const client = app.client(await app.createUser({ email: 'boss@example.com', admin: true }))
  const awkward = ['b, c', ' a', 'two\nlines']
  const note = await app.db(Note).create({ lines: awkward, commas: awkward, boxes: ['b', 'a'] })

  expect((await client.submit('/admin/note/1', {}, { button: 'save' })).status).toBe(303)
  expect(await app.db(Note).get(1)).toEqual(note)
  await client.submit('/admin/note/1', { lines: 'x, y\r\n\r\n z ', commas: 'x, y,', boxes: ['a'] })
  expect(await app.db(Note).get(1)).toMatchObject({ lines: ['x, y', 'z'], commas: ['x', 'y'], boxes: ['a'] })
  await client.submit('/admin/note/1', { lines: 'z\nx, y', commas: '' })
  expect(await app.db(Note).get(1)).toMatchObject({ lines: ['z', 'x, y'], commas: [] })
})
