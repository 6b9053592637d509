import { migration } from '../../migrate/migration.ts'
import { step } from '../../migrate/steps/step.ts'

export default migration([
  step.createTable('purlin_sessions', {
    model: 'purlinSession',
    columns: {
      id: { type: 'integer' },
      token_hash: { type: 'text', max: 64 },
      data: { type: 'text' },
      started_at: { type: 'instant' },
      expires_at: { type: 'instant' },
    },
    key: ['id'],
    increment: true,
    indexes: [{ columns: ['token_hash'], unique: true }, { columns: ['expires_at'] }],
  }),
  step.createTable('purlin_links', {
    model: 'purlinLink',
    columns: {
      id: { type: 'integer' },
      from_model: { type: 'text', max: 60, namesModel: true },
      from_key: { type: 'text', max: 255 },
      type: { type: 'text', max: 60 },
      to_model: { type: 'text', max: 60, namesModel: true },
      to_key: { type: 'text', max: 255 },
      position: { type: 'integer' },
      comment: { type: 'text', optional: true },
    },
    key: ['id'],
    increment: true,
    indexes: [
      { columns: ['from_model', 'from_key', 'type', 'to_model', 'to_key'], unique: true },
      { columns: ['to_model', 'to_key'] },
    ],
  }),
  step.createTable('purlin_tags', {
    model: 'purlinTag',
    columns: {
      model: { type: 'text', max: 60, namesModel: true },
      row_key: { type: 'text', max: 255 },
      language: { type: 'text', max: 35 },
      name: { type: 'text', max: 100 },
    },
    key: ['model', 'row_key', 'language', 'name'],
    indexes: [{ columns: ['model', 'name'] }],
  }),
  step.createTable('purlin_properties', {
    model: 'purlinProperty',
    columns: {
      model: { type: 'text', max: 60, namesModel: true },
      row_key: { type: 'text', max: 255 },
      name: { type: 'text', max: 100 },
      value: { type: 'text' },
    },
    key: ['model', 'row_key', 'name'],
  }),
])
