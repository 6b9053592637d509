import { field } from '../../fields/field.ts'
import { keyTextField, modelNameField } from '../annotations/models.ts'
import { ownTableBeside } from '../beside.ts'
import { model } from '../model.ts'
import type { Schema } from '../schema/schema.ts'
import type { Table } from '../schema/table.ts'

export const GRANTABLE = ['read', 'update', 'delete'] as const

export type Grantable = (typeof GRANTABLE)[number]

/** One action on one row that is given or denied to a user or a group. */
export const StoredGrant = model(
  'purlinGrant',
  {
    model: modelNameField,
    rowKey: keyTextField,
    holder: field.choice(['user', 'group']),
    holderId: field.integer(),
    action: field.choice(GRANTABLE),
    allows: field.boolean(),
  },
  {
    table: 'purlin_grants',
    key: ['model', 'rowKey', 'holder', 'holderId', 'action'],
    indexes: [['holder', 'holderId']],
  },
)

export function grantsTable(schema: Schema, table: Table): Table {
  return ownTableBeside(schema, table, StoredGrant, 'grants')
}
