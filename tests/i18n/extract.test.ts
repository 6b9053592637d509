// @module-tag slow
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { project } from '../support/cli.ts'
import { po } from './support.ts'

// biome-ignore-start lint/suspicious/noTemplateCurlyInString: these are source files
const SOURCES = {
  'app.ts': '',
  'app/models/ticket.ts': `
import { field, hooks, message as later, model, pluralMessage } from 'purlin'
import { role } from 'purlin/auth'
role('agent', { label: 'Agent' })
const STATES = ['in_progress'] as const
export const Ticket = model('ticket', {
  dueDate: field.date().optional().help('Leave it empty if unsure.'),
  title: field.text().label('Subject').validate((text) => (text === 'x' ? 'Say more.' : undefined)),
  state: field.choice(STATES),
  size: field.choices(new Map([['s', 'Small']])),
  width: field.choice({ m: 'Medium' }).label('Size'),
  get author() { return field.ref(User) },
})
hooks(Ticket, { validate(row) { return { title: row.title === '' && 'Needs a title.' } } })
export const TEXTS = [later('Later'), pluralMessage('{n} day', '{n} days', <number>days)]`,
  'app/pages/index.tsx': [
    "import { field, Forbidden, form, page } from 'purlin'",
    "const message = (text) => text // ctx.t('In a comment')",
    "form(Ticket, ['title', { replies: ['body'] }], { buttons: { send: 'Send' }, sections: [{ title: 'Basics' }],",
    "  controls: { title: { messages: { required: 'Name it.' }, options: ['red'] } } })",
    'export default page({ query: { sort: field.text() }, get(ctx) {',
    "  if (message('Private')) throw new Forbidden('Closed today.')",
    '  // Translators: the month',
    "  const may = ctx.t('May', {}, { context: 'month' })",
    '  ctx.t(`Hi, ${name}`)',
    "  return <p>Don't ctx.t('Text') {ctx.t(on ? 'On' : `Off`)} {ctx.t('Two ' + \"\\\"parts\\\"\\n\")}</p>",
    '} })',
  ].join('\n'),
  'app/templates/list.html':
    "<p title=\"${t('Hi, {name}', { name: '}' })}\">${t.plural('{n} file', '{n} files', n)}</p>",
  'app/forms/contact.ts': "import { formFile } from 'purlin'\nformFile(new URL('contact.ini', import.meta.url))",
  'app/forms/contact.ini': '[topic]\ntype = choice\noptions.a = Sales\nmessages.required = Pick one.',
  'app/pages/index.test.ts': "ctx.t('In a test')",
}
// biome-ignore-end lint/suspicious/noTemplateCurlyInString: these are source files

function appOf(files) {
  const app = project(files)
  return {
    ...app,
    extract: (...words) => app.purlin(['i18n', 'extract', ...words]),
    read: (name) => readFileSync(join(app.folder, 'app/locales', name), 'utf8'),
  }
}

test('it finds calls, labels, hints, choices and complaints, and starts a catalogue for each language', async () => {
  const app = appOf(SOURCES)
  const { code, stderr } = await app.extract('pl', 'ar', 'pt_br')
  expect([code, stderr]).toEqual([
    0,
    expect.stringMatching(/^app\/pages\/index.tsx, line 9: This text is put together.*\n$/),
  ])

  const polish = app.read('pl.po')
  // biome-ignore format: a list of words
  expect([...polish.matchAll(/^msgid "(.+)"$/gm)].map(([, text]) => text).sort()).toEqual([
    'Agent', 'Author', 'Basics', 'Closed today.', 'Due date', 'Hi, {name}', 'In progress', 'Later', 'Leave it empty if unsure.',
    'May', 'Medium', 'Name it.', 'Needs a title.', 'Off', 'On', 'Pick one.', 'Replies', 'Sales', 'Say more.', 'Send', 'Size',
    'Small', 'State', 'Subject', 'Ticket', 'Tickets', 'Topic', 'Two \\"parts\\"\\n', 'red', '{n} day', '{n} file',
  ])
  expect(polish).toContain('#. Translators: the month\n#: app/pages/index.tsx\nmsgctxt "month"\nmsgid "May"\nmsgstr ""')
  expect(polish).toContain('msgid_plural "{n} days"\nmsgstr[0] ""\nmsgstr[1] ""\nmsgstr[2] ""\n\n')
  expect([app.read('ar.po'), app.read('pt-BR.po')]).toEqual([
    expect.stringContaining('nplurals=6'),
    expect.stringContaining('nplurals=2; plural=(n > 1);'),
  ])
  expect((await app.extract('--check')).code).toBe(0)
  expect((await app.extract('--check', '--complete')).code).toBe(1)
})

test('it finds a field that is held in a constant', async () => {
  const app = appOf({
    'app.ts': '',
    'app/models.ts': `import { field, model } from 'purlin'
const minutes = field.integer(), spare = minutes.optional(), named = field.text().label('Own'), loop = loop.optional()
model('room', { minutes, viaConst: spare, chained: minutes.index(), hidden: named, loop })`,
  })
  await app.extract('pl')
  const texts = [...app.read('pl.po').matchAll(/^msgid "(.+)"$/gm)].map(([, text]) => text)
  expect(texts.sort()).toEqual(['Chained', 'Minutes', 'Own', 'Room', 'Rooms', 'Via const'])
})

const SOURCE = "t('Size'); t('Back'); t('Save'); t.plural('Day', 'Days', n); t('May', {}, { context: 'month' })"
const BEFORE = `# Ask Ute
#. From the designer
#: app/old.ts:3
#, fuzzy
msgid "Size"
msgstr "Größe"

# Was on the home page
msgid "Gone"
msgstr "Weg"

msgid "Never translated"
msgstr ""

# keep
msgid "From a module"
msgstr "Aus einem Modul"

msgid "Page not found"
msgstr "Verlaufen?"

msgid "Day"
msgstr "Tag"

#~ msgid "Back"
#~ msgstr "Zurück"

# The end
`
const AFTER = `# Ask Ute
#. From the designer
#: app.ts
#, fuzzy
msgid "Size"
msgstr "Größe"

# keep
msgid "From a module"
msgstr "Aus einem Modul"

msgid "Page not found"
msgstr "Verlaufen?"

#: app.ts
#, fuzzy
msgid "Day"
msgid_plural "Days"
msgstr[0] "Tag"
msgstr[1] ""

#: app.ts
msgid "Back"
msgstr "Zurück"

#: app.ts
msgid "Save"
msgstr "Speichern"

#: app.ts
msgctxt "month"
msgid "May"
msgstr ""

# Was on the home page
#~ msgid "Gone"
#~ msgstr "Weg"

# The end
`

test('merging loses no translation and no comment, in any format, and a second run changes nothing', async () => {
  const json = '{\n  // Checked\n  "Gone": "Parti", // Twice\n  "Size": "Taille" // Last\n}\n'
  const app = appOf({
    'app.ts': SOURCE,
    'app/locales/de.po': Buffer.from(po(BEFORE, { charset: 'ISO-8859-1' }).replaceAll('\n', '\r\n'), 'latin1'),
    'app/locales/fr.json': json,
    'app/locales/it.ini': '; Checked\nSize = Taglia\n\n[old]\nGone = Via\n',
  })
  const checked = await app.extract('--check')
  expect([checked.code, app.read('fr.json')]).toEqual([1, json])
  expect(checked.stdout).toContain('app/locales/fr.json: out of date, 4 new, 4 untranslated')

  expect((await app.extract()).code).toBe(0)
  expect(app.read('de.po')).toBe(po(AFTER).replaceAll('\n', '\r\n'))
  expect(app.read('fr.json')).toMatch(
    /"Day": \{\s+"one": "",\s+"many": "",\s+"other": ""\s+\},\s+"@month": \{\s+"May": ""/,
  )
  expect(app.read('fr.json')).toContain(json.slice(2))
  expect(app.read('it.ini')).toBe(
    '; Checked\nSize = Taglia\nBack =\nSave =\nDay[one] =\nDay[many] =\nDay[other] =\n\n[old]\nGone = Via\n\n[@month]\nMay =\n',
  )
  expect((await app.extract('--check')).code).toBe(0)
})

test('--check fails for a translation whose gaps differ', async () => {
  const app = appOf({ 'app.ts': "t('Hi, {name}')", 'app/locales/de.json': '{ "Hi, {name}": "Hallo, {Name}" }' })
  const { code, stderr } = await app.extract('--check')
  expect([code, stderr]).toEqual([1, 'app/locales/de.json: "Hallo, {Name}" has {Name}, which "Hi, {name}" does not.\n'])
})

test("--purlin adds Purlin's own messages", async () => {
  const app = appOf({ 'app.ts': '' })
  await app.extract('nl', '--purlin')
  expect(app.read('nl.po')).toContain('msgid "Page not found"\nmsgstr ""')
})

test('source that cannot be parsed stops it before any translation is set aside', async () => {
  const german = po('msgid "Size"\nmsgstr "Größe"\n')
  const app = appOf({ 'app.ts': "\nt('Size'))", 'app/locales/de.po': german })
  const { code, stderr } = await app.extract()
  expect([code, stderr, app.read('de.po')]).toEqual([
    1,
    expect.stringContaining('app.ts, line 2: This cannot be parsed'),
    german,
  ])
})

test("it leaves out the fields of a job's payload, unless something else may show them", async () => {
  const app = appOf({
    'app.ts': '',
    'app/jobs.ts': `
import { field, form, job } from 'purlin'
const payload = { roomId: field.integer() }
const both = { reason: field.text() }
export const offered = { guests: field.integer() }
job('a', { payload: { bookingId: field.integer(), step: field.choice(['first_call']) }, run: (_, ctx) => ctx.t('Soon') })
job('b', { payload, run() {} })
job('c', { payload: both, run() {} })
job('d', { payload: offered, run() {} })
form(both)`,
  })
  await app.extract('pl')
  const found = [...app.read('pl.po').matchAll(/^msgid "(.+)"$/gm)].map(([, text]) => text)
  expect(found.sort()).toEqual(['Guests', 'Reason', 'Soon'])
})

test("it lists the messages that got Purlin's translations, once", async () => {
  const app = appOf({ 'app.ts': "t('Save'); t('Admin')" })
  const { stdout } = await app.extract('de')
  expect(stdout).toMatch(/1 untranslated\n {2}"Admin"\n.*Check that they fit:\n {2}"Save" = "Speichern"\n$/)
  expect((await app.extract()).stdout).not.toContain('Save')
})
