import type { ColumnShape, IndexShape, Literal } from '../../sql/ddl.ts'
import type { ForeignKey, TableLayout } from '../layout.ts'
import type { MigrationDb } from '../run/migration-db.ts'

/** What the rows that exist get in a column that is new, or newly required. */
export interface FillOptions {
  /** The same value for each. Default: the column's own default. */
  readonly fill?: Literal
  /** The numbers from 1 up, in the order of the key. */
  readonly numbered?: boolean
}

export interface LossOptions {
  /** Consents, for every database that the migration will run on, to losing what this step drops or cuts. */
  readonly allowDataLoss?: boolean
}

export interface AdoptOptions {
  /** The database may have it already. The way down then only forgets it. */
  readonly adopt?: boolean
}

/** Changes rows. It runs in a transaction. */
export type DataChange = (db: MigrationDb) => unknown

/**
 * One change, made by `step`. Each database keeps the steps that it has run as JSON, so these shapes are a stored
 * format: they may gain members, and lose none.
 */
export type Step =
  | ({ readonly do: 'createTable'; readonly table: string } & Omit<
      TableLayout,
      'name' | 'formerNames' | 'module' | 'adopted'
    > &
      AdoptOptions)
  | ({ readonly do: 'dropTable'; readonly table: string } & LossOptions & AdoptOptions)
  | { readonly do: 'renameTable'; readonly table: string; readonly to: string }
  | { readonly do: 'renameModel'; readonly from: string; readonly to: string }
  | ({ readonly do: 'addColumn'; readonly table: string; readonly column: ColumnShape } & FillOptions)
  | ({ readonly do: 'changeColumn'; readonly table: string; readonly column: ColumnShape } & FillOptions & LossOptions)
  | ({ readonly do: 'dropColumn'; readonly table: string; readonly name: string } & FillOptions & LossOptions)
  | { readonly do: 'renameColumn'; readonly table: string; readonly name: string; readonly to: string }
  | { readonly do: 'changeKey'; readonly table: string; readonly key: readonly string[]; readonly increment: boolean }
  | ({ readonly do: 'addIndex'; readonly table: string } & IndexShape)
  | { readonly do: 'dropIndex'; readonly table: string; readonly columns: readonly string[] }
  | ({ readonly do: 'addForeignKey'; readonly table: string } & ForeignKey & AdoptOptions)
  | ({ readonly do: 'dropForeignKey'; readonly table: string } & Omit<ForeignKey, 'onDelete'> & AdoptOptions)
  | { readonly do: 'data'; readonly title: string; readonly up?: DataChange; readonly down?: DataChange }

export type StepOf<Name extends Step['do']> = Extract<Step, { do: Name }>

export type TableStep = Extract<Step, { table: string }>
