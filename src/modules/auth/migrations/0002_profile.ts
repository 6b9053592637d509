import { migration } from '../../../migrate/migration.ts'
import { step } from '../../../migrate/steps/step.ts'

export default migration([
  step.addColumn('purlin_users', 'language', { type: 'text', max: 35, optional: true }),
  step.addColumn('purlin_users', 'time_zone', { type: 'text', max: 64, optional: true }),
])
