import { createRequire } from 'node:module'
import type { ColumnType, DatabaseConnection, Driver, Kysely, KyselyPlugin, OperationNode, QueryResult } from 'kysely'
import { PurlinError } from '../../core/errors.ts'
import type { TraitsOf } from '../../fields/value-field.ts'
import type { Connection } from '../../sql/connection.ts'
import type { AnyModel } from '../model.ts'
import { STREAM_BATCH } from '../query/rows.ts'
import type { NameWith, NameWithout, Properties, ValueOf } from '../row-types.ts'
import type { Table } from '../schema/table.ts'
import { rowsOf, runRaw } from './run.ts'

type Letters<Name, Before extends string = '_'> = Name extends `${infer First}${infer Rest}`
  ? `${StartsWord<First, Before, Rest> extends true ? '_' : ''}${Lowercase<First>}${Letters<Rest, First>}`
  : ''
type StartsWord<Letter extends string, Before extends string, Rest> =
  Letter extends Lowercase<Letter>
    ? false
    : Before extends '_'
      ? false
      : Before extends Lowercase<Before>
        ? true
        : Rest extends `${infer Next}${string}`
          ? Next extends Uppercase<Next>
            ? false
            : true
          : false

type ColumnName<Name, Traits> = [Extract<Traits, `column:${string}`>] extends [never]
  ? Letters<Name>
  : Traits extends `column:${infer Given}`
    ? Given
    : never

/** JSON is written as text, and a 64-bit number is read as a `number` while that is exact. */
type KyselyColumn<
  M extends AnyModel,
  Name,
  Value = ValueOf<M, Name>,
  Written = Name extends NameWith<M, 'json' | 'choices'> ? string | Extract<Value, null> : Value,
> = ColumnType<
  Value extends bigint ? bigint | number : Value,
  Written | (Name extends NameWith<M, 'optional' | 'default'> | 'id' ? undefined : never),
  Written
>

/** Models as Kysely sees them: tables and columns under their names in the database. */
export type KyselyTables<Models extends AnyModel> = {
  [M in Models as M['options'] extends { table: infer Name extends string } ? Name : Letters<M['name']>]: {
    [Name in NameWithout<M, 'computed'> as ColumnName<Name, TraitsOf<Properties<M>[Name]>>]: KyselyColumn<M, Name>
  }
}

type Library = typeof import('kysely')

export function kyselyFor(tables: readonly Table[]): Kysely<unknown> {
  const connection = tables[0]?.connection
  if (!connection || tables.some((table) => table.connection !== connection)) {
    throw new PurlinError('invalid_sql', 'kysely() needs one or more models, all on the same connection.')
  }
  const library: Library = createRequire(import.meta.url)('kysely')
  return new library.Kysely({
    dialect: { ...connection.dialect.kysely(library), createDriver: () => driverOf(connection) },
    plugins: connection.settings.tablePrefix ? [prefixing(library, tables)] : [],
  })
}

function driverOf(connection: Connection): Driver {
  const { grammar } = connection
  const shared: DatabaseConnection = {
    async executeQuery<R>({
      sql: text,
      parameters: values,
    }: {
      sql: string
      parameters: readonly unknown[]
    }): Promise<QueryResult<R>> {
      const result = await runRaw(connection, { text, values, wantsKeys: true })
      const [key] = result.insertedIds ?? []
      return {
        rows: rowsOf(result, grammar) as R[],
        numAffectedRows: BigInt(result.affected),
        ...(key !== undefined && { insertId: BigInt(key) }),
      }
    },
    async *streamQuery<R>(
      { sql: text, parameters: values }: { sql: string; parameters: readonly unknown[] },
      size = STREAM_BATCH,
    ) {
      for await (const batch of connection.stream({ text, values }, size)) yield { rows: rowsOf(batch, grammar) as R[] }
    },
  }
  const nothing = async (): Promise<void> => {}
  const refuse = async (): Promise<void> => {
    throw new PurlinError('invalid_sql', 'Kysely cannot start a transaction of its own.', {
      fix: 'Use db.transaction(), which its queries join.',
    })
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

function prefixing({ OperationNodeTransformer, TableNode }: Library, tables: readonly Table[]): KyselyPlugin {
  const names = new Map(tables.map(({ baseName, sqlName }) => [baseName, sqlName]))
  class Prefixer extends OperationNodeTransformer {
    override transformNode<T extends OperationNode | undefined>(node: T): T {
      const name = node && TableNode.is(node) ? names.get(node.table.identifier.name) : undefined
      return name ? (TableNode.create(name) as OperationNode as T) : super.transformNode(node)
    }
  }
  return {
    transformQuery: ({ node }) => new Prefixer().transformNode(node),
    transformResult: async ({ result }) => result,
  }
}
