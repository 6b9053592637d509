import { type Migrations, migration } from '../../migrate/migration.ts'
import { step } from '../../migrate/steps/step.ts'
import { SHARDS, TICKET_SERVERS } from '../../sql/cluster-members.ts'

const directory = step.createTable('purlin_shard_keys', {
  model: 'purlinShardKey',
  columns: {
    shard_key: { type: 'text', max: 255 },
    shard: { type: 'text', max: 255 },
    epoch: { type: 'integer' },
    step: { type: 'text', max: 100, optional: true },
    other: { type: 'text', max: 255, optional: true },
  },
  key: ['shard_key'],
  indexes: [{ columns: ['epoch'] }, { columns: ['step'] }],
})

const residences = step.createTable('purlin_residences', {
  model: 'purlinResidence',
  columns: {
    shard_key: { type: 'text', max: 255 },
    epoch: { type: 'integer' },
    state: { type: 'text', max: 100 },
  },
  key: ['shard_key'],
})

const counters = step.createTable('purlin_ticket_counters', {
  model: 'purlinTicketCounter',
  columns: { model: { type: 'text', max: 60, namesModel: true }, next: { type: 'integer' } },
  key: ['model'],
})

/** For an app with a sharded model. */
export const shardMigrations: Migrations = {
  '0007_shard_directory': migration([directory]),
  '0007_shard_residences': migration([residences], { connection: SHARDS }),
  '0007_shard_tickets': migration([counters], { connection: TICKET_SERVERS }),
}
