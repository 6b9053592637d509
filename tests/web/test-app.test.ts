import { createApp, field, model, policy, raw, route } from 'purlin'
import { testApp } from 'purlin/testing'
import { describe, expect, test } from 'vitest'
import { inBrowser } from '../support/browser.ts'
import { onEachDatabase, sharedApp } from '../support/databases.ts'
import { ann, appWith, boss, jsonOf, members, statusOf, textOf } from './support.ts'

const Note = model('note', { owner: field.integer() })

onEachDatabase('testApp', ({ url }) => {
  const options = {
    database: url,
    models: [Note],
    policies: [policy(Note, { read: (user) => ({ owner: user.id }) })],
    modules: [members],
    routes: [route('/notes', async (ctx) => ctx.json(await ctx.db(Note).count()))],
  }

  test('each app has its own tables, and db, dbAs and client act as they say', async () => {
    const [app, other] = [await appWith(options), await appWith(options)]
    for (const owner of [ann.id, ann.id, boss.id]) await app.db(Note).create({ owner })
    expect([await app.db(Note).count(), await other.db(Note).count()]).toEqual([3, 0])
    expect(await app.dbAs(ann)(Note).count()).toBe(2)
    expect(await jsonOf(app.client(boss).get('/notes'))).toBe(1)
    expect(await statusOf(app.client().get('/notes'))).toBe(303)
  })

  test('close removes the database, and may be called twice', async () => {
    const app = await testApp({ pages: false, ...options })
    await app.close()
    await app.close()
    const later = createApp({ ...options, database: app.options.database })
    await expect(later.db(Note).count()).rejects.toThrow(/does not exist|unknown database|no such table/i)
    await later.close()
    await expect(app.client().get('/notes')).rejects.toMatchObject({ code: 'app_closed' })
  })
})

test("a test app ignores the machine's variables, and has a clock that moves", async () => {
  const app = await appWith({})
  expect([app.env, app.mode]).toEqual([{}, 'test'])
  app.clock.set('2027-01-31T00:00:00Z')
  app.clock.advance({ days: 1, minutes: 30 })
  expect(app.clock.now().toISOString()).toBe('2027-02-01T00:30:00.000Z')
  expect(() => app.clock.advance({ day: 1 })).toThrow('Did you mean "days"?')
  expect(() => app.clock.set('tomorrow')).toThrow('cannot be set to "tomorrow"')
  await expect(app.createUser({ email: 'a@example.com' })).rejects.toMatchObject({ code: 'no_accounts' })
})

const FORMS = `
<form action="/echo"><input name="q"><button>Search</button></form>
<form id="edit" method="POST" action="/echo">
  <input name="title" value="a &amp; b"><input name="off" value="x" disabled>
  <fieldset disabled><input name="inside" value="x"></fieldset>
  <textarea name="body">\n\nfirst\nsecond</textarea>
  <input type="hidden" name="news" value="0"><input type="checkbox" name="news" value="1" checked>
  <input type="checkbox" name="days" value="mon" checked><input type="checkbox" name="days" value="fri">
  <input type="radio" name="size" value="s"><input type="radio" name="size" value="l" checked>
  <select name="team"><option value="">None</option><option selected>Red</option></select>
  <select name="tags" multiple><option>a</option><option>b</option></select>
  <button type="button" name="no">Help</button>
  <button name="do" value="save">Save</button><button name="do" value="drop" formaction="/echo?other">Delete</button>
</form>
<input form="edit" name="outside" value="y">`

describe('the client', () => {
  const echo = async (ctx) => ctx.text(`${ctx.method} ${ctx.href} ${await ctx.body.text()}`)
  const app = sharedApp({
    modules: [members],
    routes: [
      route('/', () => raw(FORMS)),
      route('/echo', { get: echo, post: echo }),
      route('/language', (ctx) => ctx.text(ctx.headers['accept-language'])),
      route('/loop', (ctx) => ctx.redirect('/loop')),
      route('/to/:status/:path', {
        post: (ctx) => ctx.redirect(`/${ctx.params.path}`, { status: Number(ctx.params.status) }),
      }),
    ],
  })
  const submit = (...parts) => textOf(app.client().submit('/', ...parts))

  inBrowser('beside a browser', (open) => {
    test('sends the same for an untouched form', async () => {
      const page = await open()
      await page.goto(await app.listen({ port: 0 }))
      await page.click('text=Save')
      expect(await submit({}, { form: 'edit' })).toBe(await page.textContent('pre'))
    })
  })

  test('fills in every kind of control, and presses the chosen button', async () => {
    const values = { title: 7, body: null, news: false, days: ['fri'], size: 's', team: null, tags: ['a', 'b'] }
    expect(await submit(values, { button: 'Delete' })).toBe(
      'POST /echo?other title=7&body=&news=0&days=fri&size=s&team=&tags=a&tags=b&do=drop&outside=y',
    )
    expect(await submit({ q: 'a b' })).toBe('GET /echo?q=a+b ')
  })

  test.each([
    [{ titel: 'a' }, {}, 'Did you mean "title"?'],
    [{ off: 'a' }, {}, 'no form with the control "off"'],
    [{ team: 'Blue' }, {}, 'does not offer "Blue"'],
    [{}, { button: 'Publish' }, 'no form with the button "Publish"'],
    [{}, {}, 'has 2 forms that fit'],
  ])('refuses %j with %j', (values, choice, message) => expect(submit(values, choice)).rejects.toThrow(message))

  test('sends a form that has a file as multipart', async () => {
    const routes = [route('/type', { post: (ctx) => ctx.json(ctx.headers['content-type'].split(';')[0]) })]
    const client = (await appWith({ routes })).client()
    const typeOf = (form) => jsonOf(client.post('/type', { form }))
    expect(await typeOf({ title: 'A' })).toBe('application/x-www-form-urlencoded')
    expect(await typeOf({ title: 'A', scan: new File(['B'], 'b.txt') })).toBe('multipart/form-data')
  })

  test('submits from a response that has been read', async () => {
    const client = app.client()
    const page = await client.get('/')
    await page.text()
    expect(await textOf(client.submit(page, { q: 'a' }))).toBe('GET /echo?q=a ')
  })

  test('follows redirects as a browser does', async () => {
    const post = (path) =>
      textOf(app.client().post(path, { form: { a: 1 }, headers: { 'accept-language': 'de' }, follow: true }))
    expect(await post('/to/303/echo')).toBe('GET /echo ')
    expect(await post('/to/307/echo')).toBe('POST /echo a=1')
    expect(await post('/to/303/language')).toBe('de')
    await expect(app.client().get('/loop', { follow: true })).rejects.toMatchObject({ code: 'redirect_loop' })
  })

  test('refuses to act as a user who does not exist', async () => {
    await expect(app.client({ id: 99 }).get('/me')).rejects.toMatchObject({ code: 'unknown_user' })
  })
})
