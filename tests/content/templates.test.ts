// biome-ignore-all lint/suspicious/noTemplateCurlyInString: they are the expressions of templates
import { contact } from 'purlin/contact'
import { content } from 'purlin/content'
import { expect, test } from 'vitest'
import { appWith, bodyOf, scratchFolders, textOf } from '../web/support.ts'

const folderOf = scratchFolders()
const recipients = { office: { label: 'Office', email: 'office@club.example', language: 'de' } }
const siteOf = (files, options) =>
  appWith({
    ...{ root: folderOf(files), pages: undefined, languages: ['en', 'de'], ...options },
    modules: [content(), contact({ name: 'sales', recipients, bots: false })],
  })

test('a stored page is shown through a template, and is never run as one', async () => {
  const app = await siteOf({ 'app/templates/content/page.html': '<h2>${page.title}</h2><p:slot />' })
  const body = '${1 + 1} <contact:form module="sales" />'
  const { Page } = app.modules.find(({ name }) => name === 'content').models
  await app
    .db(Page)
    .create({ title: '${locale}', path: 'a', language: 'en', body, format: 'html', status: 'published' })
  expect(await bodyOf(app.client().get('/a'))).toContain('<h2>${locale}</h2>${1 + 1} </article>')
})

test("a form's mails come from the templates of its name, in each reader's language", async () => {
  const app = await siteOf({
    'app/pages/index.html': '<contact:form module="sales" subject="Tea" />',
    'app/templates/sales/notification.html': '<p:subject>English</p:subject>',
    'app/templates/sales/notification.de.html': '<p:subject>Von ${page}: ${subject}</p:subject><p>${message}</p>',
    'app/templates/sales/confirmation.html': '<p:subject>Thanks${name}</p:subject><p>${recipient}${message}</p>',
    'app/templates/sales/thanks.html': '<h1>Cheers</h1>',
  })
  const values = { name: 'Zoë', email: 'zoe@example.com', message: '<i>${1 + 1}' }
  expect(await textOf(app.client().submit('/', values, { follow: true }))).toContain('<h1>Cheers</h1>')
  expect((await app.sentMail()).map(({ subject, text }) => [subject, text]).sort()).toEqual([
    ['Thanks', 'Office'],
    ['Von /: Tea', '<i>${1 + 1}'],
  ])
})

test('a missing page can have a template, whose name is checked at the start, as the attributes of tags are', async () => {
  const files = { 'app/templates/error.html': '<h1>Oh, ${status}</h1>' }
  expect(await bodyOf((await siteOf(files, { errorPage: 'error' })).client().get('/a'))).toBe('<h1>Oh, 404</h1>')
  await expect(siteOf(files, { errorPage: 'eror' })).rejects.toThrow('Did you mean "error"')
  await expect(siteOf({ 'app/pages/index.html': '<content:share titel="A" />' })).rejects.toThrow(/line 1.*"title"/)
})
