import type { Flat } from '../core/objects.ts'
import type { AnyField, FieldValue } from '../fields/value-field.ts'
import type { AnyModel } from '../model/model.ts'
import type { FieldName, Key, Related, RelationName, TargetOf, Values, WritableName } from '../model/row-types.ts'

type OwnItem<M extends AnyModel> = WritableName<M> | RelationName<M, 'manyToMany'>

/** A field, a many-to-many, or a `many` relation with the fields of its rows. */
export type Item<M extends AnyModel> =
  | OwnItem<M>
  | ([RelationName<M, 'many'>] extends [never]
      ? never
      : { readonly [Name in RelationName<M, 'many'>]?: readonly OwnItem<Related<M, Name>>[] })

export type ModelGroupName<I> = I extends string ? never : keyof I & string

type RowItems<I, Name> = I extends string
  ? never
  : Name extends keyof I
    ? NonNullable<I[Name]>[number & keyof NonNullable<I[Name]>]
    : never

type OwnValues<M extends AnyModel, I> = Values<M, Extract<I, WritableName<M>>> & {
  [Name in Extract<I, RelationName<M, 'manyToMany'>>]: Key<Related<M, Name>>[]
}

/** A row that is stored already comes with its `id`. */
type ChildValues<M extends AnyModel, I> = Flat<OwnValues<M, I> & Partial<Values<M, Extract<FieldName<M>, 'id'>>>>

export type ModelValues<M extends AnyModel, I> = Flat<
  OwnValues<M, I> & { [Name in ModelGroupName<I>]: ChildValues<Related<M, Name>, RowItems<I, Name>>[] }
>

export type EditedRow<M extends AnyModel, I> = Partial<Values<M, Extract<I | 'id', FieldName<M>>>>

type LooseField = AnyField | { readonly sort: 'manyToMany' }

/** A list with one object of fields in it is a repeating group. */
export type LooseFields = Readonly<Record<string, LooseField | readonly Readonly<Record<string, LooseField>>[]>>

type LooseValue<F> = F extends readonly (infer Row)[]
  ? LooseValues<Row>[]
  : F extends { readonly sort: 'manyToMany' }
    ? Key<TargetOf<F>>[]
    : FieldValue<F>

export type LooseValues<Fields> = { -readonly [Name in keyof Fields]: LooseValue<Fields[Name]> } & {}

export type LooseGroupName<Fields> = {
  [Name in keyof Fields]: Fields[Name] extends readonly unknown[] ? Name : never
}[keyof Fields]

/** The name of a control: `title`, or `lines.0.quantity` in a group. */
export type PathIn<V, Groups> =
  | (keyof V & string)
  | (Groups extends keyof V & string
      ? V[Groups] extends readonly (infer Row)[]
        ? `${Groups}.${number}` | `${Groups}.${number}.${keyof Row & string}`
        : never
      : never)

/** What a form may start with: any of its values, also within a group's rows. */
export type Started<V, Groups> = {
  readonly [Name in keyof V]?: Name extends Groups
    ? V[Name] extends readonly (infer Row)[]
      ? readonly Partial<Row>[]
      : never
    : V[Name] | null
}
