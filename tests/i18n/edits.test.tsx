import { Cached, createApp, defineModule, Forbidden, Invalid, NotFound, route, translations } from 'purlin'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { createScratchDatabase } from '../../src/sql/scratch.ts'
import { failure } from '../data/support.ts'
import { actor, onEachDatabase, sharedApp } from '../support/databases.ts'
import { appWith, recordingLogger, scratchFolders, textOf } from '../web/support.ts'
import { counted, files, po, translators } from './support.ts'

const GERMAN = po(`# Asked for by sales
#, fuzzy
msgid "Archive"
msgstr "Löschen"

msgid "Hello, {name}"
msgstr "Hallo, {name}"

msgid "May"
msgstr "Darf"

msgctxt "month"
msgid "May"
msgstr "Mai"

${counted('{n} Datei', '{n} Dateien')}

#~ msgid "Gone"
#~ msgstr "Fort"`)
const MONTH = { text: 'May', context: 'month' }
const RUSSIAN = { one: '{n} файл', few: '{n} файла', many: '{n} файлов', other: '{n} файла' }

const Greeting = (_props, ctx) => ctx.t('Hello, {name}', { name: 'Ann' })
const folderWith = scratchFolders()
const options = {
  root: folderWith({ 'app/locales/de.po': GERMAN, 'app/locales/fr.po': po(counted('{n} fichier', '{n} fichiers')) }),
  languages: ['en', 'de', 'de-CH', 'fr', 'ru'],
  editTranslations: true,
  routes: [
    route('/t', (ctx) => ctx.text(ctx.t(ctx.searchParams.get('text'), { name: 'Ann' }))),
    route('/may', (ctx) => ctx.text(`${ctx.t('May')} ${ctx.t('May', {}, MONTH)}`)),
    route('/files', (ctx) => ctx.text(files(ctx.t, 1, 3, 5, 21).join(', '))),
    route('/cached', () => (
      <Cached name="greeting" ttl={600}>
        <Greeting />
      </Cached>
    )),
  ],
}
const read = (app, path, language = 'de') => textOf(app.fetch(path, { headers: { 'accept-language': language } }))
const say = (app, text, language) => read(app, `/t?${new URLSearchParams({ text })}`, language)

onEachDatabase('edited translations', ({ url }) => {
  const app = sharedApp({ ...options, database: url })
  const editor = (language = 'de') => translations({ db: app.db }, language)

  test('win over the catalogue at once, in its regions and in cached fragments, until they are reset', async () => {
    expect(await read(app, '/cached')).toContain('Hallo, Ann')
    await editor().set('Hello, {name}', 'Servus, {name}')
    await editor().set('Hello, {name}', 'Grüß dich 👋, {name}')
    expect(await Promise.all(['de', 'de-CH', 'fr'].map((tag) => say(app, 'Hello, {name}', tag)))).toEqual([
      'Grüß dich 👋, Ann',
      'Grüß dich 👋, Ann',
      'Hello, Ann',
    ])
    expect(await read(app, '/cached')).toContain('Grüß dich 👋, Ann')
    await editor().reset('Hello, {name}')
    expect(await say(app, 'Hello, {name}')).toBe('Hallo, Ann')
  })

  test('keep contexts apart, and follow the plural rule of their language', async () => {
    await editor().set(MONTH, 'Wonnemond')
    await editor('ru').set('{n} file', RUSSIAN)
    expect(await read(app, '/may')).toBe('Darf Wonnemond')
    expect(await read(app, '/files', 'ru')).toBe('1 файл, 3 файла, 5 файлов, 21 файл')
    expect(await editor().list({ only: 'edited' })).toMatchObject([{ ...MONTH, file: 'Mai', edit: 'Wonnemond' }])
  })

  test('are undone with their transaction', async () => {
    const work = app.db.transaction(async () => {
      await editor().set('Archive', 'Ablegen')
      throw new Error('No')
    })
    await expect(work).rejects.toThrow('No')
    expect(await say(app, 'Archive')).toBe('Archive')
    expect(await editor().list({ only: 'untranslated' })).toMatchObject([{ text: 'Archive' }])
  })

  test('can be saved at the same moment', async () => {
    await Promise.all(['May', 'Archive', 'Save'].map((text) => editor('fr').set(text, `${text} !`)))
    expect([await say(app, 'May', 'fr'), await say(app, 'Archive', 'fr'), await say(app, 'Save', 'fr')]).toEqual([
      'May !',
      'Archive !',
      'Save !',
    ])
  })

  test('reach an app that is running on the same database, and one that starts later', async () => {
    const scratch = await createScratchDatabase(url)
    const logger = recordingLogger()
    const apps = [1, 2, 3].map(() =>
      createApp({ ...options, pages: false, mode: 'test', env: {}, logger, database: scratch.url }),
    )
    onTestFinished(() => Promise.all(apps.map((one) => one.close())).finally(() => scratch.drop()))
    const [first, running, later] = apps
    await first.migrations.up()
    expect(await say(running, 'Archive')).toBe('Archive')
    await translations(first, 'de').set('Archive', 'Ablegen')
    expect(await say(later, 'Archive')).toBe('Ablegen')
    await vi.waitFor(async () => expect(await say(running, 'Archive')).toBe('Ablegen'), { timeout: 20_000 })
    expect(logger.lines.filter(({ level }) => level === 'warn' || level === 'error')).toEqual([])
  })
})

describe('an edit', () => {
  const app = sharedApp(options)
  const editor = (language = 'de') => translations({ db: app.db }, language)

  test.each([
    ['Hello, {name}', 'Hallo, {nmae}', 'The original has no {nmae}.'],
    ['Hello, {name}', 'Hallo', 'Keep {name} in the translation.'],
    ['Archive', ' \n', 'Enter text.'],
    ['Archive', 'x'.repeat(10_001), /10,?000/],
    ['Archive', { one: 'Ablegen' }, 'Enter text.'],
    ['{n} file', 'Dateien', 'each of: one, other'],
    ['{n} file', { one: 'Datei', few: 'Dateien', other: 'Dateien' }, 'each of: one, other'],
    ['{n} file', { one: 'Eine Datei' }, 'Enter text.'],
  ])('of %s is refused for a wrong wording (%#)', async (text, wording, problem) => {
    const error = await failure(editor().set(text, wording))
    expect(error).toBeInstanceOf(Invalid)
    expect(error.message).toMatch(problem)
    expect(await editor().list({ only: 'edited' })).toEqual([])
  })

  test('needs a known message, an offered language, the permission and the option', async () => {
    await expect(editor().set({ text: 'Archive', context: 'month' }, 'Ablegen')).rejects.toThrow(NotFound)
    await expect(editor('es').list()).rejects.toThrow('Use one of en, de, de-CH, fr, ru.')
    const as = (user) => translations({ db: app.dbAs(user) }, 'de')
    for (const one of [as(null), as(actor(1))])
      for (const work of [() => one.list(), () => one.set('May', 'Kann'), () => one.reset('May'), () => one.toPo()])
        await expect(work()).rejects.toThrow(Forbidden)
    expect(await as(actor(1, 'translation.manage')).list({ search: 'HALLO, name' })).toHaveLength(1)
    const fixed = await appWith({ ...options, editTranslations: false })
    await expect(translations(fixed, 'de').list()).rejects.toThrow('editTranslations: true')
  })

  test('does not start from a form for millions that only repeats the usual one', async () => {
    const [{ file, plural }] = await editor('fr').list({ search: '{n} fichiers' })
    expect([plural, file]).toEqual(['{n} files', { one: '{n} fichier', other: '{n} fichiers' }])
  })
})

describe('the .po file with the edits', () => {
  const translatorFor = translators()

  test("keeps the app's file, adds only edited messages of Purlin, and reads back the same", async () => {
    const german = translations(await appWith(options), 'de')
    await german.set('Archive', 'Ins "Archiv"\\\nlegen')
    await german.set(MONTH, 'Wonnemond')
    await german.set('Save', 'Sichern')
    await german.set('{n} file', { one: 'Eine Datei', other: '{n} Stück' })
    const text = await german.toPo()
    expect(text).toContain('# Asked for by sales\nmsgid "Archive"')
    expect(text).toContain('# keep\nmsgid "Save"')
    expect(text).toContain('#~ msgid "Gone"')
    expect(text.match(/^msgid /gm)).toHaveLength(7)
    const t = await translatorFor({ 'de.po': text }, 'de')
    expect([t('Archive'), t('May'), t('May', {}, MONTH), t('Save'), ...files(t, 1, 2)]).toEqual([
      'Ins "Archiv"\\\nlegen',
      'Darf',
      'Wonnemond',
      'Sichern',
      'Eine Datei',
      '2 Stück',
    ])
  })

  test('is made for a language that has none, without what a region inherits', async () => {
    const app = await appWith(options)
    await translations(app, 'ru').set('{n} file', RUSSIAN)
    const t = await translatorFor({ 'ru.po': await translations(app, 'ru').toPo() }, 'ru')
    expect(files(t, 1, 3, 5, 21)).toEqual(['1 файл', '3 файла', '5 файлов', '21 файл'])
    expect(await translations(app, 'de-CH').toPo()).not.toContain('Hallo')
  })
})

test('purlin check finds a context that names no module', async () => {
  const entry = (context) => `msgctxt "${context}"\nmsgid "Topics"\nmsgstr "Fragen"\n`
  const app = await appWith({
    root: folderWith({
      'app/locales/de.po': po(
        ['module:billing', 'module:biling', 'modul:billing', 'time: short'].map(entry).join('\n'),
      ),
    }),
    translations: { en: { '@module:warehouse': { Topics: 'Questions' } } },
    modules: [defineModule({ name: 'billing' })],
  })
  const findings = (await app.check()).filter(({ code }) => code === 'unknown_module_context')
  expect(findings.map(({ problem }) => problem.replace(', which names no module of this app.', ''))).toEqual([
    'translations.en has the context "module:warehouse"',
    'app/locales/de.po has the context "module:biling"',
    'app/locales/de.po has the context "modul:billing"',
  ])
  expect(findings[1].fix).toBe('Did you mean "module:billing"?')
})
