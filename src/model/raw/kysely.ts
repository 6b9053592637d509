import { createRequire } from 'node:module'
import { fileURLToPath } from 'node:url'
import type { CompiledQuery, DatabaseConnection, Driver, Kysely, QueryResult } from 'kysely'
import type { Connection } from '../../sql/connection.ts'
import type { Statement } from '../../sql/driver.ts'
import type { Grammar } from '../../sql/grammar.ts'
import { bindable } from '../../sql/render.ts'
import { wholeNumberOf } from '../paging/listing.ts'
import { STREAM_BATCH } from '../query/rows.ts'
import type { Table } from '../schema/table.ts'
import { prefixing } from './kysely-prefix.ts'
import { invalidSql, rowsOf, runRaw, streamRaw } from './run.ts'

type Library = typeof import('kysely')

/** The build that an app's own `import` gets, or `error instanceof NoResultError` would never be true. */
function loadKysely(): Library {
  const require = createRequire(import.meta.url)
  try {
    return require(fileURLToPath(import.meta.resolve('kysely')))
  } catch {
    // Not every Node and loader can require an ES module.
    return require('kysely')
  }
}

export function kyselyFor(tables: readonly Table[]): Kysely<unknown> {
  const connection = tables[0]?.connection
  if (!connection || tables.some((table) => table.connection !== connection)) {
    throw invalidSql('kysely() needs one or more models, all on the same connection.')
  }
  const library = loadKysely()
  return new library.Kysely({
    dialect: { ...connection.dialect.kysely(library), createDriver: () => driverOf(connection, tables) },
    plugins: connection.settings.tablePrefix ? [prefixing(library, tables)] : [],
  })
}

/** Which value goes with which column is not known, so a statement that names a secret one has all of them masked. */
function statementOf({ sql: text, parameters }: CompiledQuery, tables: readonly Table[], grammar: Grammar): Statement {
  if (parameters.length > grammar.maxParameters) {
    throw invalidSql(
      `A statement may bind at most ${grammar.maxParameters} values.`,
      'Split it, or use db.sql, where a list after "in" may have any length.',
    )
  }
  const values = parameters.map((value) => (Array.isArray(value) ? value.map(bindable) : bindable(value)))
  const isSecret = tables.some(({ stored }) =>
    stored.some(({ field, sqlName }) => field.settings.secret && text.includes(sqlName)),
  )
  return { text, values, secrets: isSecret ? [...values.keys()] : undefined }
}

function driverOf(connection: Connection, tables: readonly Table[]): Driver {
  const { grammar } = connection
  const shared: DatabaseConnection = {
    async executeQuery<R>(query: CompiledQuery): Promise<QueryResult<R>> {
      const result = await runRaw(connection, { ...statementOf(query, tables, grammar), wantsKeys: true }, tables)
      const [key] = result.insertedIds ?? []
      return {
        rows: rowsOf(result, grammar) as R[],
        numAffectedRows: BigInt(result.affected),
        ...(key !== undefined && { insertId: BigInt(key) }),
      }
    },
    async *streamQuery<R>(query: CompiledQuery, size = STREAM_BATCH) {
      const statement = statementOf(query, tables, grammar)
      const batches = streamRaw(connection, statement, wholeNumberOf('The size of a chunk', size, 1))
      for await (const batch of batches) yield { rows: rowsOf(batch, grammar) as R[] }
    },
  }
  const nothing = async (): Promise<void> => {}
  const refuse = async (): Promise<void> => {
    throw invalidSql('Kysely cannot start a transaction of its own.', 'Use db.transaction(), which its queries join.')
  }
  return {
    init: nothing,
    acquireConnection: async () => shared,
    beginTransaction: refuse,
    commitTransaction: refuse,
    rollbackTransaction: nothing,
    releaseConnection: nothing,
    destroy: nothing,
  }
}
