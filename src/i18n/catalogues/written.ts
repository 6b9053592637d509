import { PurlinError } from '../../core/errors.ts'
import { parseIni } from '../../core/ini.ts'
import { type JsonNode, parseJson } from '../../core/json-file.ts'
import { isPlainObject } from '../../core/objects.ts'
import { at, fileError, type Place } from '../../core/text-file.ts'
import { boundedMemo } from '../memo.ts'
import { type Catalogue, keyOf, plainTranslation, type Translation, type WrittenCatalogue } from './catalogue.ts'

const CATEGORIES = ['zero', 'one', 'two', 'few', 'many', 'other']
const INI_FORM = new RegExp(`^(.+)\\[(${CATEGORIES.join('|')})\\]$`, 's')
const pluralRules = boundedMemo<Intl.PluralRules>(200)

export function rulesOf(language: string): Intl.PluralRules {
  return pluralRules(language, () => new Intl.PluralRules(language))
}

export function pluralCategories(language: string): string[] {
  const used: string[] = rulesOf(language).resolvedOptions().pluralCategories
  return CATEGORIES.filter((category) => used.includes(category))
}

export function areForms(value: unknown): value is Record<string, string> {
  return (
    isPlainObject(value) &&
    Object.entries(value).every(([category, form]) => CATEGORIES.includes(category) && typeof form === 'string')
  )
}

export function translationOf(text: string, value: unknown, language: string): Translation {
  if (typeof value === 'string' || value === null) {
    return plainTranslation(value ?? '', () => pluralCategories(language).length > 1)
  }
  if (!areForms(value)) {
    throw new PurlinError('invalid_catalogue', `The translation of "${text}" is neither a text nor plural forms.`, {
      fix: `Give a text, or texts under these names: ${pluralCategories(language).join(', ')}.`,
    })
  }
  return {
    wordings: Object.values(value).filter(Boolean),
    isCounted: true,
    wordingFor: (n = 1) => value[rulesOf(language).select(n)] ?? value.other,
  }
}

function isContext(key: string, value: unknown): value is Record<string, unknown> {
  return key.startsWith('@') && isPlainObject(value)
}

/** A catalogue that is written in code. */
export function objectCatalogue(written: WrittenCatalogue, language: string): Catalogue {
  const entries = Object.entries(written).flatMap(([key, value]): [string, unknown, string?][] =>
    isContext(key, value) ? Object.entries(value).map((inner) => [...inner, key.slice(1)]) : [[key, value]],
  )
  return new Map(entries.map(([text, value, context]) => [keyOf(text, context), translationOf(text, value, language)]))
}

export function jsonCatalogue(text: string, file: string, language: string): Catalogue {
  const root = parseJson(text, file)
  if (root && !root.entries) throw fileError(root, 'This is not a catalogue.', 'Write it like { "Save": "Speichern" }.')
  const catalogue = new Map<string, Translation>()
  function add(entries: JsonNode['entries'] = new Map(), context?: string): void {
    for (const [key, node] of entries) {
      if (context === undefined && isContext(key, node.value)) {
        add(node.entries, key.slice(1))
      } else {
        const translation = at(node, () => translationOf(key, node.value, language))
        catalogue.set(keyOf(key, context), translation)
      }
    }
  }
  add(root?.entries)
  return catalogue
}

/** A heading such as `[@month]` starts a context. Any other only tidies the file. */
export function iniCatalogue(text: string, file: string, language: string): Catalogue {
  const found = new Map<string, Place & { value: string | Record<string, string> }>()
  for (const { name, entries } of parseIni(text, file)) {
    for (const entry of entries) {
      if (entry.hasComment) {
        const fix = 'Put the translation in double quotes.'
        throw fileError(entry, 'A ; or # after a space starts a comment, which would cut this translation short.', fix)
      }
      const [, source = entry.key, category] = INI_FORM.exec(entry.key) ?? []
      const key = keyOf(source, name.startsWith('@') ? name.slice(1) : undefined)
      const earlier = found.get(key)
      const forms = earlier?.value ?? {}
      if (earlier && (!category || typeof forms === 'string' || category in forms)) {
        throw fileError(entry, `"${source}" is on line ${earlier.line} already.`, 'Remove one.')
      }
      found.set(key, { ...entry, value: category ? { ...(forms as object), [category]: entry.value } : entry.value })
    }
  }
  return new Map([...found].map(([key, { value }]) => [key, translationOf(key, value, language)]))
}
