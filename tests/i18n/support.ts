import { route } from 'purlin'
import { appWith, scratchFolders } from '../web/support.ts'

export const TWO_FORMS = 'nplurals=2; plural=(n != 1);'

/** A `.po` file whose first entry is on line 6. */
export function po(body, { plurals = TWO_FORMS, charset = 'UTF-8' } = {}) {
  const header = [`"Content-Type: text/plain; charset=${charset}\\n"`, plurals ? `"Plural-Forms: ${plurals}\\n"` : '""']
  return ['msgid ""', 'msgstr ""', ...header, '', body].join('\n')
}

export function counted(...forms) {
  return ['msgid "{n} file"', 'msgid_plural "{n} files"', ...forms.map((form, at) => `msgstr[${at}] "${form}"`)].join(
    '\n',
  )
}

/** Gives a function that starts an app with these files in `app/locales`, and gives the `t` of one of its languages. */
export function translators() {
  const folderWith = scratchFolders()
  return async (files, language, options = {}) => {
    const root = folderWith(
      Object.fromEntries(Object.entries(files).map(([name, text]) => [`app/locales/${name}`, text])),
    )
    let t
    const keep = route('/', (ctx) => {
      t = ctx.t
      return ctx.text('')
    })
    const app = await appWith({ root, routes: [keep], ...options })
    await app.fetch('/', { headers: { 'accept-language': language } })
    return t
  }
}

export const files = (t, ...counts) => counts.map((n) => t.plural('{n} file', '{n} files', n))
