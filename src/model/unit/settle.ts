import { isDeepStrictEqual } from 'node:util'
import type { Access } from '../access.ts'
import { type Tuple, tupleOf } from '../query/keys.ts'
import { specOf } from '../query/spec.ts'
import type { AnyRow } from '../row-types.ts'
import { isToMany, type Ref, type Relation } from '../schema/relation.ts'
import { readBack } from '../write/read-back.ts'
import type { Flush } from './flush.ts'
import { type Entry, type IdentityMap, membersOf, setMembers } from './identity-map.ts'

/** Changes a loaded relation in the object and in what is known of the database alike. */
function edit(entry: Entry, relation: Relation, change: (members: readonly AnyRow[]) => readonly AnyRow[]): void {
  if (entry.row[relation.name] === undefined) return
  setMembers(entry.row, relation, change(membersOf(entry.row, relation)))
  const loaded = entry.members.get(relation)
  // A list that was assigned without being loaded says nothing of what the database has.
  if (loaded || !isToMany(relation)) entry.members.set(relation, change(loaded ?? []))
}

function inverses(parent: Entry | undefined, ref: Ref): [Entry, Relation][] {
  const relations = [...(parent?.table.relations.values() ?? [])]
  return relations.flatMap((relation) =>
    parent && (relation.sort === 'many' || relation.sort === 'one') && relation.ref === ref ? [[parent, relation]] : [],
  )
}

/** Brings the objects in line with what has been written: keys, stamps, and both ends of each loaded relation. */
export async function settle(
  access: Access,
  identities: IdentityMap,
  flush: Flush,
  saved: readonly Entry[],
): Promise<void> {
  const before = saved.map((entry) => ({ entry, old: { ...entry.stored } }))
  for (const [entry, values] of flush.written) {
    // A secret is not read back, but has been stored as it stands.
    const unread = entry.table.stored.filter(({ name }) => name in entry.row && !(name in values))
    const kept = Object.fromEntries(unread.map(({ name }) => [name, entry.row[name]]))
    identities.store(entry, flush.keyOf(entry) as Tuple, { ...kept, ...values })
  }

  const unloaded: [Entry, Relation][] = []
  for (const { entry, old } of before) {
    for (const ref of entry.table.refs) {
      if (!follow(identities, entry, ref, old)) unloaded.push([entry, entry.table.relation(ref.name)])
    }
    for (const relation of entry.table.relations.values()) {
      const isWritten = relation.sort === 'manyToMany' || relation.sort === 'ref'
      if (isWritten && entry.row[relation.name] !== undefined)
        entry.members.set(relation, membersOf(entry.row, relation))
    }
  }
  forgetDeleted(identities, flush.deleted)

  for (const [{ table, key }, relation] of unloaded) {
    await readBack(access, specOf(table, { includes: [{ relation, spec: specOf(relation.target) }] }), [key as Tuple])
  }
}

/** Moves a row between the loaded collections of its parents. False if its new parent has yet to be loaded. */
function follow(identities: IdentityMap, entry: Entry, ref: Ref, old: AnyRow): boolean {
  const { row, table } = entry
  const [was, is] = [tupleOf(ref.columns, old), tupleOf(ref.columns, row)]
  const parent = identities.find(ref.to, is)
  const including = (rows: readonly AnyRow[]): readonly AnyRow[] => (rows.includes(row) ? rows : [...rows, row])
  if (isDeepStrictEqual(was, is)) {
    // It may have been put into a collection that was loaded without it.
    for (const [owner, relation] of inverses(parent, ref)) {
      if (membersOf(owner.row, relation).includes(row)) edit(owner, relation, including)
    }
    return true
  }
  for (const [owner, relation] of inverses(identities.find(ref.to, was), ref)) {
    edit(owner, relation, (rows) => rows.filter((other) => other !== row))
  }
  for (const [owner, relation] of inverses(parent, ref)) edit(owner, relation, including)
  edit(entry, table.relation(ref.name), () => (parent ? [parent.row] : []))
  return parent !== undefined || is.includes(null) || row[ref.name] !== null
}

function forgetDeleted(identities: IdentityMap, deleted: ReadonlySet<Entry>): void {
  if (deleted.size === 0) return
  const gone = new Set([...deleted].map(({ row }) => row))
  for (const entry of deleted) identities.forget(entry)
  for (const entry of identities.entries) {
    for (const relation of entry.table.relations.values()) {
      edit(entry, relation, (rows) => rows.filter((row) => !gone.has(row)))
    }
  }
}
