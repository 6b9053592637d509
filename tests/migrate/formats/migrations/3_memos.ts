import { migration, step } from 'purlin/migrate'

export default migration([
  step.createTable('memo', {
    columns: {
      id: { type: 'integer' },
      title: { type: 'json' },
      cost: { type: 'decimal', precision: 10, scale: 2 },
      scan: { type: 'json', optional: true },
      created_at: { type: 'instant' },
      updated_at: { type: 'instant' },
      created_by_id: { type: 'integer', optional: true },
      updated_by_id: { type: 'integer', optional: true },
      version: { type: 'integer', default: 1 },
      deleted_at: { type: 'instant', optional: true },
    },
    key: ['id'],
    increment: true,
  }),
])
