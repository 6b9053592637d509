import { suggest } from '../../core/suggest.ts'
import { at, fileError, type Place } from '../../core/text-file.ts'

export interface Setting extends Place {
  readonly key: string
  readonly value: string
}

export const ATTRIBUTES = ['placeholder', 'autocomplete', 'autofocus', 'class', 'rows', 'readonly', 'inputmode']
const YES = /^(?:yes|true|on|1|required)$/i
const NO = /^(?:no|false|off|0)$/i

/** The form, a section, a field or a button, whatever the format of its file. Keys count without their letter case. */
export class Part {
  readonly name: string
  readonly place: Place
  /** The fields of a section or a group. */
  readonly fields: Part[] = []
  readonly #settings: Setting[] = []

  constructor(name: string, { file, line, column }: Place) {
    this.name = name
    this.place = { file, line, column }
  }

  add(key: string, value: string, { file, line, column }: Place): void {
    const spelt = key.replace(/^[^.]+/, (word) => word.toLowerCase())
    const first = this.#settings.find((setting) => setting.key === spelt)
    if (first) throw fileError({ file, line, column }, `"${key}" is on line ${first.line} already.`, 'Remove one.')
    this.#settings.push({ file, line, column, key: spelt, value })
  }

  /** `attributes.` stands for all the keys that start so. */
  allow(keys: readonly string[], fix?: string): void {
    const known = keys.map((key) => key.toLowerCase())
    const stray = this.#settings.find(({ key }) => !known.includes(key.replace(/\..*/s, '.')))
    if (!stray) return
    const isAttribute = keys.includes('attributes.') && ATTRIBUTES.includes(stray.key)
    const instead = isAttribute ? `Write attributes.${stray.key}.` : (fix ?? suggest(stray.key, keys))
    throw fileError(stray, `"${this.name}" cannot have "${stray.key}".`, instead)
  }

  /** What `read` makes of a setting, with its line in any error. Nothing if it is missing or empty. */
  get<T = string>(key: string, read: (text: string, place: Place) => T = (text) => text as T): T | undefined {
    const setting = this.#settings.find((one) => one.key === key.toLowerCase())
    return setting?.value ? at(setting, () => read(setting.value, setting)) : undefined
  }

  flag(key: string): boolean | undefined {
    return this.get(key, (text, place) => {
      if (YES.test(text) || NO.test(text)) return YES.test(text)
      throw fileError(place, `"${key}" cannot be "${text}".`, 'Write yes or no.')
    })
  }

  count(key: string): number | undefined {
    return this.get(key, (text, place) => {
      if (/^\d{1,15}$/.test(text)) return Number(text)
      throw fileError(place, `"${key}" cannot be "${text}".`, 'Write a whole number, in digits alone.')
    })
  }

  list(key: string): string[] | undefined {
    return this.get(key, (text) => text.split(',').flatMap((item) => item.trim() || []))
  }

  /** The settings whose keys start with `prefix` and a dot, under the rest of their keys. */
  under(prefix: string): Setting[] {
    const found = this.#settings.filter(({ key }) => key.startsWith(`${prefix}.`))
    return found.map((setting) => ({ ...setting, key: setting.key.slice(prefix.length + 1) }))
  }
}

/** What a form file says. `form.fields` has every field in order, also those of the sections. */
export interface Outline {
  readonly form: Part
  readonly sections: Part[]
  readonly buttons: Part[]
}

export function emptyOutline(file: string): Outline {
  return { form: new Part('form', { file, line: 1 }), sections: [], buttons: [] }
}
