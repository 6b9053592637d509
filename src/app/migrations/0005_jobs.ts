import { type Migration, migration } from '../../migrate/migration.ts'
import { step } from '../../migrate/steps/step.ts'
import { nameOn } from '../../model/beside.ts'

export default function jobs(connection: string): Migration {
  const table = step.createTable(nameOn(connection, 'purlin_jobs'), {
    model: nameOn(connection, 'purlinJob'),
    columns: {
      id: { type: 'integer' },
      name: { type: 'text', max: 100 },
      label: { type: 'text', max: 200, default: '' },
      payload: { type: 'json' },
      actor_id: { type: 'integer', optional: true },
      site: { type: 'text', max: 100, optional: true },
      state: { type: 'text', max: 100, default: 'waiting' },
      due_at: { type: 'instant' },
      attempts: { type: 'integer', default: 0 },
      lease: { type: 'text', max: 64, optional: true },
      error: { type: 'text', optional: true },
    },
    key: ['id'],
    increment: true,
    indexes: [{ columns: ['state', 'due_at'] }],
  })
  return migration([table], { connection })
}
