import { Control, Form, field, form, model, policy, route, Title } from 'purlin'
import { Shell } from 'purlin/ui'
import { expect, test } from 'vitest'
import { accessibilityViolations, inBrowser } from '../support/browser.ts'
import { Product, shop } from './shop.tsx'
import { errorsIn, started } from './support.tsx'

const Survey = form(
  { size: field.choice({ s: 'Small', l: 'Large' }), age: field.integer({ min: 0 }), at: field.time().optional() },
  { controls: { size: { control: 'radios' }, age: { label: 'Your age', help: 'In years' } } },
)
const answer = (ctx) => Survey.submit(ctx, { valid: (values) => ctx.json(values) })

test('a form of loose fields can be laid out control by control, and shows its errors there', async () => {
  const get = () => {
    const state = Survey.blank({ age: 30 })
    return (
      <Form of={state}>
        <aside>
          <Control of={state} name="age" />
        </aside>
        <Control of={state} name="size" />
      </Form>
    )
  }
  const client = (await started({ routes: [route('/', { get, post: answer })] })).client()
  expect(await (await client.submit('/', { size: 'l' })).json()).toEqual({ size: 'l', age: 30, at: null })
  const html = await (await client.submit('/', { size: 's', age: -1 })).text()
  expect(html).toMatch(/<aside>.*value="-1".*The least allowed is 0.*<\/aside>/)
})

test('labels, choices and errors are translated', async () => {
  const de = { 'Your age': 'Ihr Alter', Small: 'Klein', 'Enter a whole number.': 'Bitte eine ganze Zahl.' }
  const app = await started({
    translations: { de },
    routes: [route('/', { get: () => <Form of={Survey.blank()} />, post: answer })],
  })
  const html = await (
    await app.client().submit('/', { size: 's', age: 'x' }, { headers: { 'accept-language': 'de' } })
  ).text()
  expect(errorsIn(html)).toEqual({ age: 'Bitte eine ganze Zahl.' })
  expect(html).toMatch(/Klein.*Ihr Alter/)
})

test('of several forms on a page, only the one that was sent comes back filled', async () => {
  const Name = form(Product, ['name'])
  const get = async (ctx) => [
    (await ctx.db(Product).all()).map((row) => <Form of={Name.edit(row)} submit={`Rename ${row.id}`} />),
    <Form of={Name.blank()} submit="Add" />,
  ]
  const app = await started({
    ...shop,
    routes: [route('/', { get, post: (ctx) => Name.submit(ctx, { valid: () => 'Done' }) })],
  })
  await app.db(Product).createMany([{ name: 'One' }, { name: 'Two' }])
  const long = 'x'.repeat(21)
  const shownAfter = async (button) => {
    const html = await (await app.client().submit('/', { name: long }, { button })).text()
    return [...html.matchAll(/<input type="text"(?: value="([^"]*)")?/g)].map(([, value]) => value)
  }
  expect(await shownAfter('Rename 2')).toEqual(['One', long, undefined])
  expect(await shownAfter('Add')).toEqual(['One', 'Two', long])
})

test('a form for a model on another connection also has one effect', async () => {
  const Visit = model('visit', { who: field.text() }, { connection: 'log' })
  const VisitForm = form(Visit, ['who'])
  const post = (ctx) =>
    VisitForm.submit(ctx, { valid: async (values) => ctx.redirect(`/${(await ctx.db(Visit).create(values)).id}`) })
  const app = await started({
    connections: { log: 'sqlite::memory:' },
    models: [Visit],
    policies: [policy(Visit, { public: { create: true } })],
    routes: [route('/', { get: () => <Form of={VisitForm.blank()} />, post })],
  })
  const client = app.client()
  const page = await client.get('/')
  const responses = await Promise.all([1, 2].map(() => client.submit(page, { who: 'Ann' })))
  expect(responses.map(({ headers }) => headers.get('location'))).toEqual(['/1', '/1'])
  expect(await app.db(Visit).count()).toBe(1)
})

test('mistakes in a declaration name their cause', async () => {
  expect(() => form(Product)).toThrow('must list its fields')
  expect(() => form(Product, ['name'], { controls: { nmae: {} } })).toThrow('"nmae"')
  const routes = [route('/', () => <Form of={form(Product, ['nmae']).blank()} />)]
  const response = await (await started({ ...shop, routes }))
    .client()
    .get('/', { headers: { accept: 'application/json' } })
  expect((await response.json()).detail).toContain('Did you mean "name"?')
})

inBrowser('a form in Chromium', (open) => {
  test('is accessible blank and with errors, and keeps values that the browser rewrites', async () => {
    const layout = ({ children }) => (
      <Shell title="Shop">
        <Title>Product</Title>
        <h1>Product</h1>
        {children}
      </Shell>
    )
    const app = await started({ ...shop, layout })
    const site = await app.listen({ port: 0 })
    const page = await open()
    await page.goto(`${site}/products`)
    expect(await accessibilityViolations(page)).toEqual([])

    await page.getByLabel('Name').fill('Gift')
    await page.getByRole('button').click()
    await page.getByRole('link', { name: 'Price: A gift is free.' }).click()
    expect(await page.evaluate('document.activeElement.name')).toBe('price')
    expect(await accessibilityViolations(page)).toEqual([])

    const product = await app
      .db(Product)
      .create({ name: 'Two\nlines', notes: '\nA\nB', launch: new Date('2027-01-31T09:30:00.5Z') })
    await page.goto(`${site}/products/${product.id}`)
    await page.getByLabel('Fri').check()
    await Promise.all([page.waitForEvent('load'), page.getByRole('button').click()])
    expect(await app.db(Product).get(product.id)).toEqual({ ...product, days: ['fri'] })
  })
})
