import { isDeepStrictEqual } from 'node:util'
import { wallClock } from '../core/time-zone.ts'
import { Refusal } from '../fields/kind.ts'
import type { Translated } from '../fields/kinds/translated.ts'
import type { ModelInfo } from '../model/reflect/model-info.ts'
import type { AnyRow } from '../model/row-types.ts'
import { type Cell, isEmpty, textOf } from '../tabular/sheet.ts'
import { Doubt } from './cells/doubt.ts'
import {
  type CellReader,
  cellReader,
  errorIn,
  itemsOf,
  OneLanguage,
  type Spelling,
  shownText,
  translationReader,
} from './cells/values.ts'
import type { Mapped } from './mapping.ts'
import type { Reader } from './reader.ts'
import { References } from './references.ts'
import { quoted } from './report.ts'
import type { Target } from './targets.ts'

/** One column of a file, which turns its cells into a field's values. */
export class Column {
  readonly index: number
  readonly target: Target
  readonly isList: boolean
  /** Whether it looks up rows of the model that is being imported. */
  readonly looksBack: boolean
  readonly #reader: Reader
  readonly #read: CellReader
  readonly #references: References | undefined

  constructor({ index, target }: Mapped, info: ModelInfo, reader: Reader, spelling: Spelling) {
    const { field, relation, via = [], language } = target
    this.index = index
    this.target = target
    this.isList = relation?.sort === 'manyToMany'
    this.looksBack = via.length > 0 && relation?.target.model === info.model
    this.#reader = reader
    this.#read =
      field.kind.name === 'translated'
        ? translationReader(field, language, reader, spelling)
        : cellReader(field, reader, spelling)
    if (relation && via.length > 0)
      this.#references = new References(
        relation.target,
        via,
        reader.languages[0].t(relation.target.label),
        this.looksBack,
      )
  }

  /** A value or a refusal for each cell. Related rows are looked up for all of them together. */
  async read(cells: readonly Cell[]): Promise<unknown[]> {
    if (!this.#references && !this.isList) return cells.map(this.#read)
    const named = cells.map((cell) => this.#namesIn(cell))
    const keys = await this.#references?.find(named.flatMap((names) => (names instanceof Refusal ? [] : names)))
    return named.map((names) => {
      if (names instanceof Refusal) return names
      const found = names.map((name) => (keys ? keys.get(name) : this.#read(name)))
      return this.isList ? (found.find((key) => key instanceof Refusal) ?? [...new Set(found)]) : (found[0] ?? null)
    })
  }

  #namesIn(cell: Cell): string[] | Refusal {
    const text = typeof cell === 'object' && cell.is === 'error' ? errorIn(cell) : shownText(cell)
    if (text instanceof Refusal) return text
    return isEmpty(text) ? [] : this.isList ? itemsOf(text) : [text.trim()]
  }

  /** Whether a cell says what a row has already, even if reading it would not give quite that. */
  repeats(cell: Cell, value: unknown, row: AnyRow): boolean {
    const { property, relation, language, field } = this.target
    const stored = row[property]
    // A field that the visitor cannot read was exported empty.
    if (stored === undefined) return isEmpty(cell)
    if (value instanceof Doubt) return !this.isList && value.candidates.some((one) => isSame(one, stored))
    if (this.isList) {
      const keys = (stored as AnyRow[]).map((one) => one[relation?.target.key[0] as string])
      if (!Array.isArray(value)) return false
      return relation?.ordered ? isDeepStrictEqual(keys, value) : isDeepStrictEqual(new Set(keys), new Set(value))
    }
    if (value instanceof OneLanguage) {
      const texts = stored as Translated | null
      const text = language ? (texts?.[language] ?? null) : this.#reader.languages[0].t.pick(texts)
      return text === value.text || text === cell
    }
    // A list without items is exported as an empty cell, which an optional one reads as none.
    if (isEmpty(cell) && field.kind.name !== 'json' && isDeepStrictEqual(stored, [])) return true
    const isText = field.kind.column.type === 'text' && !this.#references
    return isSame(value, stored) || (isText && cell === stored)
  }

  /** A value as it was understood, for a preview. Numbers and dates are spelt in the one way that cannot be misread. */
  shown(cell: Cell, value: unknown): string {
    if (value instanceof Refusal || this.#references || this.isList) return quoted(textOf(cell))
    if (value instanceof OneLanguage) return quoted(value.text ?? '')
    if (value instanceof Date) return wallClock(value, this.#reader.timeZone).replace('T', ' ')
    if (value === null) return ''
    const { kind } = this.target.field
    const [{ t }] = this.#reader.languages
    if (kind.name === 'boolean') return value ? t('Yes') : t('No')
    const labels = kind.limits.choices?.filter((choice) => [value].flat().includes(choice.value))
    return quoted(labels ? labels.map(({ label }) => t(label)).join(', ') : kind.format(value))
  }
}

/** Spreadsheets drop the milliseconds of a time, which is no change to it. */
function isSame(value: unknown, stored: unknown): boolean {
  if (value instanceof Date && stored instanceof Date && value.getMilliseconds() === 0)
    return value.getTime() === stored.getTime() - stored.getMilliseconds()
  return isDeepStrictEqual(value, stored)
}
