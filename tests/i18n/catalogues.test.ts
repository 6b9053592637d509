import { createApp, defineModule, message, pluralMessage } from 'purlin'
import { describe, expect, test } from 'vitest'
import { scratchFolders } from '../web/support.ts'
import { counted, files, po, translators } from './support.ts'

const translator = translators()
const folderWith = scratchFolders()
const RUSSIAN = 'nplurals=3; plural=n%10==1 && n%100!=11 ? 0 : n%10>=2 && n%10<=4 && (n%100<10 || n%100>=20) ? 1 : 2;'

describe('a .po file', () => {
  test('gives texts with values, contexts, escapes and several lines', async () => {
    const body = String.raw`
# A comment
msgid "Hi, {name}"
msgstr ""
"Hallo, "
  "\"{name}\"\n\\ \303\244\xc3\xb6"
msgctxt "month"
msgid "May"
msgstr "Mai"

msgid "May"
msgstr "Darf"

msgctxt "tool"
${counted('eine Feile', '{n} Feilen')}`
    const t = await translator({ 'de.po': po(body) }, 'de')
    expect(t('Hi, {name}', { name: 'Ann' })).toBe('Hallo, "Ann"\n\\ äö')
    expect([t('May'), t('May', {}, { context: 'month' }), t('May', {}, { context: 'name' })]).toEqual([
      'Darf',
      'Mai',
      'May',
    ])
    expect(t(message('May', {}, { context: 'month' }))).toBe('Mai')
    expect(t(pluralMessage('{n} file', '{n} files', 3, {}, { context: 'tool' }))).toBe('3 Feilen')
    expect([...files(t, 3), t('')]).toEqual(['3 files', ''])
  })

  test('empty, fuzzy and obsolete entries stay in English', async () => {
    const body = `msgid "Save"\nmsgstr ""\n\n#, c-format, fuzzy\nmsgid "Archive"\nmsgstr "Löschen"

#, fuzzy\n#~| msgid "Older"\n#~ msgid "Old"\n#~ msgstr ""\n#~ "Alt"\n\nmsgid "New"\nmsgstr "Neu"\n\n${counted('eine Datei', '')}`
    const t = await translator({ 'de.po': po(body) }, 'de')
    expect(['Save', 'Archive', 'Old', 'New'].map((text) => t(text))).toEqual(['Save', 'Archive', 'Old', 'Neu'])
    expect(files(t, 1, 2)).toEqual(['eine Datei', '2 files'])
  })

  test("plurals follow the header's own rule, or else the language's", async () => {
    const russian = counted('{n} файл', '{n} файла', '{n} файлов')
    for (const plurals of [RUSSIAN, '', 'nplurals=INTEGER; plural=EXPRESSION;']) {
      const t = await translator({ 'ru.po': po(russian, { plurals }) }, 'ru')
      expect(files(t, 1, 5, 11, 21, 22, -1, 1.5).join()).toBe(
        '1 файл,5 файлов,11 файлов,21 файл,22 файла,-1 файл,1.5 файла',
      )
    }
    const plurals = 'nplurals=3; plural=!n ? 2 : (n - 1) * 4 / 5 + 1 > 1;'
    const t = await translator({ 'de.po': po(counted('wenige', 'viele', 'keine'), { plurals }) }, 'de')
    expect(files(t, 0, 1, 2, 3)).toEqual(['keine', 'wenige', 'wenige', 'viele'])
  })

  test('an untranslated pair follows the English rule', async () => {
    const t = await translator({ 'ru.po': po(counted('', '', ''), { plurals: RUSSIAN }) }, 'ru')
    expect(files(t, 1, 5, 21)).toEqual(['1 file', '5 files', '21 files'])
  })

  test.each([
    ['pl', 'ISO-8859-2', 'a3f364bc', 'Łódź'],
    ['ru', 'KOI8-R', 'e4cfcd', 'Дом'],
    ['ru', 'CP1251', 'c4eeec', 'Дом'],
    // The second byte of this character is that of a backslash.
    ['ja', 'Shift_JIS', '955c', '表'],
    ['pl', 'ISO-8859-2', Buffer.from('Łódź').toString('hex'), 'Łódź'],
  ])('in %s is read as %s (%s)', async (language, charset, hex, text) => {
    const start = Buffer.from(po('msgid "Word"\nmsgstr "', { charset }))
    const file = Buffer.concat([start, Buffer.from(hex, 'hex'), Buffer.from('"\n')])
    expect((await translator({ [`${language}.po`]: file }, language))('Word')).toBe(text)
  })
})

const PRICE = 'Größe: 5 € ; „gut“'
const SAMPLES = {
  po: po(
    `msgid "Price"\nmsgstr "${PRICE}"\n\n${counted('{n} Datei', '{n} Dateien')}\n\nmsgctxt "month"\nmsgid "May"\nmsgstr "Mai"\n`,
  ),
  json: `{\n// Note\n"Price": "${PRICE}",\n"{n} file": { "one": "{n} Datei", "other": "{n} Dateien" },\n"@month": { "May": "Mai" },\n}\n`,
  ini: `; Note\nPrice = "${PRICE}"\n[Files]\n{n} file[one] = {n} Datei\n{n} file[other] = {n} Dateien\n[@month]\nMay = Mai\n`,
}
const WINDOWS = { '€': '\x80', '„': '\x84', '“': '\x93' }
const SAVINGS = {
  clean: (text) => text,
  'with a BOM and CRLF': (text) => `\uFEFF${text.replaceAll('\n', '\r\n')}`,
  'as UTF-16': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
  'as big-endian UTF-16': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
  'as Windows-1252': (text) =>
    Buffer.from(
      text.replace(/[€„“]/g, (mark) => WINDOWS[mark]),
      'latin1',
    ),
}

describe.each(Object.keys(SAMPLES))('a .%s file reads the same', (format) => {
  test.each(Object.keys(SAVINGS))('%s', async (saving) => {
    const t = await translator({ [`de.${format}`]: SAVINGS[saving](SAMPLES[format]) }, 'de')
    expect([t('Price'), ...files(t, 1, 2), t('May', {}, { context: 'month' })]).toEqual([
      PRICE,
      '1 Datei',
      '2 Dateien',
      'Mai',
    ])
  })
})

test.each([
  ['de.po', po('msgid "A"\nmsgstr "B'), 'line 7: The quotes of this text do not match.'],
  ['de.po', po('msgid "A"\nmsgstr "a "b" c"'), 'line 7: The quotes of this text do not match.'],
  ['de.po', po('msgid "A"\nmsgstr “B”'), 'line 7: This line should start with msgstr or msgid_plural.'],
  ['de.po', po('msgid "A"\nmsgstr "C:\\data"'), 'line 7: \\d is not an escape.'],
  ['de.po', po('msgid "A"'), 'line 6: This entry has no msgstr.'],
  ['de.po', po('msgid "A"\nmsgstr "B"\nmsgid "A"\nmsgstr "C"'), 'line 8: "A" is on line 6 already.'],
  ['de.po', po('<<<<<<< HEAD'), 'line 6: This line should start with msgid or msgctxt.'],
  ['de.po', po(counted('a', 'b', 'c')), 'line 6: The plural rule has 2 forms, and this entry has 3.'],
  ['de.po', po('', { charset: 'KLINGON' }), 'line 3: The charset "KLINGON" is not known.'],
  [
    'de.po',
    po('', { plurals: 'nplurals=2; plural=alert(1);' }),
    'line 1: The Plural-Forms header has an unexpected "alert".',
  ],
  [
    'de.po',
    po('', { plurals: 'nplurals=2; plural=n;' }),
    'line 1: The Plural-Forms header gives none of its 2 forms for n = 2.',
  ],
  ['de.po', po('', { plurals: 'nplurals=2; plural=n%0;' }), 'line 1: The Plural-Forms header gives none'],
  [
    'de.po',
    po('', { plurals: `nplurals=2; plural=${'('.repeat(9000)};` }),
    'line 1: The Plural-Forms header is longer',
  ],
  [
    'ru.po',
    Buffer.from(po('msgid "A"\nmsgstr "Äîì"'), 'latin1'),
    'line 7: This is not UTF-8, and its code page cannot',
  ],
  ['de.json', '{\n"A": "B"\n"C": "D" }', 'line 3: This is not JSON: comma expected.'],
  ['de.json', '{\n"A": "B",\n"A": "D" }', 'line 3: "A" is on line 2 already.'],
  ['de.json', '{\n"menu": { "save": "B" } }', 'line 2: The translation of "menu" is neither a text nor plural forms.'],
  ['de.json', '["A"]', 'line 1: This is not a catalogue.'],
  ['de.json', '['.repeat(50_000), 'line 1: This is nested more than 100 levels deep.'],
  ['fr.ini', 'A = B\nWait = Attendez ; merci', 'line 2: A ; or # after a space starts a comment'],
  ['fr.ini', 'A = B\n[more]\nA = C', 'line 3: "A" is on line 1 already.'],
])('a broken %s names its line (%#)', async (name, content, problem) => {
  const app = createApp({ root: folderWith({ [`app/locales/${name}`]: content }) })
  await expect(app.routes()).rejects.toThrow(`app/locales/${name}, ${problem}`)
})

test('a catalogue that is not named after a language stops the start', async () => {
  for (const name of ['german.po', 'app.json']) {
    const app = createApp({ root: folderWith({ [`app/locales/${name}`]: '' }) })
    await expect(app.routes()).rejects.toThrow(`app/locales/${name} is not named after a language.`)
  }
})

test("a text falls back from region to language to the default, and from the app to a module's folder", async () => {
  const catalogues = {
    'pt_br.PO': po('msgid "A"\nmsgstr "região"'),
    'pt/LC_MESSAGES/app.po': po('msgid "A"\nmsgstr "língua"\nmsgid "B"\nmsgstr "língua"'),
    'fr.json': '{ "D": "défaut", "{n} file": { "one": "{n} fichier", "other": "{n} fichiers" } }',
    'README.md': 'Not a catalogue',
  }
  const locales = folderWith({ 'pt.ini': 'B = módulo\nC = módulo', 'es.po': 'Never read, since it is not offered' })
  const options = { languages: ['fr', 'pt-BR', 'en'], modules: [defineModule({ name: 'shop', locales })] }
  const t = await translator(catalogues, 'pt-BR', options)
  expect([...'ABCDE'].map((text) => t(text))).toEqual(['região', 'língua', 'módulo', 'défaut', 'E'])
  expect(files(t, 0, 2)).toEqual(['0 fichier', '2 fichiers'])
  expect((await translator(catalogues, 'en', options))('D')).toBe('D')
})
