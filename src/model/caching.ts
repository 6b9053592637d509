import { createHash } from 'node:crypto'
import { serialize } from 'node:v8'
import type { Awaitable } from '../core/awaitable.ts'
import type { Connection, Watcher } from '../sql/connection.ts'
import type { Result } from '../sql/driver.ts'
import { render } from '../sql/render.ts'
import { Secret, Sql } from '../sql/sql.ts'
import type { Transaction } from '../sql/transaction.ts'
import type { Transactions } from '../sql/transactions.ts'
import type { Caller } from './access.ts'
import type { Spec } from './query/spec.ts'
import { readerOf } from './reader.ts'
import { type Table, TableName } from './schema/table.ts'

/** As much of the cache as queries need. */
export interface RowCache {
  readonly isComputing: boolean
  remember<T>(key: string, ttl: number, compute: () => Promise<T>): Promise<T>
  dependOn(tags: Iterable<string>): void
  invalidate(tags: readonly string[]): Awaitable<void>
}

// Hand-written SQL and views may touch any table, so each connection has two tags beside those of its tables.
const anyWrite = ({ name }: Connection): string => `${name} any write`
const unknownWrite = ({ name }: Connection): string => `${name} unknown write`
const tagOf = ({ connection, sqlName }: Table): string => `${connection.name} table ${sqlName}`

export function tagsToRead(table: Table): string[] {
  const { connection, model } = table
  return model.options.readOnly ? [anyWrite(connection)] : [tagOf(table), unknownWrite(connection)]
}

function tablesIn(piece: unknown): Table[] {
  if (piece instanceof TableName) return [piece.table]
  if (piece instanceof Secret) return tablesIn(piece.value)
  return piece instanceof Sql ? piece.values.flatMap(tablesIn) : []
}

/** The table that a statement begins by naming, which for a write is its target. */
function targetOf(command: unknown): Table | undefined {
  if (command instanceof TableName) return command.table
  return command instanceof Sql ? targetOf(command.values[0]) : undefined
}

function tagsToWrite(connection: Connection, command: Sql | undefined, text: string): string[] {
  const target = targetOf(command)
  if (!target) return [anyWrite(connection), unknownWrite(connection)]
  if (!text.startsWith('delete')) return [anyWrite(connection), tagOf(target)]
  const tables = new Set([target])
  for (const { referrers } of tables) for (const ref of referrers) if (ref.onDelete !== 'restrict') tables.add(ref.from)
  return [anyWrite(connection), ...[...tables].map(tagOf)]
}

async function invalidatingAfter(result: Promise<Result>, cache: RowCache, tags: readonly string[]): Promise<Result> {
  try {
    return await result
  } finally {
    // After a failure too, since a lost connection does not say whether the write was stored.
    const invalidating = cache.invalidate(tags)
    if (invalidating) await invalidating
  }
}

/** Tells the cache what each statement reads and changes. */
export function cacheWatcher(cache: RowCache, transactions: Transactions): Watcher {
  const pending = new WeakMap<Transaction, Set<string>>()
  return {
    reading(connection, query) {
      if (!cache.isComputing) return
      const tables = tablesIn(query)
      cache.dependOn(tables.length > 0 ? tables.flatMap(tagsToRead) : [anyWrite(connection)])
    },
    writing(connection, command, { text }, result) {
      const tags = tagsToWrite(connection, command, text)
      const transaction = transactions.current()?.outermost
      if (!transaction) return invalidatingAfter(result, cache, tags)
      const gathered = pending.get(transaction) ?? new Set<string>()
      // First, so that no other callback finds the old rows.
      if (gathered.size === 0) transaction.afterCommit.unshift(() => cache.invalidate([...gathered]))
      for (const tag of tags) gathered.add(tag)
      pending.set(transaction, gathered)
      return result
    },
  }
}

/**
 * Reads a query's rows, from the cache if the query or its model asks for that. The key is the statement itself, and
 * the visitor's policy is part of that, so two visitors share rows only where their access is the same.
 */
export function readRows(caller: Caller, { table, selected }: Spec, query: Sql): Promise<Pick<Result, 'rows'>> {
  const { connection, grammar, model } = table
  const { cache } = caller.database
  const ttl = caller.cacheFor ?? model.options.cache
  if (!ttl) return readerOf(caller, table).read(query)
  if (!cache || caller.identities || connection.inTransaction) return connection.read(query)
  if (selected?.some(({ field }) => field.settings.secret)) return connection.read(query)
  const { text, values } = render(query, grammar)
  const key = createHash('sha256')
    .update(serialize([connection.name, text, values, ttl]))
    .digest('base64url')
  return cache.remember(key, ttl, async () => ({ rows: (await connection.read(query)).rows }))
}
