import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { field, model, policy, route } from 'purlin'
import { auth } from 'purlin/auth'
import { expect, test } from 'vitest'
import { BIN, ROOT, run } from '../support/cli.ts'
import { appWith, textOf } from '../web/support.ts'

const asking = (language) => ({ headers: { 'accept-language': language } })

test('every message of the source is translated with the same gaps: if not, run "npm run i18n" and fill in', {
  tags: ['slow'],
}, async () => {
  const { scripts } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'))
  const { output } = await run(process.execPath, [BIN, ...scripts.i18n.split(' ').slice(2), '--check'], { cwd: ROOT })
  // A message that only moved to another file leaves a catalogue out of date, and still complete.
  expect(output.replace(/: (?:up to|out of) date/g, '')).toBe(
    'locales/de.po, 0 new, 0 untranslated\nlocales/fr.po, 0 new, 0 untranslated\n',
  )
})

test.each(['de', 'fr'])('the %s catalogue says that a model translated it', (language) => {
  expect(readFileSync(join(ROOT, `locales/${language}.po`), 'utf8')).toContain('# Model-translated')
})

test('an app that offers German and French gets its pages and errors in them, with no catalogue', async () => {
  const Note = model('note', { text: field.text() })
  const app = await appWith({
    languages: ['en', 'de', 'fr'],
    models: [Note],
    policies: [policy(Note, { public: { read: true } })],
    modules: [auth()],
    routes: [route('/note', (ctx) => ctx.db(Note).get(7))],
  })
  expect(await textOf(app.fetch('/login', asking('de-AT')))).toMatch(/<h1>Anmelden<\/h1>.*Passwort/s)
  expect(await textOf(app.fetch('/note', asking('fr')))).toMatch(/Page introuvable.*Rien n’a été trouvé/s)
  expect(await textOf(app.fetch('/note', asking('en')))).toContain('There is no such note.')
})

test('an app that offers only English stays in English', async () => {
  const response = await (await appWith({})).fetch('/missing', asking('de'))
  expect(await response.text()).toMatch(/<html lang="en">.*Page not found/s)
  expect(response.headers.get('vary')).toBeNull()
})

test("an app's wording replaces Purlin's", async () => {
  const app = await appWith({ translations: { de: { 'Page not found': 'Verlaufen?' } } })
  expect(await textOf(app.fetch('/missing', asking('de')))).toMatch(/<h1>Verlaufen\?<\/h1>.*Zur Startseite/s)
})
