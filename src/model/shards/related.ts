import type { Cluster } from '../../sql/cluster.ts'
import type { Tuple } from '../query/keys.ts'
import type { AnyRow } from '../row-types.ts'
import type { Column } from '../schema/column.ts'
import { type Relation, stepsOf } from '../schema/relation.ts'
import { shardKeyText } from './keys.ts'

type Groups = Map<string, AnyRow[]>

/** Loads the sharded rows of unsharded parents: key by key if the relation is by the shard key, and else as placed. */
export async function loadByShardKey(
  relation: Relation,
  parents: readonly Tuple[],
  load: (parents: readonly Tuple[]) => Promise<Groups>,
): Promise<Groups> {
  const { far, target } = stepsOf(relation)[0]
  const at = far.indexOf(target.shardKey as Column)
  if (at === -1) return load(parents)
  const cluster = target.connection as Cluster
  const groups: Groups = new Map()
  for (const parent of parents) {
    for (const [text, rows] of await cluster.within({ key: shardKeyText(parent[at]) }, () => load([parent])))
      groups.set(text, rows)
  }
  return groups
}
