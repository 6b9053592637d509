import { keyText, tupleOf } from '../query/keys.ts'
import type { ManyToMany, Ref, Relation } from '../schema/relation.ts'
import { invalidWrite } from '../write/input.ts'
import { type Entry, editsOf, type IdentityMap, isRelationEdited, membersOf, strayNames } from './identity-map.ts'

/** A misspelt property would otherwise be left out of the write without a word. */
function refuseStrays(entry: Entry): void {
  const { table } = entry
  const [name] = strayNames(entry)
  if (name !== undefined)
    throw table.unknownField(name, [...table.stored.map((column) => column.name), ...table.relations.keys()])
}

/** What the edits to a unit's relations come to, row by row. */
export class Plan {
  /** The row that each of an entry's refs is to point at. */
  readonly pointers = new Map<Entry, Map<Ref, Entry | null>>()
  readonly links = new Map<Entry, ManyToMany[]>()
  readonly removed = new Set<Entry>()
  readonly #identities: IdentityMap

  constructor(identities: IdentityMap) {
    this.#identities = identities
    const dropped: [Entry, Ref][] = []
    for (const entry of identities.entries) {
      if (entry.removed) this.removed.add(entry)
      else refuseStrays(entry)
      for (const relation of entry.table.relations.values()) {
        if (isRelationEdited(entry, relation)) dropped.push(...this.#read(entry, relation))
      }
    }
    for (const [child, ref] of dropped) this.#orphan(child, ref)
    this.#pointByValues()
  }

  pointersOf(entry: Entry): [Ref, Entry | null][] {
    return [...(this.pointers.get(entry) ?? [])]
  }

  linksOf(entry: Entry): ManyToMany[] {
    return this.links.get(entry) ?? []
  }

  /** A collection's members, less those that are to be deleted. */
  kept(entry: Entry, relation: Relation): Entry[] {
    return this.members(entry, relation).filter((member) => !this.removed.has(member))
  }

  /** The entries that a row's relation holds now. */
  members(entry: Entry, relation: Relation): Entry[] {
    return membersOf(entry.row, relation).map((row) => {
      const member = this.#identities.entryOf(row)
      if (member.table === relation.target) return member
      throw invalidWrite(
        `${entry.table.name}.${relation.name} holds rows of "${relation.target.name}", not of "${member.table.name}".`,
      )
    })
  }

  /** Gives the rows that were taken out. */
  #read(entry: Entry, relation: Relation): [Entry, Ref][] {
    const members = this.members(entry, relation)
    const before = new Set(entry.members.get(relation))
    if (relation.sort === 'manyToMany') {
      this.links.set(entry, [...this.linksOf(entry), relation])
      return []
    }
    if (relation.sort === 'ref') {
      this.#point(entry, relation.ref, members[0] ?? null)
      return []
    }
    if (relation.sort === 'many' && !entry.members.has(relation)) {
      throw invalidWrite(
        `${entry.table.name}.${relation.name} was given a list, but the rows that it would replace were never loaded.`,
        `Load them first, by with('${relation.name}'). To add a row, set its "${relation.ref.name}" instead.`,
      )
    }
    for (const member of members) if (!before.delete(member.row)) this.#point(member, relation.ref, entry)
    return [...before].map((row) => [this.#identities.entryOf(row), relation.ref])
  }

  #point(entry: Entry, ref: Ref, target: Entry | null): void {
    const pointers = this.pointers.get(entry) ?? new Map<Ref, Entry | null>()
    if (pointers.has(ref) && pointers.get(ref) !== target) {
      throw invalidWrite(
        `A row of "${entry.table.name}" was given two different rows as its "${ref.name}".`,
        'Take it out of one collection.',
      )
    }
    this.pointers.set(entry, pointers.set(ref, target))
  }

  /** A row that was taken out of a collection, and put nowhere else, is let go of if it can be, or else deleted. */
  #orphan(child: Entry, ref: Ref): void {
    const edits = editsOf(child)
    if (this.pointers.get(child)?.has(ref) || ref.columns.some(({ name }) => name in edits)) return
    if (ref.columns.some(({ nullable }) => nullable)) this.#point(child, ref, null)
    else this.removed.add(child)
  }

  /** A new row whose key was given can also be referred to by that value. */
  #pointByValues(): void {
    const nameOf = ({ name, key }: Ref['to'], values: readonly unknown[]): string | undefined =>
      values.some((value) => value === undefined || value === null) ? undefined : `${name} ${keyText(key, values)}`
    const { entries } = this.#identities
    const fresh = new Map(
      entries
        .filter(({ key }) => !key)
        .map((entry) => [nameOf(entry.table, tupleOf(entry.table.key, entry.row)), entry]),
    )
    fresh.delete(undefined)
    for (const entry of fresh.size > 0 ? entries : []) {
      for (const ref of entry.table.refs) {
        const target = fresh.get(nameOf(ref.to, tupleOf(ref.columns, entry.row)))
        if (target && target !== entry && !this.pointers.get(entry)?.has(ref)) this.#point(entry, ref, target)
      }
    }
  }
}
