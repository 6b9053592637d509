import { migration } from '../../migrate/migration.ts'
import { step } from '../../migrate/steps/step.ts'

export default migration([
  step.createTable('purlin_submissions', {
    model: 'purlinSubmission',
    columns: {
      mark: { type: 'text', max: 64 },
      outcome: { type: 'json', optional: true },
      sent_at: { type: 'instant' },
    },
    key: ['mark'],
    indexes: [{ columns: ['sent_at'] }],
  }),
])
