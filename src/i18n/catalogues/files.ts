import { readdirSync, statSync } from 'node:fs'
import { extname, join } from 'node:path'
import { decodeText, encodingIsGuessed } from '../../core/decode-text.ts'
import { PurlinError } from '../../core/errors.ts'
import { at, decodeFile, fileError, lineAt, readSmallFile } from '../../core/text-file.ts'
import { baseLanguage, isKnownLanguage, tagNamed } from '../tags.ts'
import type { Catalogue } from './catalogue.ts'
import { declaredCharset, poCatalogue } from './po.ts'
import { type PoFile, parsePo } from './po-syntax.ts'
import { iniCatalogue, jsonCatalogue } from './written.ts'

const FORMATS = ['po', 'json', 'ini'] as const

/** The languages that Windows-1252 can spell. */
const WESTERN = 'af br ca da de en es et eu fi fil fo fr fy ga gd gl id is it lb ms nb nl nn no oc pt sq sv sw'.split(
  ' ',
)

export interface CatalogueFile {
  readonly path: string
  /** What messages call it. */
  readonly shown: string
  readonly language: string
  readonly format: (typeof FORMATS)[number]
}

export interface ReadCatalogue extends CatalogueFile {
  readonly text: string
  readonly catalogue: Catalogue
  readonly po?: PoFile
}

/** `de.po`, `pt_BR.json`, and any catalogue below `de/`. `.po` files come first, then JSON, then INI. */
export function catalogueFiles(folder: string, shownFolder = folder): CatalogueFile[] {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return []
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .map((name) => name.replaceAll('\\', '/'))
    .filter((name) => !/(?:^|\/)(?:\.|desktop\.ini$)/i.test(name))
    .sort()
  return FORMATS.flatMap((format) =>
    names
      .filter((name) => extname(name).toLowerCase() === `.${format}`)
      .map((name) => {
        const shown = `${shownFolder}/${name}`
        const language = tagNamed(name.replace(/\/.*|\.\w+$/, ''))
        if (language && isKnownLanguage(language)) return { path: join(folder, name), shown, language, format }
        throw new PurlinError('invalid_file', `${shown} is not named after a language.`, {
          fix: `Name it like de.${format} or pt-BR.${format}, or put it in a folder with such a name.`,
        })
      }),
  )
}

export function readCatalogue(file: CatalogueFile): ReadCatalogue {
  return parseCatalogue(file, readSmallFile(file.path, file.shown))
}

export function parseCatalogue(file: CatalogueFile, bytes: Uint8Array): ReadCatalogue {
  const { shown, language, format } = file
  const { text, charset } = decodeCatalogue(file, bytes)
  if (format === 'po') {
    const po = parsePo(text, shown, charset)
    return { ...file, text, po, catalogue: poCatalogue(po, shown, language) }
  }
  return { ...file, text, catalogue: (format === 'json' ? jsonCatalogue : iniCatalogue)(text, shown, language) }
}

function decodeCatalogue({ shown, language, format }: CatalogueFile, bytes: Uint8Array) {
  const rough = decodeText(bytes)
  const declared = format === 'po' ? declaredCharset(rough) : undefined
  const charset = declared?.name
  const text = at({ file: shown, line: lineAt(rough, declared?.offset ?? 0) }, () => decodeFile(bytes, shown, charset))
  if (encodingIsGuessed(bytes, charset) && !WESTERN.includes(baseLanguage(language))) {
    const unicode = new TextDecoder().decode(bytes)
    const place = { file: shown, line: lineAt(unicode, unicode.indexOf('\uFFFD')) }
    const fix = `Save the file as UTF-8${format === 'po' ? ', or declare its charset in the header' : ''}.`
    throw fileError(place, 'This is not UTF-8, and its code page cannot be told.', fix)
  }
  return { text, charset }
}
