import { Invalid } from '../../core/errors.ts'
import { Refusal } from '../../fields/kind.ts'
import { type Json, jsonKind } from '../../fields/kinds/json.ts'
import type { SpecialFilter } from '../query/condition.ts'
import { annotated } from './filter.ts'
import { StoredProperty } from './models.ts'
import type { Subject } from './subject.ts'

const JSON_KIND = jsonKind({})

/** One row's key-value properties, for what too few rows have to deserve a column. Made by `db.properties()`. */
export class Properties {
  readonly #subject: Subject

  /** @internal */
  constructor(subject: Subject) {
    this.#subject = subject
  }

  async all(): Promise<Record<string, Json>> {
    const stored = await this.#subject
      .store(StoredProperty)
      .where(await this.#subject.readable())
      .all()
    return Object.fromEntries(stored.map(({ name, value }) => [name, JSON.parse(value)]))
  }

  async get(name: string): Promise<Json | undefined> {
    const stored = await this.#subject.store(StoredProperty).find({ ...(await this.#subject.readable()), name })
    return stored && JSON.parse(stored.value)
  }

  /** Sets these, and leaves the others as they are. `null` removes one. */
  set(values: Readonly<Record<string, Json>>): Promise<void> {
    return this.#subject.change(async (row) => {
      const given = Object.entries(values).filter(([, value]) => value !== undefined)
      const added = given.flatMap(([name, value]) => {
        const accepted = JSON_KIND.accept(value)
        if (accepted instanceof Refusal) throw new Invalid([{ field: name, message: accepted.message }], 'The property')
        return value === null ? [] : { ...row, name, value: JSON.stringify(value) }
      })
      const properties = this.#subject.store(StoredProperty)
      await properties.where({ ...row, name: { in: given.map(([name]) => name) } }).deleteMany()
      await properties.createMany(added)
    })
  }
}

/**
 * A filter for the rows that have this property and, if one is given, this value.
 *
 * @example db(Product).where(hasProperty('voltage', 230))
 */
export function hasProperty(name: string, value?: string | number | boolean): SpecialFilter {
  return annotated(StoredProperty, { name, ...(value !== undefined && { value: JSON.stringify(value) }) })
}
