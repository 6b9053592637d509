import { migration } from '../../../migrate/migration.ts'
import { step } from '../../../migrate/steps/step.ts'

export default migration([
  step.createTable('content_page', {
    model: 'contentPage',
    columns: {
      id: { type: 'integer' },
      title: { type: 'text', max: 200 },
      path: { type: 'text', max: 200 },
      language: { type: 'text', max: 35 },
      summary: { type: 'text', max: 300, optional: true },
      body: { type: 'text' },
      format: { type: 'text', max: 100, default: 'markdown' },
      status: { type: 'text', max: 100, default: 'draft' },
      created_at: { type: 'instant' },
      updated_at: { type: 'instant' },
      created_by_id: { type: 'integer', optional: true },
      updated_by_id: { type: 'integer', optional: true },
    },
    key: ['id'],
    increment: true,
    indexes: [{ columns: ['path', 'language', 'status'], unique: true }],
  }),
])
