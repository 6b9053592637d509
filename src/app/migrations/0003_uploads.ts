import { migration } from '../../migrate/migration.ts'
import { step } from '../../migrate/steps/step.ts'

export default migration([
  step.createTable('purlin_uploads', {
    model: 'purlinUpload',
    columns: {
      key: { type: 'text', max: 64 },
      state: { type: 'text', max: 100 },
      type: { type: 'text', max: 100 },
      size: { type: 'integer' },
      model: { type: 'text', max: 60, optional: true, namesModel: true },
      row_key: { type: 'text', optional: true },
      check_at: { type: 'instant', optional: true },
    },
    key: ['key'],
    indexes: [{ columns: ['check_at'] }],
  }),
  step.createTable('purlin_file_chunks', {
    model: 'purlinFileChunk',
    columns: {
      file: { type: 'text', max: 64 },
      position: { type: 'integer' },
      bytes: { type: 'bytes' },
    },
    key: ['file', 'position'],
  }),
])
