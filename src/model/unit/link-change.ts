import type { Access } from '../access.ts'
import { keyText, type Tuple, tupleOf } from '../query/keys.ts'
import { specOf } from '../query/spec.ts'
import type { AnyRow } from '../row-types.ts'
import type { ManyToMany } from '../schema/relation.ts'
import type { Table } from '../schema/table.ts'
import { readBack } from '../write/read-back.ts'

interface Owner {
  readonly table: Table
  readonly key: Tuple
}

/** The keys in an edited many-to-many collection, as it was loaded and as it is now. */
interface EditedLinks {
  /** Undefined if it never was. The list then replaces the links. */
  readonly before: readonly Tuple[] | undefined
  readonly now: readonly Tuple[]
}

/** Keys as a write takes them, by their text. */
export function linkItems({ target: { key } }: ManyToMany, keys: readonly Tuple[]): Map<string, AnyRow> {
  const item = (tuple: Tuple): AnyRow => Object.fromEntries(key.map(({ name }, at) => [name, tuple[at]]))
  return new Map(keys.map((tuple) => [keyText(key, tuple), item(tuple)]))
}

/** What to give `update`. A collection may have been loaded with a filter, so only the links it showed are touched. */
export async function linkChange(
  access: Access,
  relation: ManyToMany,
  owner: Owner,
  edited: EditedLinks,
): Promise<unknown> {
  const now = linkItems(relation, edited.now)
  if (!edited.before) return [...now.values()]
  const before = linkItems(relation, edited.before)
  if (!relation.position) return { add: missingFrom(before, now), remove: missingFrom(now, before) }

  // The links that it showed fill their own places in the new order, around those that it did not.
  const queue = [...now.values()]
  const placed = [...linkItems(relation, await storedKeys(access, relation, owner))].flatMap(([text, item]) =>
    before.has(text) || now.has(text) ? (queue.shift() ?? []) : item,
  )
  return [...placed, ...queue]
}

function missingFrom(known: Map<string, AnyRow>, items: Map<string, AnyRow>): AnyRow[] {
  return [...items].flatMap(([text, item]) => (known.has(text) ? [] : [item]))
}

async function storedKeys(access: Access, relation: ManyToMany, { table, key }: Owner): Promise<Tuple[]> {
  const { target, name } = relation
  const includes = [{ relation, spec: specOf(target, { selected: target.key }) }]
  const [row] = await readBack(access, specOf(table, { selected: table.key, includes }), [key])
  return ((row?.[name] ?? []) as AnyRow[]).map((member) => tupleOf(target.key, member))
}
