import type { ColumnType } from 'kysely'
import type { TraitsOf } from '../../fields/value-field.ts'
import type { AnyModel } from '../model.ts'
import type { NameWith, NameWithout, Properties, ValueOf } from '../row-types.ts'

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
