import { migration, step } from 'purlin/migrate'

export default migration([
  step.createTable('ticket', {
    columns: {
      id: { type: 'integer' },
      title: { type: 'text', max: 200 },
      body: { type: 'text' },
      status: { type: 'text', max: 100, default: 'open' },
      due: { type: 'date', optional: true },
      author_id: { type: 'integer' },
      created_at: { type: 'instant' },
      updated_at: { type: 'instant' },
      created_by_id: { type: 'integer', optional: true },
      updated_by_id: { type: 'integer', optional: true },
      deleted_at: { type: 'instant', optional: true },
    },
    key: ['id'],
    increment: true,
    indexes: [{ columns: ['status'] }],
    foreignKeys: [{ columns: ['author_id'], to: 'purlin_users' }],
  }),
  step.createTable('reply', {
    columns: {
      id: { type: 'integer' },
      ticket_id: { type: 'integer' },
      author_id: { type: 'integer' },
      body: { type: 'text' },
      created_at: { type: 'instant' },
      updated_at: { type: 'instant' },
      created_by_id: { type: 'integer', optional: true },
      updated_by_id: { type: 'integer', optional: true },
    },
    key: ['id'],
    increment: true,
    foreignKeys: [
      { columns: ['ticket_id'], to: 'ticket', onDelete: 'cascade' },
      { columns: ['author_id'], to: 'purlin_users' },
    ],
  }),
])
