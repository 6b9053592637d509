import type { Kysely } from 'kysely'
import type { Awaitable } from '../core/awaitable.ts'
import { SHARDS } from '../sql/cluster-members.ts'
import { Sql, sql } from '../sql/sql.ts'
import type { TransactionOptions } from '../sql/transactions.ts'
import { accessOf, type Caller } from './access.ts'
import type { Actor } from './actor.ts'
import { Links } from './annotations/links.ts'
import { Properties } from './annotations/properties.ts'
import { Subject } from './annotations/subject.ts'
import { Tags } from './annotations/tags.ts'
import type { Database } from './database.ts'
import { type Explanation, explain } from './explain.ts'
import { Grants } from './grants/grants.ts'
import { History } from './history/history.ts'
import { type RecentChange, type RecentOptions, recentChanges } from './history/recent.ts'
import type { AnyModel } from './model.ts'
import { type Action, checkAction } from './policy.ts'
import { parseLookup } from './query/keys.ts'
import { Query } from './query/query.ts'
import { specOf } from './query/spec.ts'
import { kyselyFor } from './raw/kysely.ts'
import type { KyselyTables } from './raw/kysely-types.ts'
import { RawStatement } from './raw/statement.ts'
import { ModelInfo } from './reflect/model-info.ts'
import type { AnyRow, Lookup, Row } from './row-types.ts'
import { type ShardKey, shardKeyText } from './shards/keys.ts'
import { routed } from './shards/routing.ts'
import { shardingOf } from './shards/sharding.ts'
import { createUnit, type Unit } from './unit/unit.ts'

/** The one road to the data. Every query made from it obeys the policies, for one visitor. */
export interface Db {
  <M extends AnyModel>(model: M): Query<M>

  /**
   * Runs `work` so that its writes are stored together or not at all. Every query made inside joins it, whichever `db`
   * it comes from, and a transaction inside another is a savepoint.
   */
  transaction<T>(work: () => Awaitable<T>, options?: TransactionOptions & { readonly shard?: ShardKey }): Promise<T>
  /**
   * Runs `work` for one shard key. Inside, a query of a sharded model that names no key is about this one's rows.
   *
   * @example await ctx.db.shard(account.id, () => ctx.db(Note).get(7))
   */
  shard<T>(key: ShardKey, work: () => Awaitable<T>): Promise<T>
  /** The same for the rest of the request, with its forms and views. */
  useShard(key: ShardKey): void
  /** Runs `callback` once the outermost transaction has committed, or now if there is none. */
  afterCommit(callback: () => unknown): Promise<void>
  /** The same visitor, past every policy, and with raw SQL. */
  sudo(): SudoDb
  /** Starts a unit of work: load rows, edit them as objects, and commit the changes together. */
  unit(): Unit
  /** One row's links to and from any other rows. */
  links<M extends AnyModel>(model: M, row: Lookup<M>): Links
  /** One row's tags. */
  tags<M extends AnyModel>(model: M, row: Lookup<M>): Tags
  /** One row's key-value properties. */
  properties<M extends AnyModel>(model: M, row: Lookup<M>): Properties
  /** Who is given or denied what on one row. */
  grants<M extends AnyModel>(model: M, row: Lookup<M>): Grants
  /** What has happened to one row of a model with `history`. */
  history<M extends AnyModel>(model: M, row: Lookup<M>): History<M>
  /** The latest entries of all the histories that the visitor may see. */
  recentChanges(options?: RecentOptions): Promise<RecentChange[]>
  /** A model's fields and relations, for code that works on any model. */
  describe(model: AnyModel): ModelInfo
  /** The same for every model of the app and its modules, but not for Purlin's own machinery. */
  describeAll(): ModelInfo[]
}

interface Unguarded {
  <M extends AnyModel>(model: M): Query<M, Row<M, 'sudo'>, 'sudo'>
  unit(): Unit<'sudo'>
  /** Whether the visitor may do this with a row, and why. The reasons can reveal what is hidden from them. */
  explain<M extends AnyModel>(model: M, row: Lookup<M>, action?: Action): Promise<Explanation>
  /**
   * Hand-written SQL, as a tag or from a piece. Nothing is sent until it is told how to run.
   *
   * @example await db.sql`select title from ticket where id in ${ids}`.all()
   */
  sql<R = AnyRow>(statement: Sql): RawStatement<R>
  sql<R = AnyRow>(texts: TemplateStringsArray, ...values: readonly unknown[]): RawStatement<R>
  /** The quoted name of a model's table, with its connection's prefix. */
  table(model: AnyModel): Sql
  /**
   * A Kysely instance that knows these models' tables. Its queries join the transaction that they are made in.
   *
   * @example await db.kysely(Ticket).selectFrom('ticket').select('author_id').execute()
   */
  kysely<Models extends readonly [AnyModel, ...AnyModel[]]>(...models: Models): Kysely<KyselyTables<Models[number]>>
}

/** A `db` that no policy limits. */
export type SudoDb = Unguarded & Db

const CALLER = Symbol('caller')

/** What is behind a `db`. Undefined for anything else. */
export function callerOf(db: Db | undefined): Caller | undefined {
  return (db as { [CALLER]?: Caller } | undefined)?.[CALLER]
}

export function createDb(database: Database, lookUp: () => Awaitable<Actor | null>, origin?: object): Db {
  let found: Awaitable<Actor | null> | undefined
  const actor = (): Awaitable<Actor | null> => {
    if (found === undefined) found = lookUp()
    return found
  }
  return assemble(database, actor, false, origin)
}

function assemble(database: Database, actor: Caller['actor'], isSudo: boolean, origin: object | undefined): Db {
  const { schema, connections } = database
  function query(model: AnyModel): unknown {
    const table = schema.table(model)
    const rows = new Query(caller, specOf(table))
    return table.shardKey ? routed(rows) : rows
  }
  const db = query as SudoDb
  const caller: Caller = { database, db, isSudo, origin, actor }
  const subject = (model: AnyModel, row: unknown): Subject => new Subject(caller, schema.table(model), row)
  let sudo = isSudo ? db : undefined

  const methods = {
    [CALLER]: caller,
    async transaction<T>(work: () => Awaitable<T>, options: Parameters<Db['transaction']>[1] = {}): Promise<T> {
      if ('shard' in options) {
        const { shard, ...others } = options
        return db.shard(shard as ShardKey, () => db.transaction(work, { ...others, connection: SHARDS }))
      }
      // Looked up inside, the visitor would be read on the transaction's connection and fail along with it.
      await accessOf(caller)
      const around = options.connection === undefined ? connections.transactions.current()?.connection : undefined
      return connections.transactions.run(around ?? connections.get(options.connection), work, options)
    },
    shard: async (key: ShardKey, work: () => unknown) =>
      shardingOf(database).cluster.within({ key: shardKeyText(key) }, work),
    useShard: (key: ShardKey) => shardingOf(database).cluster.settleOn(shardKeyText(key)),
    afterCommit: (callback: () => unknown) => connections.transactions.afterCommit(callback),
    sudo(): SudoDb {
      sudo ??= assemble(database, actor, true, origin) as SudoDb
      return sudo
    },
    unit: () => createUnit(caller),
    links: (model: AnyModel, row: unknown) => new Links(subject(model, row)),
    tags: (model: AnyModel, row: unknown) => new Tags(subject(model, row)),
    properties: (model: AnyModel, row: unknown) => new Properties(subject(model, row)),
    grants: (model: AnyModel, row: unknown) => new Grants(subject(model, row)),
    history: (model: AnyModel, row: unknown) => new History(caller, schema.table(model), row),
    describe: (model: AnyModel) => new ModelInfo(caller, schema.table(model)),
    describeAll: () =>
      schema.tables.flatMap((table) => (table.implicit || table.isInternal ? [] : new ModelInfo(caller, table))),
    recentChanges: (options?: RecentOptions) => recentChanges(caller, options),
  }
  const unguarded = isSudo && {
    explain: async (model: AnyModel, row: unknown, action: Action = 'read') =>
      explain(caller, schema.table(model), parseLookup(schema.table(model), row), checkAction(action)),
    sql: (first: Sql | TemplateStringsArray, ...values: unknown[]) =>
      new RawStatement(database, first instanceof Sql ? first : sql(first, ...values)),
    table: (model: AnyModel) => schema.table(model).quoted,
    kysely: (...models: AnyModel[]) => kyselyFor(models.map((model) => schema.table(model))),
  }
  return Object.assign(db, methods, unguarded)
}
