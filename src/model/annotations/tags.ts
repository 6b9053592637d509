import { refuseUnknownOptions } from '../../core/options.ts'
import type { SpecialFilter } from '../query/condition.ts'
import { invalidWrite } from '../write/input.ts'
import { annotated } from './filter.ts'
import { StoredTag } from './models.ts'
import type { Subject } from './subject.ts'

export interface TagOptions {
  /** A language tag such as `de` or `pt-BR`. Without it, the tags that belong to no language. */
  readonly language?: string | undefined
}

function languageOf(options: TagOptions): string {
  refuseUnknownOptions('A tag', options, ['language'])
  const { language } = options
  try {
    return language ? new Intl.Locale(language.replaceAll('_', '-')).baseName : ''
  } catch {
    throw invalidWrite(`"${String(language).slice(0, 40)}" is not a language tag.`, 'Write it like "de" or "pt-BR".')
  }
}

function tidy(name: string): string {
  if (typeof name !== 'string') throw invalidWrite(`A tag must be text, but this is ${String(name)}.`)
  return name.normalize().replace(/\s+/g, ' ').trim()
}

function tidyAll(names: string | readonly string[]): string[] {
  return [...new Set([names].flat().map(tidy))].filter(Boolean)
}

/** One row's tags, in each language apart. Made by `db.tags()`. */
export class Tags {
  readonly #subject: Subject

  /** @internal */
  constructor(subject: Subject) {
    this.#subject = subject
  }

  /** The tags of one language, sorted. */
  async list(options: TagOptions = {}): Promise<string[]> {
    return (await this.byLanguage())[languageOf(options)] ?? []
  }

  /** All the tags. Those of no language are under `''`. */
  async byLanguage(): Promise<Record<string, string[]>> {
    const groups: Record<string, string[]> = {}
    const stored = await this.#subject
      .store(StoredTag)
      .where(await this.#subject.readable())
      .all()
    for (const { language, name } of stored) groups[language] = [...(groups[language] ?? []), name]
    return groups
  }

  add(names: string | readonly string[], options: TagOptions = {}): Promise<void> {
    return this.#write(options, (present) => [...present, ...tidyAll(names)])
  }

  remove(names: string | readonly string[], options: TagOptions = {}): Promise<void> {
    const unwanted = tidyAll(names)
    return this.#write(options, (present) => present.filter((name) => !unwanted.includes(name)))
  }

  /** Replaces the tags of one language. */
  set(names: readonly string[], options: TagOptions = {}): Promise<void> {
    return this.#write(options, () => tidyAll(names))
  }

  #write(options: TagOptions, change: (present: string[]) => string[]): Promise<void> {
    return this.#subject.change(async (row) => {
      const place = { ...row, language: languageOf(options) }
      const tags = this.#subject.store(StoredTag).where(place)
      const present = (await tags.all()).map(({ name }) => name)
      const wanted = [...new Set(change(present))]
      await tags.where({ name: { notIn: wanted } }).deleteMany()
      await tags.createMany(wanted.filter((name) => !present.includes(name)).map((name) => ({ ...place, name })))
    })
  }
}

/**
 * A filter for the rows with this tag, in any language unless one is given.
 *
 * @example db(Article).where(tagged('release'))
 */
export function tagged(name: string, options: TagOptions = {}): SpecialFilter {
  const language = languageOf(options)
  return annotated(StoredTag, { name: tidy(name), ...(options.language !== undefined && { language }) })
}
