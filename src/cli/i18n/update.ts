import { join, resolve } from 'node:path'
import { BUILT_IN_LOCALES } from '../../i18n/built-in.ts'
import { type Catalogue, keyOf, MODULE_CONTEXT } from '../../i18n/catalogues/catalogue.ts'
import { catalogueFiles, parseCatalogue, type ReadCatalogue, readCatalogue } from '../../i18n/catalogues/files.ts'
import { pluralRuleOf } from '../../i18n/catalogues/po.ts'
import { isHeader } from '../../i18n/catalogues/po-syntax.ts'
import { declareUtf8, printPo } from '../../i18n/catalogues/print-po.ts'
import { widening } from '../../i18n/tags.ts'
import { mergePo } from './merge-po.ts'
import { addToIni, addToJson } from './merge-written.ts'
import type { Messages, SourceMessage } from './messages.ts'
import { type Review, review } from './review.ts'

export interface Update extends Review {
  readonly path: string
  readonly shown: string
  /** The file's new text, if it has to change. */
  readonly text: string | undefined
  readonly added: readonly string[]
  /** The app's new messages that got Purlin's translation of the same words, which may be meant in another sense. */
  readonly borrowed: readonly (readonly [text: string, wording: string])[]
}

export interface UpdateOptions {
  /** Languages to start a `.po` file for, unless they have a catalogue. */
  readonly start?: readonly string[]
  /** Whether to add Purlin's own messages. */
  readonly purlin?: boolean
}

/** Works out what the catalogues in a folder should become, and writes nothing. */
export function planUpdates(folder: string, found: Messages, { start = [], purlin }: UpdateOptions = {}): Update[] {
  const builtIn = resolve(folder) === BUILT_IN_LOCALES ? [] : catalogueFiles(BUILT_IN_LOCALES).map(readCatalogue)
  const purlins = messagesOf(builtIn[0])
  const messages = new Map([...found, ...(purlin ? [...purlins].filter(([key]) => !found.has(key)) : [])])

  const files = catalogueFiles(folder).map(readCatalogue)
  for (const language of start) {
    const file = { path: join(folder, `${language}.po`), shown: `${folder}/${language}.po`, language }
    if (!files.some((one) => one.language === language))
      files.push(parseCatalogue({ ...file, format: 'po' }, Buffer.of()))
  }

  return files.map((file) => {
    const siblings = files.filter(({ language }) => language === file.language)
    const inherited = files.filter(({ language }) => widening(file.language).slice(1).includes(language))
    // A message that none of a language's files has goes into the first of them.
    const isNew = (key: string) => file === siblings[0] && !siblings.some(({ catalogue }) => catalogue.has(key))
    const own = new Map([...messages].filter(([key]) => file.catalogue.has(key) || isNew(key)))
    const added = [...own].filter(([key]) => isNew(key)).map(([, message]) => message)

    // A region's entry is left empty, so that it goes on following its language's.
    const model =
      inherited.length > 0 ? undefined : builtIn.find((one) => widening(file.language).includes(one.language))
    const merged = file.po ? mergedPo(file, own, purlins, model?.catalogue) : mergedWritten(file, added)
    const text = file.text.includes('\r\n') ? merged?.replace(/\r?\n/g, '\r\n') : merged
    const { catalogue } = text === undefined ? file : parseCatalogue(file, Buffer.from(text))
    const { path, shown } = file
    return {
      path,
      shown,
      text,
      added: added.map((one) => one.text),
      borrowed: added.flatMap(({ text, context }) => {
        const key = keyOf(text, context)
        const wording = found.has(key) && catalogue.get(key)?.wordings[0]
        return wording && wording === model?.catalogue.get(key)?.wordings[0] ? [[text, wording] as const] : []
      }),
      ...review(catalogue, own, file.language, inherited),
    }
  })
}

function messagesOf(file: ReadCatalogue | undefined): Messages {
  const entries = file?.po?.entries.filter((entry) => !entry.obsolete && !isHeader(entry)) ?? []
  return new Map(
    entries.map(({ id, plural, context }) => [keyOf(id, context), { text: id, plural, context, files: [], notes: [] }]),
  )
}

function mergedPo(file: ReadCatalogue, messages: Messages, purlins: Messages, model?: Catalogue): string | undefined {
  const { po = { entries: [], trailer: [] }, shown, language } = file
  const merged = mergePo(po, messages, {
    language,
    formCount: pluralRuleOf(po, shown, language)?.count ?? 2,
    keeps: (key) => purlins.has(key) || key.startsWith(MODULE_CONTEXT),
    suggest: (key) => model?.get(key)?.wordings,
  })
  // Other editors wrap lines in their own way, which is no reason to write the file.
  return printPo(merged) === printPo(po) ? undefined : printPo(declareUtf8(merged))
}

function mergedWritten(file: ReadCatalogue, added: readonly SourceMessage[]): string | undefined {
  if (added.length === 0) return undefined
  return file.format === 'json' ? addToJson(file, added) : addToIni(file, added)
}
