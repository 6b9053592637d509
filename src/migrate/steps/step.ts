import { PurlinError } from '../../core/errors.ts'
import { refuseUnknownOptions } from '../../core/options.ts'
import { suggest } from '../../core/suggest.ts'
import type { ColumnShape, ColumnSpec, IndexShape } from '../../sql/ddl.ts'
import type { ForeignKey } from '../layout.ts'
import { checkLiteral, kindOf } from '../values.ts'
import type { AdoptOptions, DataChange, FillOptions, LossOptions, Step, StepOf } from './types.ts'

export interface IndexSpec {
  readonly columns: readonly string[]
  readonly unique?: boolean
}

export interface ForeignKeySpec {
  readonly columns: readonly string[]
  /** The table whose key they hold. */
  readonly to: string
  /** Default: `restrict`. */
  readonly onDelete?: ForeignKey['onDelete']
}

export interface TableSpec {
  /** The name of its model, if that is not the table's own. */
  readonly model?: string
  readonly columns: Readonly<Record<string, ColumnSpec>>
  readonly key: readonly string[]
  /** The database numbers the key. */
  readonly increment?: boolean
  readonly indexes?: readonly IndexSpec[]
  /** Each gets an index, unless one starts with its columns already. */
  readonly foreignKeys?: readonly ForeignKeySpec[]
}

// biome-ignore format: one line reads better
const TYPES = ['text', 'integer', 'bigint', 'float', 'decimal', 'boolean', 'date', 'time', 'instant', 'uuid', 'json', 'bytes']
const SIZES: Readonly<Record<string, readonly string[]>> = {
  text: ['max'],
  bytes: ['max'],
  decimal: ['precision', 'scale'],
}
const DELETE_RULES = ['restrict', 'cascade', 'setNull']
const FILL = ['fill', 'numbered']
const LOSS = ['allowDataLoss']

function refuseUnlisted(subject: string, given: string, known: readonly string[]): void {
  if (known.includes(given)) return
  throw new PurlinError('invalid_migration', `${subject} cannot be "${given}".`, { fix: suggest(String(given), known) })
}

function toColumn(table: string, name: string, spec: ColumnSpec): ColumnShape {
  const place = `${table}.${name}`
  refuseUnlisted(`The type of ${place}`, spec.type, TYPES)
  refuseUnknownOptions(`The column ${place}`, spec, [
    'type',
    'optional',
    'default',
    'namesModel',
    ...(SIZES[spec.type] ?? []),
  ])
  const { optional, namesModel, default: given = null, ...type } = spec
  // Making the kind checks the sizes.
  kindOf(type)
  return {
    name,
    ...type,
    ...(namesModel && { namesModel }),
    ...(optional && { optional }),
    ...(given !== null && { default: checkLiteral(given, type, place) }),
  }
}

function toIndex(spec: IndexSpec): IndexShape {
  refuseUnknownOptions('An index', spec, ['columns', 'unique'])
  return { columns: spec.columns, unique: spec.unique === true }
}

function toForeignKey(spec: ForeignKeySpec): ForeignKey {
  refuseUnknownOptions('A foreign key', spec, ['columns', 'to', 'onDelete'])
  const { columns, to, onDelete = 'restrict' } = spec
  refuseUnlisted('onDelete', onDelete, DELETE_RULES)
  return { columns, to, onDelete }
}

function checked<Options extends object>(name: string, options: Options, known: readonly string[]): Options {
  refuseUnknownOptions(`step.${name}()`, options, known)
  return options
}

/**
 * The changes that a migration can make. Tables and columns go by their names in the database, without the
 * connection's prefix. Each step's way down follows from the steps before it.
 *
 * @example step.addColumn('ticket', 'due', { type: 'date', optional: true })
 */
export const step = {
  /** Makes a table. It may refer to itself, and to tables that exist. */
  createTable(table: string, spec: TableSpec): Step {
    checked('createTable', spec, ['model', 'columns', 'key', 'increment', 'indexes', 'foreignKeys'])
    return {
      do: 'createTable',
      table,
      model: spec.model ?? table,
      columns: Object.entries(spec.columns).map(([name, column]) => toColumn(table, name, column)),
      key: spec.key,
      increment: spec.increment === true,
      indexes: spec.indexes?.map(toIndex) ?? [],
      foreignKeys: spec.foreignKeys?.map(toForeignKey) ?? [],
    }
  },
  /** Takes over a table that the database has, and changes nothing in it. A database that lacks it gets it made. */
  adoptTable: (table: string, spec: TableSpec): Step => ({
    ...(step.createTable(table, spec) as StepOf<'createTable'>),
    adopt: true,
  }),
  /** Removes a table that no other refers to. */
  dropTable: (table: string, options: LossOptions = {}): Step => ({
    do: 'dropTable',
    table,
    ...checked('dropTable', options, LOSS),
  }),
  /** Renames a table, and with it its indexes and constraints. */
  renameTable: (table: string, to: string): Step => ({ do: 'renameTable', table, to }),
  /** Gives a model its new name in every column that holds names of models. */
  renameModel: (from: string, to: string): Step => ({ do: 'renameModel', from, to }),

  /** Adds a column. */
  addColumn: (table: string, name: string, spec: ColumnSpec, options: FillOptions = {}): Step => ({
    do: 'addColumn',
    table,
    column: toColumn(table, name, spec),
    ...checked('addColumn', options, FILL),
  }),
  /** Makes a column what `spec` says, in full, and converts its values. */
  changeColumn: (
    table: string,
    name: string,
    spec: ColumnSpec,
    options: Pick<FillOptions, 'fill'> & LossOptions = {},
  ): Step => ({
    do: 'changeColumn',
    table,
    column: toColumn(table, name, spec),
    ...checked('changeColumn', options, ['fill', ...LOSS]),
  }),
  /** Removes a column that no key or index uses. `fill` and `numbered` are for the way down. */
  dropColumn: (table: string, name: string, options: FillOptions & LossOptions = {}): Step => ({
    do: 'dropColumn',
    table,
    name,
    ...checked('dropColumn', options, [...FILL, ...LOSS]),
  }),
  /** Renames a column, and with it its indexes and constraints. */
  renameColumn: (table: string, name: string, to: string): Step => ({ do: 'renameColumn', table, name, to }),

  /** Gives a table that nothing refers to another primary key. */
  changeKey: (table: string, key: readonly string[], options: { readonly increment?: boolean } = {}): Step => ({
    do: 'changeKey',
    table,
    key,
    increment: checked('changeKey', options, ['increment']).increment === true,
  }),
  /** Adds an index. */
  addIndex: (table: string, columns: readonly string[], options: Omit<IndexSpec, 'columns'> = {}): Step => ({
    do: 'addIndex',
    table,
    ...toIndex({ ...options, columns }),
  }),
  /** Removes the index on these columns. */
  dropIndex: (table: string, columns: readonly string[]): Step => ({ do: 'dropIndex', table, columns }),
  /** Makes columns refer to the key of a table. */
  addForeignKey: (
    table: string,
    columns: readonly string[],
    to: string,
    { adopt, ...options }: Pick<ForeignKeySpec, 'onDelete'> & AdoptOptions = {},
  ): Step => ({
    do: 'addForeignKey',
    table,
    ...toForeignKey({ ...options, columns, to }),
    ...(adopt && { adopt }),
  }),
  /** Removes a foreign key, and leaves its columns. */
  dropForeignKey: (table: string, columns: readonly string[], to: string): Step => ({
    do: 'dropForeignKey',
    table,
    columns,
    to,
  }),

  /** Changes rows with your own code. Without `down`, the migration cannot be undone. */
  data(title: string, change: { readonly up: DataChange; readonly down?: DataChange }): Step {
    if (typeof change?.up !== 'function') {
      throw new PurlinError('invalid_migration', `The data step "${title}" has no function "up".`, {
        fix: "Write it like step.data('Title', { async up(db) { … } }).",
      })
    }
    return { do: 'data', title, ...checked('data', change, ['up', 'down']) }
  },
}
