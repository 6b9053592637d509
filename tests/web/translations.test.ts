import { defineModule, message, pluralMessage, route } from 'purlin'
import { expect, test } from 'vitest'
import { sharedApp } from '../support/databases.ts'
import { bodyOf, jsonOf, textOf } from './support.ts'

const counts = (one, many) => (ctx) => ctx.json([1, 2, 5, 21].map((n) => ctx.t.plural(one, many, n)))
const app = sharedApp({
  translations: {
    de: { Save: 'Speichern', Open: '', 'Hi, {name}': 'Hallo, {name}', 'Page not found': 'Seite nicht gefunden' },
    de_CH: { Save: 'Sichern' },
    'pt-BR': {},
    ru: { '{n} file': { one: '{n} файл', few: '{n} файла', many: '{n} файлов' } },
  },
  modules: [defineModule({ name: 'm', translations: { de: { Save: 'Ablegen', Close: 'Schließen' }, fr: {} } })],
  routes: [
    route('/locale', (ctx) => ctx.text(ctx.locale)),
    route('/words', (ctx) => ctx.json(['Save', 'Open', 'Close', 'constructor'].map((word) => ctx.t(word)))),
    route('/hi', (ctx) => ctx.t(message('Hi, {name}', { name: '<b>$& {name}' }))),
    route('/files', counts('{n} file', '{n} files')),
    route('/rows', counts('{n} row', '{n} rows')),
    route('/later', (ctx) => ctx.text(ctx.t(pluralMessage('{n} file', '{n} files', 3)))),
  ],
})
const inLanguage = (language, path) => app.fetch(path, { headers: { 'accept-language': language } })

test.each([
  ['de-AT,en;q=0.8', 'de'],
  ['DE-ch', 'de-CH'],
  ['en;q=0.5, ru;q=0.9', 'ru'],
  ['de;q=0, en-GB', 'en'],
  ['pt-PT', 'pt-BR'],
  ['fr', 'en'],
  ['*, ;;q=x', 'en'],
])('Accept-Language %j gets %s', async (header, locale) => {
  const response = await inLanguage(header, '/locale')
  expect([await response.text(), response.headers.get('vary')]).toEqual([locale, 'cookie, accept-language'])
})

test('a region comes before its language, the app before a module, and English last', async () => {
  expect(await jsonOf(inLanguage('de', '/words'))).toEqual(['Speichern', 'Open', 'Schließen', 'constructor'])
  expect(await jsonOf(inLanguage('de-CH', '/words'))).toEqual(['Sichern', 'Open', 'Schließen', 'constructor'])
})

test('values are filled in once, and stay text', async () => {
  expect(await bodyOf(inLanguage('de', '/hi'))).toBe('Hallo, &lt;b&gt;$&amp; {name}')
})

test('plurals follow the language of the text that is shown', async () => {
  expect(await jsonOf(inLanguage('ru', '/files'))).toEqual(['1 файл', '2 файла', '5 файлов', '21 файл'])
  expect(await jsonOf(inLanguage('ru', '/rows'))).toEqual(['1 row', '2 rows', '5 rows', '21 rows'])
  expect(await textOf(inLanguage('ru', '/later'))).toBe('3 файла')
})

test("Purlin's own pages are translated, and say their language", async () => {
  expect(await textOf(inLanguage('de', '/missing'))).toMatch(/<html lang="de">.*<h1>Seite nicht gefunden<\/h1>/s)
})
