import { isPlainObject } from '../../core/objects.ts'
import { refuseUnknownOptions } from '../../core/options.ts'
import { tagNamed } from '../../i18n/tags.ts'
import { type Kind, Refusal, refuse } from '../kind.ts'
import { acceptText, longTextKind, type TextOptions, textKind } from './text.ts'

/** A text in several languages, by their tags: `{ en: 'Lamp', de: 'Lampe' }`. */
export type Translated = Readonly<Record<string, string>>

/** The limits apply to each text. */
export interface TranslatedOptions extends Omit<TextOptions, 'order'> {
  /** Any number of lines, as in `longText`. */
  readonly long?: boolean
}

const MOST_LANGUAGES = 200

/** Empty texts are left out, and the tags are sorted, so that a value has one spelling. */
function accept(value: unknown): Translated | Refusal {
  if (!isPlainObject(value) || Object.keys(value).length > MOST_LANGUAGES) return notByLanguage()
  const texts = new Map<string, string>()
  for (const [written, given] of Object.entries(value)) {
    const tag = tagNamed(written)
    if (!tag || texts.has(tag)) return notByLanguage()
    const text = acceptText(given ?? '')
    if (text instanceof Refusal) return text
    texts.set(tag, text)
  }
  return Object.fromEntries([...texts].filter(([, text]) => text.trim() !== '').sort(([a], [b]) => (a < b ? -1 : 1)))
}

function notByLanguage(): Refusal {
  return refuse('Enter one text for each language.')
}

export function translatedKind(options: TranslatedOptions): Kind<Translated> {
  refuseUnknownOptions('field.translated()', options, ['min', 'max', 'pattern', 'long'])
  const { long = false, ...limits } = options
  const each = long ? longTextKind(limits) : textKind(limits)
  return {
    name: 'translated',
    column: { type: 'json' },
    limits: { ...each.limits, long, each },
    accept,
    limit: (value) =>
      Object.values(value)
        .map((text) => each.limit(text))
        .find(Boolean),
    parse(text) {
      try {
        return accept(JSON.parse(text))
      } catch {
        return notByLanguage()
      }
    },
    format: (value) => JSON.stringify(value),
  }
}
