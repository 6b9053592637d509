import { migration } from '../../../migrate/migration.ts'
import { step } from '../../../migrate/steps/step.ts'

export default migration([
  step.createTable('purlin_users', {
    model: 'user',
    columns: {
      id: { type: 'integer' },
      name: { type: 'text', max: 100 },
      email: { type: 'text', max: 254 },
      admin: { type: 'boolean', default: false },
      disabled: { type: 'boolean', default: false },
      password_hash: { type: 'text', max: 255, optional: true },
    },
    key: ['id'],
    increment: true,
    indexes: [{ columns: ['email'], unique: true }],
  }),
  step.createTable('purlin_user_permissions', {
    model: 'userPermission',
    columns: {
      user_id: { type: 'integer' },
      name: { type: 'text', max: 100 },
      scope: { type: 'text', max: 100, default: '' },
    },
    key: ['user_id', 'name', 'scope'],
    foreignKeys: [{ columns: ['user_id'], to: 'purlin_users', onDelete: 'cascade' }],
  }),
  step.createTable('purlin_sign_ins', {
    model: 'signIn',
    columns: {
      id: { type: 'integer' },
      user_id: { type: 'integer' },
      token_hash: { type: 'text', max: 64 },
      started_at: { type: 'instant' },
      seen_at: { type: 'instant' },
    },
    key: ['id'],
    increment: true,
    indexes: [{ columns: ['token_hash'], unique: true }, { columns: ['seen_at'] }],
    foreignKeys: [{ columns: ['user_id'], to: 'purlin_users', onDelete: 'cascade' }],
  }),
])
