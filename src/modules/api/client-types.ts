import type { Flat } from '../../core/objects.ts'
import type { StoredFile } from '../../fields/kinds/file.ts'
import type { AnyModel } from '../../model/model.ts'
import type { CountName, Filter, Path, Sort } from '../../model/query-types.ts'
import type {
  Changes,
  FieldName,
  Key,
  NewRow,
  Related,
  RelationName,
  Row,
  ToManyName,
  ValueOf,
} from '../../model/row-types.ts'

/** A value as it arrives in JSON. */
type Received<Value> = Value extends Date | bigint | Uint8Array
  ? string
  : Value extends StoredFile
    ? Flat<StoredFile & { readonly url: string }>
    : Value extends readonly StoredFile[]
      ? Received<StoredFile>[]
      : Value

/** A value as it may be sent: as the model has it, as it arrived, or as a `File`. */
type Sent<Value> = Value extends Date | bigint | Uint8Array
  ? Value | string
  : Value extends StoredFile
    ? Value | File
    : Value extends readonly StoredFile[]
      ? readonly Sent<StoredFile>[]
      : Value

/** A row as the API sends it. */
export type ApiRow<M extends AnyModel> = { [Name in keyof Row<M>]: Received<Row<M>[Name]> }

type InRow<M extends AnyModel, Name> = Name extends FieldName<M> ? Name : `${Name & string}Id`
type Parts<M extends AnyModel, Names> = { readonly [At in keyof Names]: Sent<ValueOf<M, InRow<M, Names[At]>>> }
type KeyName<M extends AnyModel> = M['options'] extends { key: readonly (infer Name)[] } ? InRow<M, Name> : 'id'

/** A key of several fields is a list of their values. */
type ApiKey<M extends AnyModel> = M['options'] extends {
  key: infer Names extends readonly [string, string, ...string[]]
}
  ? Parts<M, Names>
  : Sent<Key<M>>

type Links<M extends AnyModel> = readonly ApiKey<M>[]

type Input<M extends AnyModel, Values> = {
  readonly [Name in keyof Values]: Name extends RelationName<M, 'manyToMany'>
    ? Links<Related<M, Name>> | { readonly add?: Links<Related<M, Name>>; readonly remove?: Links<Related<M, Name>> }
    : Sent<Values[Name]>
}
type Patch<M extends AnyModel> = Input<M, Changes<M>> &
  (M['options'] extends { version: true } ? { readonly version?: number } : unknown)

type Beyond<M extends AnyModel, Name, Left extends unknown[]> = Name extends string
  ? Name | (Left extends [unknown, ...infer Rest] ? `${Name}.${Loadable<Related<M, Name>, Rest>}` : never)
  : never
type Loadable<M extends AnyModel, Left extends unknown[] = [1, 2]> = CountName<M> | Beyond<M, RelationName<M>, Left>

type First<P> = P extends `${infer Name}.${string}` ? Name : P & string
type After<P, Name extends string> = P extends `${Name}.${infer Rest}` ? Rest : never

type Selected<M extends AnyModel, With, Fields = never> = Flat<
  ([Fields] extends [never] ? ApiRow<M> : Pick<ApiRow<M>, (Fields | KeyName<M>) & keyof ApiRow<M>>) & {
    [Name in First<With>]: Name extends ToManyName<M>
      ? Selected<Related<M, Name>, After<With, Name>>[]
      : Name extends RelationName<M>
        ? Selected<Related<M, Name>, After<With, Name>> | null
        : number
  }
>

interface Selecting<With, Fields> {
  /** Relations and counts to load, such as `replies.author` and `repliesCount`. */
  readonly with?: readonly With[]
  /** The fields to send besides the key. Default: all. */
  readonly fields?: readonly Fields[]
  readonly signal?: AbortSignal
}

interface Listing<M extends AnyModel, With, Fields> extends Selecting<With, Fields> {
  readonly filter?: Filter<M>
  /** A text query. */
  readonly q?: string
  readonly search?: string
  readonly sort?: readonly Sort<Path<M>>[]
  readonly size?: number
  readonly page?: number
}

interface Conditional {
  /** A row from `get`, `create`, `update` or `batch`, or its ETag. If it has changed since, the error is a 412. */
  readonly ifMatch?: object | string
}

/** The addresses of one model. */
export interface ApiRows<M extends AnyModel> {
  list<const With extends Loadable<M> = never, const Fields extends keyof Row<M> = never>(
    options?: Listing<M, With, Fields>,
  ): Promise<{ items: Selected<M, With, Fields>[]; total: number; next: string | null }>
  /** The rows of every page, each of which is fetched when it is needed. */
  stream<const With extends Loadable<M> = never, const Fields extends keyof Row<M> = never>(
    options?: Listing<M, With, Fields>,
  ): AsyncGenerator<Selected<M, With, Fields>, void, undefined>
  get<const With extends Loadable<M> = never, const Fields extends keyof Row<M> = never>(
    key: ApiKey<M>,
    options?: Selecting<With, Fields>,
  ): Promise<Selected<M, With, Fields>>
  create<const With extends Loadable<M> = never, const Fields extends keyof Row<M> = never>(
    values: Input<M, NewRow<M>>,
    options?: Selecting<With, Fields>,
  ): Promise<Selected<M, With, Fields>>
  update<const With extends Loadable<M> = never, const Fields extends keyof Row<M> = never>(
    key: ApiKey<M>,
    changes: Patch<M>,
    options?: Selecting<With, Fields> & Conditional,
  ): Promise<Selected<M, With, Fields>>
  delete(key: ApiKey<M>, options?: Conditional & { readonly signal?: AbortSignal }): Promise<void>
}

/** One change in a batch. */
export type ApiOperation<M extends AnyModel> = M extends unknown
  ? { readonly model: M['name'] } & (
      | { readonly action: 'create'; readonly values: Input<M, NewRow<M>> }
      | ({ readonly action: 'update'; readonly key: ApiKey<M>; readonly values: Patch<M> } & Conditional)
      | ({ readonly action: 'delete'; readonly key: ApiKey<M> } & Conditional)
    )
  : never

type Result<M extends AnyModel, Operation> = Operation extends { action: 'create' | 'update'; model: infer Name }
  ? ApiRow<Extract<M, { name: Name }>>
  : undefined

/** A client for the API of these models. */
export interface ApiClient<M extends AnyModel> {
  <Name extends M['name']>(model: Name): ApiRows<Extract<M, { name: Name }>>
  /** Makes all the changes or none, and gives the row of each. */
  batch<const Operations extends readonly ApiOperation<M>[]>(
    operations: Operations,
  ): Promise<{ -readonly [At in keyof Operations]: Result<M, Operations[At]> }>
  /** Calls a hand-written route, by its path within the API. */
  request<Output = unknown>(
    method: 'get' | 'post' | 'put' | 'patch' | 'delete',
    path: string,
    input?: object,
  ): Promise<Output>
}

/** What `apiClient()` takes. */
export interface ApiClientOptions {
  /** Where the API is. Default: `/api`. */
  readonly url?: string
  /** An API token. Without one, the browser's session counts. */
  readonly token?: string
  /** `'include'` sends cookies to an API on another origin. */
  readonly credentials?: 'include' | 'omit' | 'same-origin'
  /** The path of each model that `apiModel()` has moved. */
  readonly paths?: Readonly<Record<string, string>>
  /** Used in place of the global `fetch`. */
  readonly fetch?: (url: string, init: RequestInit) => Promise<Response>
}
