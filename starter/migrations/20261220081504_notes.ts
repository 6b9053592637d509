import { migration, step } from 'purlin/migrate'

export default migration([
  step.createTable('note', {
    columns: {
      id: { type: 'integer' },
      title: { type: 'text', max: 200 },
      body: { type: 'text', optional: true },
      author_id: { type: 'integer' },
      created_at: { type: 'instant' },
      updated_at: { type: 'instant' },
      created_by_id: { type: 'integer', optional: true },
      updated_by_id: { type: 'integer', optional: true },
    },
    key: ['id'],
    increment: true,
    foreignKeys: [{ columns: ['author_id'], to: 'purlin_users' }],
  }),
])
