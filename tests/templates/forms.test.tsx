import { field, form, model, policy, route } from 'purlin'
import { controller, receiveForms, Template } from 'purlin/templates'
import { expect, test } from 'vitest'
import { textOf } from '../web/support.ts'
import { siteWith, templates } from './support.ts'

const COMMENT = `<p:controller name="comment"/>
<p:form name="comment" submit="Send" class="wide">
  <div class="pair">
    <p:field name="name" label="Your name" required max="20" clean="singleSpaces">
      <p:check test="\${lower(name) != 'admin'}">Choose another name.</p:check>
      <p:check test="\${isFree(name)}">That is taken.</p:check>
    </p:field>
    <p:field name="email" type="email" required placeholder="ann@example.com">
      <p:message rule="required">We need it.</p:message>
      <section>\${input}\${label}\${notes}</section>
    </p:field>
  </div>
  <p:field name="again" type="email" same-as="email" />
  <p:field name="mood" type="choice" control="radios">
    <p:option value="glad">Glad</p:option>
    <p:option value="cross">Cross</p:option>
  </p:field>
  <p:field name="guests" min="1"><p:field name="age" type="integer"><p:check test="\${age > 17}">Too young.</p:check></p:field></p:field>
</p:form>`
const GOOD = { name: ' Ann   Lee ', email: 'a@example.com', again: 'a@example.com', 'guests.0.age': '30' }

async function commentSite(options = {}) {
  const received = []
  const comment = controller((view, ctx) => {
    view.form('comment', {
      values: { mood: 'glad' },
      valid(values) {
        received.push(values)
        return ctx.redirect(ctx.href, { flash: 'Thank you' })
      },
    })
  })
  const app = await siteWith(
    {
      'app/pages/_layout.html': '<p:each in="${flashes()}" as="flash">${flash.text}</p:each><p:slot/>',
      'app/pages/index.html': '<h1>Post</h1><p:if test="${not query.closed}"><p:import template="comment"/></p:if>',
      ...templates({ comment: COMMENT }),
    },
    {
      controllers: { comment },
      helpers: { isFree: async (_ctx, name) => name !== 'Bob' },
      routes: [route('/tsx', { get: () => <Template name="comment" />, post: receiveForms })],
      ...options,
    },
  )
  return { client: app.client(), received }
}

test.each(['/', '/tsx'])('a widget with a form declared in its markup works on %s', async (url) => {
  const { client, received } = await commentSite()
  const shown = await client.get(url)
  const [first, repeat] = [await client.submit(shown, GOOD), await client.submit(shown, GOOD)]
  expect([first.status, repeat.status]).toEqual([303, 303])
  expect(received).toEqual([
    { name: 'Ann Lee', email: 'a@example.com', again: 'a@example.com', mood: 'glad', guests: [{ age: 30 }] },
  ])
  expect(await textOf(client.follow(first))).toContain('Thank you')
})

test('it shows its markup around the controls, with its texts translated', async () => {
  const { client } = await commentSite({
    locale: 'de',
    translations: { de: { Send: 'Ab damit', 'Your name': 'Ihr Name' } },
  })
  const html = await textOf(client.get('/'))
  expect(html).toMatch(
    /class="form wide".*<div class="pair">.*Ihr Name.*<section><input[^>]*placeholder="ann@example.com"[^>]*><label.*Ab damit/s,
  )
})

test('each rule brings the page back with its message and what was typed', async () => {
  const { client, received } = await commentSite()
  for (const [values, message] of [
    [{ email: '' }, 'We need it.'],
    [{ name: 'ADMIN' }, 'Choose another name.'],
    [{ name: 'Bob' }, 'That is taken.'],
    [{ again: 'b@example.com' }, 'The two entries do not match.'],
    [{ 'guests.0.age': '3' }, 'Too young.'],
  ]) {
    const response = await client.submit(await client.get('/'), { ...GOOD, mood: 'cross', ...values })
    const html = await response.text()
    expect([response.status, html]).toEqual([422, expect.stringContaining(message)])
    expect(html).toMatch(/<h1>Post<\/h1>.*value="cross"[^>]* checked/s)
  }
  expect(received).toEqual([])
})

test('a form that the page does not offer cannot be sent', async () => {
  const { client, received } = await commentSite()
  expect((await client.post('/?closed=1', { form: { _form: 'comment', ...GOOD } })).status).toBe(405)
  expect((await client.post('/', { form: { _form: 'other', ...GOOD } })).status).toBe(400)
  expect(received).toEqual([])
})

test('copies of a form that is declared in code each reach their own row', async () => {
  const Note = model('note', { title: field.text() })
  const NoteForm = form(Note, ['title'])
  const controllers = {
    list: controller(async (view, ctx) => view.set({ notes: await ctx.db(Note).orderBy('id').all() })),
    edit: controller((view, ctx) => {
      const note = view.get('note')
      view.form('note', {
        of: NoteForm,
        edit: note,
        id: ctx.searchParams.has('alike') ? undefined : `note-${note.id}`,
        async valid(values) {
          await ctx.db(Note).update(note.id, values)
          return ctx.redirect('/')
        },
      })
    }),
  }
  const app = await siteWith(
    {
      'app/pages/index.html':
        '<p:controller name="list"/><p:each in="${notes}" as="note"><p:import template="edit"/></p:each>',
      ...templates({
        edit: '<p:controller name="edit"/><p:form name="note"><p:buttons label="Keep"/><p:control name="title"/></p:form>',
      }),
    },
    { controllers, models: [Note], policies: [policy(Note, { public: { read: true, update: true } })] },
  )
  for (const title of ['One', 'Two']) await app.db(Note).create({ title })
  const client = app.client()
  const shown = await client.get('/')
  expect((await shown.text()).match(/Keep|Save|value="(One|Two)"/g)).toEqual([
    'Keep',
    'value="One"',
    'Keep',
    'value="Two"',
  ])
  await client.submit(shown, { title: 'Changed' }, { form: 'note-2' })
  expect((await app.db(Note).orderBy('id').all()).map(({ title }) => title)).toEqual(['One', 'Changed'])
  expect(await textOf(client.get('/?alike'))).toContain('Give each copy an id')
})

test('named buttons, and a state that comes as data', async () => {
  const Search = form({ words: field.text() })
  const page = controller((view, ctx) => {
    view.set({ search: Search.blank({ words: 'tea' }) })
    view.form('vote', {
      valid: (_values, { button }) => ctx.text(button),
      unchecked: (button) => ctx.text(`just ${button}`),
    })
  })
  const source = `<p:controller name="page"/><p:form of="\${search}" action="/search" />
    <p:form name="vote"><p:field name="why" required/><p:button name="yes">Yes</p:button><p:button name="skip" checks="no">Skip</p:button></p:form>`
  const client = (await siteWith({ 'app/pages/index.html': source }, { controllers: { page } })).client()
  const shown = await client.get('/')
  expect(await shown.text()).toMatch(/action="\/search".*value="tea"/s)
  expect(await textOf(client.submit(shown, { why: 'So' }, { form: 'vote', button: 'Yes' }))).toBe('yes')
  expect(await textOf(client.submit(shown, {}, { form: 'vote', button: 'Skip' }))).toBe('just skip')
})

test('a copy of a response still knows the address that its form is sent to', async () => {
  const app = await siteWith({ 'app/pages/find.html': '<form action="?"><input name="q"></form>${query.q}' })
  const client = app.client()
  const page = await client.get('/find')
  expect(await (await client.submit(page.clone(), { q: 'moon' })).text()).toContain('</form>moon')
})

test('a flash shows on the page that answers a form', async () => {
  const note = controller((view, ctx) => {
    view.form('note', {
      valid() {
        ctx.flash('Noted')
        return ctx.rerender({ status: 200 })
      },
    })
  })
  const page = '<p:controller name="note"/><p:flashes/><p:form name="note"><p:field name="text"/></p:form>'
  const client = (await siteWith({ 'app/pages/index.html': page }, { controllers: { note } })).client()
  expect(await textOf(client.submit(await client.get('/'), { text: 'Hello' }))).toContain('Noted')
})
