import { existsSync } from 'node:fs'
import { relative } from 'node:path'
import { PurlinError } from '../core/errors.ts'
import { BUILT_IN_LOCALES } from '../i18n/built-in.ts'
import { catalogueFiles, readCatalogue } from '../i18n/catalogues/files.ts'
import { objectCatalogue } from '../i18n/catalogues/written.ts'
import { Languages } from '../i18n/languages.ts'
import type { TaggedCatalogue } from '../i18n/phrasebook.ts'
import { requireTag, widening } from '../i18n/tags.ts'
import type { App } from './app.ts'
import type { Parts } from './module.ts'
import { folderPath } from './option-values.ts'

interface Source {
  readonly language: string
  read(): TaggedCatalogue
}

/** Only the app says which languages are offered, and only their catalogues are read. */
export function loadLanguages({ options, modules, root }: App): Languages {
  const own = sourcesOf(options, root, 'app/locales')
  const named = options.languages ?? own.map(({ language }) => language)
  const tags = [options.locale ?? options.languages?.[0] ?? 'en', ...named].map(requireTag)
  const fromApp = readNeeded(own, tags)
  return new Languages(tags, {
    own: fromApp,
    given: [...fromApp, ...modules.flatMap((module) => readNeeded(sourcesOf(module, root), tags))],
    builtIn: readNeeded(filesIn(BUILT_IN_LOCALES, root), tags),
  })
}

/** The modules' and Purlin's catalogues in every language, since any of them may be the only one to name a message. */
export function borrowedCatalogues({ modules, root, logger }: App): TaggedCatalogue[] {
  const sources = [...modules.flatMap((module) => sourcesOf(module, root)), ...filesIn(BUILT_IN_LOCALES, root)]
  return sources.flatMap((source) => {
    try {
      return source.read()
    } catch (err) {
      logger.warn({ err }, 'A catalogue of a language that is not offered could not be read.')
      return []
    }
  })
}

function readNeeded(sources: readonly Source[], tags: readonly string[]): TaggedCatalogue[] {
  const needed = new Set(tags.flatMap(widening))
  return sources.filter(({ language }) => needed.has(language)).map((source) => source.read())
}

function sourcesOf({ translations = {}, locales }: Parts, root: string, usualFolder?: string): Source[] {
  const written = Object.entries(translations).map(([tag, texts]) => {
    const language = requireTag(tag)
    return { language, read: () => ({ language, catalogue: objectCatalogue(texts, language) }) }
  })
  const named = locales ?? usualFolder
  if (named === undefined) return written
  const folder = folderPath(named, root)
  if (locales === undefined || existsSync(folder)) return [...written, ...filesIn(folder, root)]
  throw new PurlinError('invalid_setting', `The locales folder ${folder} does not exist.`, {
    fix: 'Correct the locales option, or leave it out.',
  })
}

function filesIn(folder: string, root: string): Source[] {
  return catalogueFiles(folder, relative(root, folder)).map((file) => ({ ...file, read: () => readCatalogue(file) }))
}
