import { LRUCache } from 'lru-cache'
import { message } from '../core/message.ts'
import { chunks } from '../core/objects.ts'
import { Refusal } from '../fields/kind.ts'
import type { FieldInfo, ModelInfo } from '../model/reflect/model-info.ts'
import type { AnyRow } from '../model/row-types.ts'
import { Doubt } from './cells/doubt.ts'
import { quoted } from './report.ts'

const NAMES_PER_QUERY = 250
const ROWS_PER_QUERY = 2000

const isTranslated = ({ field }: FieldInfo): boolean => field.kind.name === 'translated'

/** The value that a name would be in a field, if it can be one. `007` and `+7` are not the number 7. */
function valueIn(info: FieldInfo, name: string): unknown {
  const { kind } = info.field
  const value = (isTranslated(info) ? kind.limits.each : kind)?.parse(name)
  const isRespelt = ['integer', 'bigint'].includes(kind.name) && String(value) !== name
  return value instanceof Refusal || isRespelt ? undefined : value
}

/** Finds the rows of a related model by what a column calls them, among those that the visitor can read. */
export class References {
  readonly #info: ModelInfo
  readonly #key: FieldInfo
  readonly #via: readonly FieldInfo[]
  readonly #label: string
  readonly #known: LRUCache<string, { readonly key: unknown }> | undefined

  /** What is found is remembered, unless the import itself may change it. */
  constructor(info: ModelInfo, via: readonly FieldInfo[], label: string, isChanging: boolean) {
    this.#info = info
    this.#key = info.field(info.key[0] as string)
    this.#via = via
    this.#label = label
    const sizeCalculation = (_: unknown, name: string): number => name.length + 100
    this.#known = isChanging
      ? undefined
      : new LRUCache<string, { readonly key: unknown }>({ maxSize: 2_000_000, sizeCalculation })
  }

  /** For each name, the key of its row or a refusal. */
  async find(names: readonly string[]): Promise<Map<string, unknown>> {
    const keys = new Map(names.map((name) => [name, this.#known?.get(name)?.key]))
    const wanted = [...keys].flatMap(([name, key]) => (key === undefined ? name : []))
    for (const some of chunks(wanted, NAMES_PER_QUERY)) await this.#load(some, keys)
    return keys
  }

  async #load(names: readonly string[], keys: Map<string, unknown>): Promise<void> {
    const tests = this.#via.flatMap((one): object[] => {
      const values = names.map((name) => valueIn(one, name)).filter((value) => value !== undefined)
      if (isTranslated(one)) return values.map((text) => ({ [one.name]: { startsWith: text, endsWith: text } }))
      return values.length > 0 ? [{ [one.name]: { in: values } }] : []
    })
    const query = this.#info.rows.select(this.#key.name, ...this.#via.map(({ name }) => name))
    const rows = tests.length > 0 ? await query.where({ OR: tests }).limit(ROWS_PER_QUERY).all() : []
    // A name that very many rows share must not crowd out the others.
    if (rows.length === ROWS_PER_QUERY && names.length > 1) {
      for (const half of chunks(names, Math.ceil(names.length / 2))) await this.#load(half, keys)
      return
    }
    const indexes = this.#via.map((one) => this.#index(one, rows))
    for (const name of names) {
      const key = this.#choose(name, [...new Set(indexes.flatMap((rowsNamed) => rowsNamed(name)))])
      keys.set(name, key)
      if (!(key instanceof Refusal)) this.#known?.set(name, { key })
    }
  }

  #index(one: FieldInfo, rows: readonly AnyRow[]): (name: string) => AnyRow[] {
    const format = isTranslated(one) ? String : one.field.kind.format
    const index = new Map<string, AnyRow[]>()
    for (const row of rows) {
      const stored = row[one.name] ?? null
      const values = stored === null ? [] : isTranslated(one) ? Object.values(stored) : [stored]
      for (const text of values.map((value) => format(value))) index.get(text)?.push(row) ?? index.set(text, [row])
    }
    return (name) => {
      const value = valueIn(one, name)
      return (value === undefined ? undefined : index.get(format(value))) ?? []
    }
  }

  #choose(name: string, rows: readonly AnyRow[]): unknown {
    const candidates = rows.map((row) => row[this.#key.name])
    if (candidates.length === 1) return candidates[0]
    const values = { label: this.#label, name: quoted(name) }
    if (candidates.length > 1)
      return new Doubt(message('"{name}" fits several rows of {label}. Use a field that tells them apart.', values), {
        candidates,
      })
    // A row may go on pointing at one that the visitor cannot see.
    const asKey = this.#via.length === 1 && this.#via[0] !== this.#key ? [] : [valueIn(this.#key, name)]
    return new Doubt(message('"{name}" is not among the rows of {label}.', values), { candidates: asKey })
  }
}
