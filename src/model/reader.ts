import type { Replicas } from '../sql/replicas.ts'
import type { Caller } from './access.ts'
import type { Table } from './schema/table.ts'

/** Where a query reads its rows: a replica if they are only to be shown to a visitor, and otherwise the primary. */
export function readerOf(caller: Caller, table: Table): Pick<Replicas, 'read' | 'stream'> {
  const { connection } = table
  if (!connection.replicas) return connection
  const { connections, cache } = caller.database
  const mayLag =
    connections.visits?.mayUseReplicas &&
    caller.origin &&
    caller.cacheFor !== 0 &&
    !caller.identities &&
    !table.isInternal &&
    !connections.transactions.current() &&
    // An old row would stay in the cache after the write that should have dropped it.
    !cache?.isComputing
  return mayLag ? connection.replicas : connection
}
