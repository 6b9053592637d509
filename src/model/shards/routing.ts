import { isPlainObject } from '../../core/objects.ts'
import { type Cluster, type Placement, shardKeyNeeded } from '../../sql/cluster.ts'
import { Rows } from '../query/rows.ts'
import type { Spec } from '../query/spec.ts'
import type { Column } from '../schema/column.ts'
import { Projection } from '../summary/projection.ts'
import { invalidShardKey, keyGiven, keyInFilter, otherKey } from './keys.ts'

const CREATING = ['create', 'createMany', 'upsert']
/** Methods whose first argument may hold the shard key: a lookup, or new rows. */
const KEYED = ['find', 'get', 'update', 'delete', 'restore', 'purge', ...CREATING]
// biome-ignore format: reads, then writes
const SENDING = new Set([
  'all', 'first', 'count', 'exists', 'page', 'cursorPage', 'aggregate', 'sum', 'avg', 'min', 'max',
  'updateMany', 'deleteMany', 'restoreMany', 'purgeMany', ...KEYED,
])

type Method = (...given: unknown[]) => unknown

function rowsSpecOf(query: object): Spec {
  return query instanceof Projection ? Projection.specOf(query).rows : Rows.partsOf(query).spec
}

function placementOf(query: object, method: string, first?: unknown): Placement {
  const { table, where } = rowsSpecOf(query)
  const column = table.shardKey as Column
  const given = (KEYED.includes(method) ? [first].flat() : []).map((row) =>
    isPlainObject(row) ? row[column.name] : null,
  )
  const keys = new Set(given.flatMap((value) => (value === undefined || value === null ? [] : keyGiven(column, value))))
  // The values of a new row may be what a visitor sent, so this is their mistake and no crossed transaction.
  const held = CREATING.includes(method) ? (table.connection as Cluster).transactionKey : undefined
  if (held !== undefined && [...keys].some((key) => key !== held)) throw otherKey(table, held)
  if (keys.size > 1) {
    const problem = `These rows of "${table.name}" have ${keys.size} shard keys, and a write covers one.`
    throw invalidShardKey(problem, `Make one call for each ${column.name}.`)
  }
  const [key = keyInFilter(column, where)] = keys
  const placement = key === undefined ? (table.connection as Cluster).placement : { key }
  if (placement) return placement
  throw shardKeyNeeded(`${method}() on "${table.name}" would cross shards, because it names no one ${column.name}.`)
}

/** A generator runs in the context of whoever asks for its next item, so each step is placed anew. */
async function* placedStream(cluster: Cluster, placement: Placement, rows: AsyncGenerator): AsyncGenerator {
  const next = () => cluster.within(placement, () => rows.next())
  try {
    for (let step = await next(); !step.done; step = await next()) yield step.value
  } finally {
    await rows.return(undefined)
  }
}

/**
 * A query of a sharded model, each of whose calls runs where its filter or its values say, or else at `fixed`. It is
 * a wrapper, so that the queries of other models do no such work. Whatever gets past it is refused by the cluster.
 */
export function routed<Q extends object>(query: Q, fixed?: Placement): Q {
  const cluster = rowsSpecOf(query).table.connection as Cluster
  return new Proxy(query, {
    get(target, name) {
      const member: unknown = Reflect.get(target, name)
      if (typeof member !== 'function' || typeof name !== 'string' || name === 'constructor') return member
      const call: Method = (...given) => member.apply(target, given)
      if (name === 'stream') {
        return (...given: unknown[]) =>
          placedStream(cluster, fixed ?? placementOf(target, name), call(...given) as AsyncGenerator)
      }
      // On groups, aggregate() only refines.
      if (SENDING.has(name) && (name !== 'aggregate' || target instanceof Rows)) {
        return async (...given: unknown[]) =>
          name === 'createMany' && Array.isArray(given[0]) && given[0].length === 0
            ? call(...given)
            : cluster.within(fixed ?? placementOf(target, name, given[0]), () => call(...given))
      }
      return (...given: unknown[]) => {
        const result = call(...given)
        return result instanceof Rows || result instanceof Projection ? routed(result, fixed) : result
      }
    },
  })
}
