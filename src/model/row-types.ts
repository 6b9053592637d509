import type { Flat } from '../core/objects.ts'
import type { RelationField } from '../fields/relation.ts'
import type { Field, FieldValue, TraitsOf } from '../fields/value-field.ts'
import type { AnyModel } from './model.ts'

/** How a query was made: past the policies, within a unit of work, both, or (`never`) neither. */
export type Mode = 'sudo' | 'tracked'

type Managed<Value, Traits extends string = never> = Field<Value, Traits | 'managed', never>

type Stamps = {
  createdAt: Managed<Date>
  updatedAt: Managed<Date>
  createdById: Managed<number, 'optional'>
  updatedById: Managed<number, 'optional'>
}

type GeneratedId<Options> = Options extends { key: readonly string[] }
  ? unknown
  : { id: Managed<Options extends { key: 'random' | 'uuid' } ? string : number, 'unique'> }

type Added<Options> = (Options extends { stamps: true } ? Stamps : unknown) &
  (Options extends { version: true } ? { version: Managed<number> } : unknown) &
  (Options extends { softDelete: true } ? { deletedAt: Managed<Date, 'optional'> } : unknown)

type Has<F, Trait> = [Extract<TraitsOf<F>, Trait>] extends [never] ? false : true

type PropertyName<Name, F> = F extends { readonly sort: string }
  ? never
  : Has<F, 'borrowed'> extends true
    ? never
    : Has<F, 'ref'> extends true
      ? `${Name & string}Id`
      : Name

type Declared<Fields> = { [Name in keyof Fields as PropertyName<Name, Fields[Name]>]: Fields[Name] }

/** A model's fields by their names in a row, with those that its options add. */
export type Properties<M extends AnyModel> = ('id' extends keyof M['fields'] ? unknown : GeneratedId<M['options']>) &
  Declared<M['fields']> &
  Added<M['options']>

export type FieldName<M extends AnyModel> = keyof Properties<M> & string

/** The names of the fields that have any of these traits. */
export type NameWith<M extends AnyModel, Trait> = {
  [Name in FieldName<M>]: Has<Properties<M>[Name], Trait> extends true ? Name : never
}[FieldName<M>]

export type NameWithout<M extends AnyModel, Trait> = Exclude<FieldName<M>, NameWith<M, Trait>>

export type TargetOf<F> = F extends { readonly target: infer Target extends AnyModel }
  ? Target
  : F extends { readonly '~types': { readonly target: infer Target extends AnyModel } }
    ? Target
    : never

export type ValueOf<M extends AnyModel, Name> = Name extends keyof Properties<M>
  ? FieldValue<Properties<M>[Name]>
  : never

/** The values of these fields of a model, by name. */
export type Values<M extends AnyModel, Names extends string> = { [Name in Names]: ValueOf<M, Name> }

type NameInRow<M extends AnyModel, Name> = Name extends keyof M['fields']
  ? PropertyName<Name, M['fields'][Name]> & string
  : never

/** What identifies a row: its `id`, the value of its one key field, or an object of its several. */
export type Key<M extends AnyModel> = M['options'] extends { key: readonly [infer Only] }
  ? ValueOf<M, NameInRow<M, Only>>
  : M['options'] extends { key: readonly (infer Name)[] }
    ? Values<M, NameInRow<M, Name>>
    : ValueOf<M, 'id'>

type Each<M extends AnyModel, Name> = Name extends string ? Values<M, Name> : never
type EachGroup<M extends AnyModel, Group> = Group extends readonly (infer Name)[]
  ? Values<M, NameInRow<M, Name>>
  : never
type Groups<Options> =
  | (Options extends { unique: readonly (infer Group)[] } ? Group : never)
  | (Options extends { key: infer Group } ? Group : never)

/** A key, or the values of any unique fields: `{ email }`. */
export type Lookup<M extends AnyModel> = Key<M> | Each<M, NameWith<M, 'unique'>> | EachGroup<M, Groups<M['options']>>

/** What a row in a unit of work can do by itself. */
export interface Tracked {
  /** Writes this row's changes now. */
  save(): Promise<void>
  /** Deletes this row now. */
  delete(): Promise<void>
}

/** Some of a row's fields. Without `sudo()`, a restricted one may be missing. */
export type Picked<M extends AnyModel, Names extends string, As extends Mode> = Flat<
  ('sudo' extends As
    ? Values<M, Names>
    : Values<M, Exclude<Names, NameWith<M, 'restricted'>>> &
        Partial<Values<M, Extract<Names, NameWith<M, 'restricted'>>>>) &
    ('tracked' extends As ? Tracked : unknown)
>

/** A row of a model, with no relation loaded. `Row<typeof Ticket, 'sudo'>` is sure to have its restricted fields. */
export type Row<M extends AnyModel, As extends Mode = never> = Picked<M, NameWithout<M, 'secret'>, As>

type SortOf<F> = F extends { readonly sort: infer Sort } ? Sort : Has<F, 'ref'> extends true ? 'ref' : never

export type RelationName<M extends AnyModel, Sort = string> = {
  [Name in keyof M['fields'] & string]: [Extract<SortOf<M['fields'][Name]>, Sort>] extends [never] ? never : Name
}[keyof M['fields'] & string]

export type ToOneName<M extends AnyModel> = RelationName<M, 'ref' | 'one'>
export type ToManyName<M extends AnyModel> = RelationName<M, 'many' | 'manyToMany'>

export type Related<M extends AnyModel, Name> = Name extends keyof M['fields'] ? TargetOf<M['fields'][Name]> : never

type ThroughOf<M extends AnyModel, Name> = Name extends keyof M['fields']
  ? M['fields'][Name] extends RelationField<'manyToMany', unknown, infer Through>
    ? Extract<Through, AnyModel>
    : never
  : never

type WithLink<R, Through extends AnyModel, As extends Mode> = [Through] extends [never]
  ? R
  : 'tracked' extends As
    ? R
    : Flat<R & { through: Row<Through, As> }>

/** What `with` puts into a row. A single row is `null` when there is none, or the visitor may not read it. */
export type Loaded<M extends AnyModel, Name, R, As extends Mode> =
  Name extends ToManyName<M> ? WithLink<R, ThroughOf<M, Name>, As>[] : R | null

export type WritableName<M extends AnyModel, As extends Mode = never> = NameWithout<
  M,
  'computed' | ('sudo' extends As ? never : 'managed')
>

type MayBeOmitted<M extends AnyModel> =
  | NameWith<M, 'optional' | 'default' | 'managed' | 'choices'>
  | (M['options'] extends { key: readonly string[] } ? never : 'id')

/** A key of the other model or, where the link has a model, the link's own values. */
type LinkItem<M extends AnyModel, Name> =
  | Key<Related<M, Name>>
  | ([ThroughOf<M, Name>] extends [never]
      ? never
      : Partial<Values<ThroughOf<M, Name>, WritableName<ThroughOf<M, Name>>>>)

/** The rows of its `many` relations. One with its key is changed, one without is added, and any other is deleted. */
type Children<M extends AnyModel> = {
  [Name in RelationName<M, 'many'>]?: readonly Partial<
    Values<Related<M, Name>, NameWithout<Related<M, Name>, 'computed'>>
  >[]
}

/** What `create` takes. */
export type NewRow<M extends AnyModel, As extends Mode = never> = Flat<
  Values<M, Exclude<WritableName<M, As>, MayBeOmitted<M>>> &
    Partial<Values<M, Extract<WritableName<M, As>, MayBeOmitted<M>>>> & {
      [Name in RelationName<M, 'manyToMany'>]?: readonly LinkItem<M, Name>[]
    } & Children<M>
>

export type NumericName<M extends AnyModel> =
  | NameWith<M, 'decimal'>
  | { [Name in FieldName<M>]: NonNullable<ValueOf<M, Name>> extends number | bigint ? Name : never }[FieldName<M>]

/** What `update` takes. */
export type Changes<M extends AnyModel, As extends Mode = never> = Flat<
  {
    [Name in WritableName<M, As>]?:
      | ValueOf<M, Name>
      | (Name extends NumericName<M> ? { readonly increment: NonNullable<ValueOf<M, Name>> } : never)
  } & {
    [Name in RelationName<M, 'manyToMany'>]?:
      | readonly LinkItem<M, Name>[]
      | { readonly add?: readonly LinkItem<M, Name>[]; readonly remove?: readonly Key<Related<M, Name>>[] }
  } & Children<M>
>

/** A row whose model the compiler does not know. */
export type AnyRow = Record<string, unknown>
