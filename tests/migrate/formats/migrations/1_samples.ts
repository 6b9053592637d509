import { migration, step } from 'purlin/migrate'

export default migration([
  step.createTable('sample', {
    columns: {
      id: { type: 'integer' },
      owner_id: { type: 'integer' },
      title: { type: 'text', max: 40 },
      body: { type: 'text' },
      days: { type: 'json' },
      count: { type: 'integer' },
      big: { type: 'bigint' },
      ratio: { type: 'float' },
      price: { type: 'decimal', precision: 10, scale: 2 },
      total: { type: 'decimal', precision: 19, scale: 2 },
      paid: { type: 'boolean' },
      day: { type: 'date' },
      hour: { type: 'time' },
      moment: { type: 'instant' },
      extra: { type: 'json' },
      blob: { type: 'bytes' },
    },
    key: ['id'],
    increment: true,
    foreignKeys: [{ columns: ['owner_id'], to: 'purlin_users' }],
  }),
  step.createTable('label', {
    columns: {
      id: { type: 'uuid' },
      name: { type: 'text', max: 255 },
    },
    key: ['id'],
    indexes: [{ columns: ['name'], unique: true }],
  }),
  step.createTable('sample_labels', {
    columns: {
      sample_id: { type: 'integer' },
      label_id: { type: 'uuid' },
    },
    key: ['sample_id', 'label_id'],
    foreignKeys: [
      { columns: ['sample_id'], to: 'sample', onDelete: 'cascade' },
      { columns: ['label_id'], to: 'label', onDelete: 'cascade' },
    ],
  }),
])
