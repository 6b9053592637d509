import { migration } from '../../migrate/migration.ts'
import { step } from '../../migrate/steps/step.ts'

export default migration([
  step.createTable('purlin_schedules', {
    model: 'purlinSchedule',
    columns: {
      name: { type: 'text', max: 100 },
      rule: { type: 'text', max: 255 },
      fired_at: { type: 'instant' },
    },
    key: ['name', 'rule'],
  }),
  step.createTable('purlin_settings', {
    model: 'purlinSetting',
    columns: {
      owner: { type: 'text', max: 120 },
      section: { type: 'text', max: 100 },
      name: { type: 'text', max: 100 },
      value: { type: 'text' },
    },
    key: ['owner', 'section', 'name'],
  }),
  step.createTable('purlin_translations', {
    model: 'purlinTranslation',
    columns: {
      language: { type: 'text', max: 40 },
      message_id: { type: 'text', max: 32 },
      source: { type: 'text' },
      wording: { type: 'text' },
    },
    key: ['language', 'message_id'],
  }),
])
