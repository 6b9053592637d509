import type { AnyModel } from './model.ts'
import type { SpecialFilter } from './query/condition.ts'
import type { NameWith, NameWithout, Related, ToManyName, ToOneName, ValueOf } from './row-types.ts'

interface Presence {
  readonly isNull?: boolean
}

interface Equality<Value> extends Presence {
  readonly eq?: Value
  /** Also matches rows where the field is empty. */
  readonly ne?: Value
  readonly in?: readonly (Value | null)[]
  readonly notIn?: readonly (Value | null)[]
}

interface Ranges<Value> extends Equality<Value> {
  readonly lt?: NonNullable<Value>
  readonly lte?: NonNullable<Value>
  readonly gt?: NonNullable<Value>
  readonly gte?: NonNullable<Value>
  /** Both ends are included. */
  readonly between?: readonly [NonNullable<Value>, NonNullable<Value>]
}

interface TextTests {
  /** Ignores case, in every script. */
  readonly contains?: string
  readonly startsWith?: string
  readonly endsWith?: string
  /** A pattern with `%` and `_`. It counts case. */
  readonly like?: string
}

interface Searches<Value> extends Ranges<Value>, TextTests {}

interface Membership<Item> extends Presence {
  readonly has?: Item
  readonly hasAny?: readonly Item[]
  readonly hasAll?: readonly Item[]
}

/** A value to equal, or the tests that it must pass. */
export type Test<Value> = Value | ([NonNullable<Value>] extends [string] ? Searches<Value> : Ranges<Value>)

type ItemOf<List> = List extends readonly (infer Item)[] ? Item : never

type FieldTest<M extends AnyModel, Name> =
  Name extends NameWith<M, 'json'>
    ? (Name extends NameWith<M, 'translated'> ? Presence & TextTests : Presence) | null
    : Name extends NameWith<M, 'choices'>
      ? Membership<ItemOf<ValueOf<M, Name>>> | null
      : Test<ValueOf<M, Name>>

interface Quantified<M extends AnyModel> {
  readonly some?: Filter<M>
  readonly every?: Filter<M>
  readonly none?: Filter<M>
}

export interface Combined<F> {
  readonly AND?: readonly F[]
  readonly OR?: readonly F[]
  /** Matches exactly the rows that its filter does not, those with empty fields too. */
  readonly NOT?: F
}

type QueryableName<M extends AnyModel> = NameWithout<M, 'unqueryable'>
export type CountName<M extends AnyModel> = `${ToManyName<M>}Count`

type FilterObject<M extends AnyModel> = {
  readonly [Name in
    | QueryableName<M>
    | ToOneName<M>
    | ToManyName<M>
    | CountName<M>
    | keyof Combined<never>]?: Name extends 'AND' | 'OR'
    ? readonly Filter<M>[]
    : Name extends 'NOT'
      ? Filter<M>
      : Name extends QueryableName<M>
        ? FieldTest<M, Name>
        : Name extends ToOneName<M>
          ? Filter<Related<M, Name>> | null
          : Name extends ToManyName<M>
            ? Quantified<Related<M, Name>>
            : Test<number>
}

/** Which rows of a model are meant. All of its entries must hold. */
export type Filter<M extends AnyModel> = FilterObject<M> | SpecialFilter

type OwnPath<M extends AnyModel> = NameWithout<M, 'unqueryable' | 'json' | 'choices'> | CountName<M>

type Through<M extends AnyModel, Name, Left extends unknown[]> = Name extends string
  ? `${Name}.${Path<Related<M, Name>, Left>}`
  : never

/** A field, a relation's count, or either of those up to two to-one relations away: `author.team.name`. */
export type Path<M extends AnyModel, Left extends unknown[] = [1, 2]> =
  OwnPath<M> | (Left extends [unknown, ...infer Rest] ? Through<M, ToOneName<M>, Rest> : never)

export type PathValue<M extends AnyModel, P> = P extends `${infer Name}.${infer Rest}`
  ? PathValue<Related<M, Name>, Rest> | null
  : P extends CountName<M>
    ? number
    : ValueOf<M, P>

/** A name to sort by, with `-` before it for the greatest first. */
export type Sort<Name> = Name extends string ? Name | `-${Name}` : never
