import { PurlinError } from '../../core/errors.ts'
import { suggest } from '../../core/suggest.ts'
import type { Column } from '../../model/schema/column.ts'
import type { Literal } from '../../sql/ddl.ts'
import type { Prompts } from '../decisions.ts'
import { typeOf } from '../layout.ts'
import { storedLiteral } from '../model-layout.ts'
import { fitted, orRefuse } from '../values.ts'

/** The answers to what `make` may ask. Tables and columns go by their names in the database. */
export interface MakeAnswers {
  /** New names by old ones: `{ ticket: 'issue', 'contact.phone': 'mobile' }`. A column's table has its new name. */
  readonly rename?: Readonly<Record<string, string>> | undefined
  /** Tables and columns that are gone rather than renamed. */
  readonly drop?: readonly string[] | undefined
  /** Values for the existing rows in required columns, as text, by `table.column`. */
  readonly fill?: Readonly<Record<string, string>> | undefined
  readonly prompts?: Prompts | undefined
}

/** Settles what the models do not say, from the answers given or by asking. */
export class Questions {
  readonly #answers: MakeAnswers
  readonly #asked = { rename: new Set<string>(), fill: new Set<string>() }

  constructor(answers: MakeAnswers) {
    this.#answers = answers
  }

  /** The new name of a table or `table.column` that is gone, or nothing if it was dropped. */
  async successor(place: string, candidates: readonly string[]): Promise<string | undefined> {
    const { rename = {}, drop, prompts } = this.#answers
    this.#asked.rename.add(place)
    if (Object.hasOwn(rename, place)) {
      const given = rename[place] as string
      if (candidates.includes(given)) return given
      const problem = `${place} cannot have been renamed to "${given}", which is not new in the models.`
      throw new PurlinError('invalid_option', problem, { fix: suggest(given, candidates) })
    }
    if (candidates.length === 0 || drop?.includes(place)) return undefined
    if (!prompts) {
      throw new PurlinError(
        'rename_or_drop',
        `${place} is gone and ${candidates.join(', ')} ${candidates.length > 1 ? 'are' : 'is'} new, which may be a rename.`,
        {
          fix: `Declare it with renamedFrom, or run again with --rename ${place}=${candidates[0]} or with --drop ${place}`,
        },
      )
    }
    for (const candidate of candidates) {
      if (await prompts.confirm(`Was ${place} renamed to ${candidate}?`)) return candidate
    }
    return undefined
  }

  /** The value for existing rows in a required column, or nothing if that is left until the migration runs. */
  async fill(table: string, column: Column): Promise<Literal | undefined> {
    const { fill, prompts } = this.#answers
    const place = `${table}.${column.sqlName}`
    this.#asked.fill.add(place)
    const question = `${place} is required. Value (${typeOf(column.type)}) for the rows that lack one, or nothing to decide later:`
    const text = fill?.[place] ?? ((await prompts?.ask(question)) || undefined)
    return text === undefined
      ? undefined
      : storedLiteral(column, orRefuse(fitted(column.kind.parse(text), column.kind), place))
  }

  /** An answer that fits no question is a slip, and the migration would not do what was meant. */
  refuseUnused(): void {
    const { rename = {}, drop = [], fill = {} } = this.#answers
    const given = [
      ...[...Object.keys(rename), ...drop].map((place) => ({
        place,
        asked: this.#asked.rename,
        what: 'is not gone from the models',
      })),
      ...Object.keys(fill).map((place) => ({ place, asked: this.#asked.fill, what: 'needs no value' })),
    ]
    const unused = given.find(({ place, asked }) => !asked.has(place))
    if (unused)
      throw new PurlinError('invalid_option', `${unused.place} ${unused.what}.`, {
        fix: suggest(unused.place, unused.asked),
      })
  }
}
