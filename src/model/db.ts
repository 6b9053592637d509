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

type ShardedOptions = TransactionOptions & { readonly shard?: ShardKey }

/** The one road to the data. Every query made from it obeys the policies, for one visitor. */
export interface Db {
  <M extends AnyModel>(model: M): Query<M>

  /**
   * Runs `work` so that its writes are stored together or not at all. Every query made inside joins it, whichever `db`
   * it comes from, and a transaction inside another is a savepoint.
   */
  transaction<T>(work: () => Awaitable<T>, options?: ShardedOptions): Promise<T>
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
const SUDO = Symbol('sudo')

type Assembled = Db & { [CALLER]: Caller; [SUDO]?: Db }

/** What is behind a `db`. Undefined for anything else. */
export function callerOf(db: Db | undefined): Caller | undefined {
  return (db as { [CALLER]?: Caller } | undefined)?.[CALLER]
}

export function createDb(database: Database, lookUp: () => Awaitable<Actor | null>, origin?: object): Db {
  let found: Awaitable<Actor | null> | undefined
  const remember = (known: Actor | null): void => {
    found = known
  }
  const actor = (): Awaitable<Actor | null> => {
    if (found !== undefined) return found
    found = lookUp()
    // Once it is known, no query need wait a turn for it.
    if (found instanceof Promise) found.then(remember, () => undefined)
    return found
  }
  return assemble(database, actor, false, origin)
}

const subject = (caller: Caller, model: AnyModel, row: unknown): Subject =>
  new Subject(caller, caller.database.schema.table(model), row)

type Methods = Readonly<Record<string, (caller: Caller) => unknown>>

const METHODS: Methods = {
  transaction: (caller) => (work: () => unknown, options?: ShardedOptions) => transaction(caller, work, options),
  shard: (caller) => async (key: ShardKey, work: () => unknown) =>
    shardingOf(caller.database).cluster.within({ key: shardKeyText(key) }, work),
  useShard: (caller) => (key: ShardKey) => shardingOf(caller.database).cluster.settleOn(shardKeyText(key)),
  afterCommit: (caller) => (callback: () => unknown) => caller.database.connections.transactions.afterCommit(callback),
  sudo: (caller) => () => {
    const db = caller.db as Assembled
    db[SUDO] ??= caller.isSudo ? db : assemble(caller.database, caller.actor, true, caller.origin)
    return db[SUDO]
  },
  unit: (caller) => () => createUnit(caller),
  links: (caller) => (model: AnyModel, row: unknown) => new Links(subject(caller, model, row)),
  tags: (caller) => (model: AnyModel, row: unknown) => new Tags(subject(caller, model, row)),
  properties: (caller) => (model: AnyModel, row: unknown) => new Properties(subject(caller, model, row)),
  grants: (caller) => (model: AnyModel, row: unknown) => new Grants(subject(caller, model, row)),
  history: (caller) => (model: AnyModel, row: unknown) => new History(caller, caller.database.schema.table(model), row),
  describe: (caller) => (model: AnyModel) => new ModelInfo(caller, caller.database.schema.table(model)),
  describeAll: (caller) => () =>
    caller.database.schema.tables.flatMap((table) =>
      table.implicit || table.isInternal ? [] : new ModelInfo(caller, table),
    ),
  recentChanges: (caller) => (options?: RecentOptions) => recentChanges(caller, options),
}

const UNGUARDED: Methods = {
  explain: (caller) => async (model: AnyModel, row: unknown, action?: Action) => {
    const table = caller.database.schema.table(model)
    return explain(caller, table, parseLookup(table, row), checkAction(action ?? 'read'))
  },
  sql:
    (caller) =>
    (first: Sql | TemplateStringsArray, ...values: unknown[]) =>
      new RawStatement(caller.database, first instanceof Sql ? first : sql(first, ...values)),
  table: (caller) => (model: AnyModel) => caller.database.schema.table(model).quoted,
  kysely:
    (caller) =>
    (...models: AnyModel[]) =>
      kyselyFor(models.map((model) => caller.database.schema.table(model))),
}

/** Each request has a `db` and uses few of its methods, so a method is bound only when it is asked for. */
function prototypeWith(methods: Methods): object {
  const prototype: object = Object.create(Function.prototype)
  for (const [name, bind] of Object.entries(methods)) {
    Object.defineProperty(prototype, name, {
      get(this: Assembled) {
        return bind(this[CALLER])
      },
    })
  }
  return prototype
}

const GUARDED_PROTOTYPE = prototypeWith(METHODS)
const SUDO_PROTOTYPE = prototypeWith({ ...METHODS, ...UNGUARDED })

function assemble(database: Database, actor: Caller['actor'], isSudo: boolean, origin: object | undefined): Db {
  function query(model: AnyModel): unknown {
    const table = database.schema.table(model)
    const rows = new Query(caller, specOf(table))
    return table.shardKey ? routed(rows) : rows
  }
  const db: Assembled = Object.setPrototypeOf(query, isSudo ? SUDO_PROTOTYPE : GUARDED_PROTOTYPE)
  const caller: Caller = { database, db, isSudo, origin, actor }
  db[CALLER] = caller
  return db
}

async function transaction(caller: Caller, work: () => unknown, options: ShardedOptions = {}): Promise<unknown> {
  if ('shard' in options) {
    const { shard, ...others } = options
    return caller.db.shard(shard as ShardKey, () => transaction(caller, work, { ...others, connection: SHARDS }))
  }
  const { connections } = caller.database
  // Looked up inside, the visitor would be read on the transaction's connection and fail along with it.
  await accessOf(caller)
  const around = options.connection === undefined ? connections.transactions.current()?.connection : undefined
  return connections.transactions.run(around ?? connections.get(options.connection), work, options)
}
