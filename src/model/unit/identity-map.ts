import { isDeepStrictEqual } from 'node:util'
import { keyText, type Tuple } from '../query/keys.ts'
import type { AnyRow } from '../row-types.ts'
import type { Relation } from '../schema/relation.ts'
import type { Table } from '../schema/table.ts'
import { invalidWrite } from '../write/input.ts'

/** What a unit of work knows about one of its objects. */
export interface Entry {
  readonly table: Table
  readonly row: AnyRow
  /** Undefined until it has been inserted. */
  key: Tuple | undefined
  /** Its values, and the members of its loaded relations, as the database has them. */
  readonly stored: AnyRow
  readonly members: Map<Relation, readonly AnyRow[]>
  removed: boolean
}

function copyOf(value: unknown): unknown {
  if (value instanceof Uint8Array) return new Uint8Array(value)
  return typeof value === 'object' && value !== null ? structuredClone(value) : value
}

/** A relation's rows as a list, whether it holds one or many. */
export function membersOf(row: AnyRow, { name }: Relation): AnyRow[] {
  return [(row[name] ?? []) as AnyRow | AnyRow[]].flat()
}

export function isRelationEdited({ row, members }: Entry, relation: Relation): boolean {
  const before = members.get(relation)
  if (!before) return row[relation.name] !== undefined
  const now = membersOf(row, relation)
  return now.length !== before.length || now.some((member, at) => member !== before[at])
}

/** The values that differ from the stored ones. Computed values are not the row's to change. */
export function editsOf({ table, row, stored }: Entry): AnyRow {
  const edited = table.stored.filter(
    ({ name }) => row[name] !== undefined && !isDeepStrictEqual(row[name], stored[name]),
  )
  return Object.fromEntries(edited.map(({ name }) => [name, row[name]]))
}

/** The properties that are neither the model's nor were added by a query or a hook. */
export function strayNames({ table, row, stored }: Entry): string[] {
  return Object.keys(row).filter(
    (name) => !Object.hasOwn(stored, name) && !table.find(name) && !table.relations.has(name),
  )
}

/** One object for each row, and what each looked like when it was loaded. */
export class IdentityMap {
  readonly #byObject = new Map<object, Entry>()
  readonly #byKey = new Map<string, Entry>()
  readonly #equip: (entry: Entry) => void

  constructor(equip: (entry: Entry) => void) {
    this.#equip = equip
  }

  get entries(): Entry[] {
    return [...this.#byObject.values()]
  }

  entryOf(row: unknown): Entry {
    const entry = this.#byObject.get(row as object)
    if (entry) return entry
    throw invalidWrite(
      'This object does not belong to the unit of work.',
      'Load it with unit(Model), or make it with unit.add(Model, values).',
    )
  }

  find(table: Table, key: Tuple): Entry | undefined {
    return key.some((part) => part === null || part === undefined)
      ? undefined
      : this.#byKey.get(`${table.name} ${keyText(table.key, key)}`)
  }

  add(table: Table, row: AnyRow): Entry {
    const entry: Entry = { table, row, key: undefined, stored: {}, members: new Map(), removed: false }
    this.#byObject.set(row, entry)
    this.#equip(entry)
    return entry
  }

  /** Gives the one object for a row that was just read. An edited one keeps its values, and the version they rest on. */
  adopt(table: Table, key: Tuple, fresh: AnyRow): AnyRow {
    const known = this.find(table, key)
    const isEdited = known && (known.removed || Object.keys(editsOf(known)).length > 0)
    const entry = known ?? this.add(table, fresh)
    this.store(
      entry,
      key,
      isEdited ? Object.fromEntries(Object.entries(fresh).filter(([name]) => !(name in entry.row))) : fresh,
    )
    return entry.row
  }

  /** Takes these values as the row's, both in the object and in the database. */
  store(entry: Entry, key: Tuple, values: AnyRow): void {
    entry.key = key
    this.#byKey.set(`${entry.table.name} ${keyText(entry.table.key, key)}`, entry)
    for (const [name, value] of Object.entries(values)) {
      entry.row[name] = value
      entry.stored[name] = copyOf(value)
    }
  }

  /** Puts a loaded relation into its row, unless that would undo an edit. */
  attach(row: AnyRow, relation: Relation, value: AnyRow | AnyRow[] | null): void {
    const entry = this.entryOf(row)
    if (isRelationEdited(entry, relation)) return
    const present = row[relation.name]
    // Whoever holds the list should go on seeing the relation through it.
    if (Array.isArray(present) && Array.isArray(value)) refill(present, value)
    else row[relation.name] = value
    entry.members.set(relation, membersOf(row, relation))
  }

  forget(entry: Entry): void {
    this.#byObject.delete(entry.row)
    if (entry.key) this.#byKey.delete(`${entry.table.name} ${keyText(entry.table.key, entry.key)}`)
  }

  /** Makes an object as it was loaded, or last written. */
  restore(entry: Entry): void {
    const { table, row, stored, members } = entry
    entry.removed = false
    for (const name of strayNames(entry)) delete row[name]
    for (const { name } of table.columns) {
      if (name in stored) row[name] = copyOf(stored[name])
      else delete row[name]
    }
    for (const relation of table.relations.values()) {
      const before = members.get(relation)
      if (before) setMembers(row, relation, before)
      else delete row[relation.name]
    }
  }
}

function refill(list: AnyRow[], rows: readonly AnyRow[]): AnyRow[] {
  list.length = 0
  for (const row of rows) list.push(row)
  return list
}

export function setMembers(row: AnyRow, { name, sort }: Relation, members: readonly AnyRow[]): void {
  if (sort === 'ref' || sort === 'one') row[name] = members[0] ?? null
  else row[name] = refill(Array.isArray(row[name]) ? row[name] : [], members)
}
