import { field } from '../../fields/field.ts'
import { keyTextField, modelNameField } from '../annotations/models.ts'
import { ownTableBeside } from '../beside.ts'
import { model } from '../model.ts'
import type { Schema } from '../schema/schema.ts'
import type { Table } from '../schema/table.ts'

/** `delete` is a move to the trash and `purge` is for good, whether or not the model has a trash. */
export const CHANGE_ACTIONS = ['create', 'update', 'delete', 'restore', 'purge'] as const

export type ChangeAction = (typeof CHANGE_ACTIONS)[number]

/**
 * One thing that happened to a row. `changes` is JSON: `[old, new]` by column name, `[]` where values are not kept, and
 * `[removed, added]` keys under `@` and the name of a many-to-many. A migration adds a `rename` with no row, whose
 * changes give the new name of a column or a many-to-many, or null for one that was dropped.
 */
export const StoredChange = model(
  'purlinChange',
  {
    model: modelNameField,
    rowKey: keyTextField,
    action: field.choice([...CHANGE_ACTIONS, 'view', 'rename']),
    at: field.instant().optional(),
    userId: field.integer().optional(),
    impersonatorId: field.integer().optional(),
    changes: field.longText(),
  },
  {
    table: 'purlin_history',
    indexes: [
      ['model', 'rowKey'],
      ['model', 'at'],
    ],
  },
)

export type StoredChanges = Record<string, readonly unknown[]>

export const LINK_MARK = '@'

export function historyTable(schema: Schema, table: Table): Table {
  return ownTableBeside(schema, table, StoredChange, 'history')
}
