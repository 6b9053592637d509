import type { Period } from '../../sql/grammar.ts'
import type { AnyModel } from '../model.ts'
import type { Combined, Path, PathValue, Test } from '../query-types.ts'
import type { NameWith, NumericName } from '../row-types.ts'

export type Summable<M extends AnyModel> = Extract<Path<M>, NumericName<M> | `${string}.${string}` | `${string}Count`>

/** One figure about a group of rows. `count: '*'` counts rows; the others skip empty values. */
export type Aggregate<M extends AnyModel> =
  | { readonly count: Path<M> | '*' }
  | { readonly countDistinct: Path<M> }
  | { readonly sum: Summable<M> }
  | { readonly avg: Summable<M> }
  | { readonly min: Path<M> }
  | { readonly max: Path<M> }

export type Aggregates<M extends AnyModel> = Readonly<Record<string, Aggregate<M>>>

/** An exact string for decimals, and a float otherwise. */
export type Average<Value> = (NonNullable<Value> extends string ? string : number) | null

type AggregateValue<M extends AnyModel, A> = A extends { sum: infer P }
  ? NonNullable<PathValue<M, P>>
  : A extends { avg: infer P }
    ? Average<PathValue<M, P>>
    : A extends { min: infer P } | { max: infer P }
      ? PathValue<M, P> | null
      : number

export type Figures<M extends AnyModel, A> = { -readonly [Name in keyof A]: AggregateValue<M, A[Name]> }

type Dated<M extends AnyModel> =
  | NameWith<M, 'date'>
  | `${string}.${string}`
  | { [P in Path<M, []>]: NonNullable<PathValue<M, P>> extends Date ? P : never }[Path<M, []>]

/** The first day of the period that a date or an instant lies in. Weeks start on Monday. The default zone is UTC. */
export type Bucket<M extends AnyModel> = {
  [P in Period]: { readonly [Only in P]: Extract<Path<M>, Dated<M>> }
}[Period] & {
  readonly timeZone?: string
}

/** A path, or an object that gives paths and buckets names of their own. */
export type Grouping<M extends AnyModel> = Path<M> | Readonly<Record<string, Path<M> | Bucket<M>>>

type BucketValue<M extends AnyModel, B> = string | Extract<PathValue<M, B[Extract<keyof B, Period>]>, null>

type GroupValue<M extends AnyModel, G> = G extends string
  ? { [Name in G]: PathValue<M, G> }
  : { -readonly [Name in keyof G]: G[Name] extends string ? PathValue<M, G[Name]> : BucketValue<M, G[Name]> }

export type GroupValues<M extends AnyModel, G> = G extends readonly [infer First, ...infer Rest]
  ? GroupValue<M, First> & GroupValues<M, Rest>
  : unknown

export type Having<R> = { readonly [Name in keyof R]?: Test<R[Name]> } & HavingCombined<R>

interface HavingCombined<R> extends Combined<Having<R>> {}
