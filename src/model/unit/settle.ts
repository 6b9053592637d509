import { isDeepStrictEqual } from 'node:util'
import type { Access } from '../access.ts'
import { type Tuple, tupleOf } from '../query/keys.ts'
import { specOf } from '../query/spec.ts'
import type { AnyRow } from '../row-types.ts'
import type { Ref, Relation } from '../schema/relation.ts'
import { readBack } from '../write/read-back.ts'
import type { Flush } from './flush.ts'
import { type Entry, type IdentityMap, membersOf, setMembers } from './identity-map.ts'

/** Changes a loaded relation in the object and in what is known of the database alike. */
function edit(entry: Entry, relation: Relation, change: (members: readonly AnyRow[]) => readonly AnyRow[]): void {
  if (entry.row[relation.name] === undefined) return
  setMembers(entry.row, relation, change(membersOf(entry.row, relation)))
  entry.members.set(relation, change(entry.members.get(relation) ?? []))
}

function inverses(parent: Entry | undefined, ref: Ref): [Entry, Relation][] {
  const relations = [...(parent?.table.relations.values() ?? [])]
  return relations.flatMap((relation) =>
    parent && (relation.sort === 'many' || relation.sort === 'one') && relation.ref === ref ? [[parent, relation]] : [],
  )
}

/** Brings the objects in line with what has been written: keys, stamps, and both ends of each loaded relation. */
export async function settle(access: Access, identities: IdentityMap, flush: Flush): Promise<void> {
  const before = new Map([...flush.written.keys()].map((entry) => [entry, { ...entry.stored }]))
  for (const [entry, values] of flush.written) {
    // A secret is not read back, but has been stored as it stands.
    const unread = entry.table.stored.filter(({ name }) => name in entry.row && !(name in values))
    identities.store(entry, flush.keyOf(entry) as Tuple, {
      ...Object.fromEntries(unread.map(({ name }) => [name, entry.row[name]])),
      ...values,
    })
  }

  const unloaded: [Entry, Relation][] = []
  for (const [entry, old] of before) {
    const { row, table } = entry
    for (const ref of table.refs) {
      const [was, is] = [tupleOf(ref.columns, old), tupleOf(ref.columns, row)]
      if (isDeepStrictEqual(was, is)) continue
      const parent = identities.find(ref.to, is)
      for (const [owner, relation] of inverses(identities.find(ref.to, was), ref))
        edit(owner, relation, (rows) => rows.filter((other) => other !== row))
      for (const [owner, relation] of inverses(parent, ref))
        edit(owner, relation, (rows) => (rows.includes(row) ? rows : [...rows, row]))
      const own = table.relation(ref.name)
      edit(entry, own, () => (parent ? [parent.row] : []))
      if (!parent && !is.includes(null) && row[ref.name] === null) unloaded.push([entry, own])
    }
    for (const relation of table.relations.values()) {
      if (relation.sort === 'manyToMany' && row[relation.name]) entry.members.set(relation, membersOf(row, relation))
    }
  }

  const gone = new Set([...flush.deleted].map(({ row }) => row))
  for (const entry of flush.deleted) identities.forget(entry)
  for (const entry of gone.size > 0 ? identities.entries : []) {
    for (const relation of entry.table.relations.values())
      edit(entry, relation, (rows) => rows.filter((row) => !gone.has(row)))
  }
  for (const [{ table, key }, relation] of unloaded) {
    await readBack(access, specOf(table, { includes: [{ relation, spec: specOf(relation.target) }] }), [key as Tuple])
  }
}
