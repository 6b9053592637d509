import { migration, step } from 'purlin/migrate'

export default migration([
  step.createTable('post', {
    columns: {
      id: { type: 'integer' },
      title: { type: 'json' },
      slug: { type: 'text', max: 80 },
      day: { type: 'date' },
      picture: { type: 'text', max: 100 },
      summary: { type: 'json' },
      body: { type: 'json' },
      published: { type: 'boolean', default: false },
      created_at: { type: 'instant' },
      updated_at: { type: 'instant' },
      created_by_id: { type: 'integer', optional: true },
      updated_by_id: { type: 'integer', optional: true },
    },
    key: ['id'],
    increment: true,
    indexes: [{ columns: ['slug'], unique: true }],
  }),
  step.createTable('comment', {
    columns: {
      id: { type: 'integer' },
      post_id: { type: 'integer' },
      name: { type: 'text', max: 60 },
      text: { type: 'text' },
      created_at: { type: 'instant' },
      updated_at: { type: 'instant' },
      created_by_id: { type: 'integer', optional: true },
      updated_by_id: { type: 'integer', optional: true },
    },
    key: ['id'],
    increment: true,
    foreignKeys: [{ columns: ['post_id'], to: 'post', onDelete: 'cascade' }],
  }),
])
