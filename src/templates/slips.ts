import type { Logger } from '../core/logger.ts'
import { nearestName, suggest } from '../core/suggest.ts'
import { placeName } from '../core/text-file.ts'
import type { Source } from './syntax/source.ts'

/**
 * Warns in development of names that look misspelt. They cannot be errors: only a request shows which names a template
 * gets, and it may do without any of them.
 */
export class Slips {
  /** Those of all the templates. */
  readonly placeholders = new Set<string>()
  readonly #logger: Logger
  readonly #said = new Set<string>()

  constructor(logger: Logger) {
    this.#logger = logger
  }

  /** For a name that has no value. `known` are those that could stand in its place. */
  checkName(name: string, known: readonly string[], source: Source, at: number): void {
    const meant = known.includes(name) ? undefined : nearestName(name, known)
    if (meant) this.#warn(`${placeName(source.placeOf(at))}: There is no "${name}" here. Did you mean "${meant}"?`)
  }

  checkPlaceholder(name: string, { file }: Source): void {
    if (this.placeholders.has(name)) return
    const fix = suggest(name, this.placeholders) ?? `Add <p:placeholder name="${name}" />.`
    this.#warn(`${file}: Its controller sets the placeholder "${name}", which no template has. ${fix}`)
  }

  #warn(text: string): void {
    if (!this.#said.has(text)) this.#logger.warn({ category: 'templates' }, text)
    this.#said.add(text)
  }
}
