import { type Migration, migration } from '../../migrate/migration.ts'
import { step } from '../../migrate/steps/step.ts'
import { nameOn } from '../../model/beside.ts'

export default function historyAndGrants(connection: string, onShards: boolean): Migration {
  const shardKey = onShards && ({ shard_key: { type: 'text', max: 255, optional: true } } as const)
  const byShardKey = onShards ? [{ columns: ['shard_key'] }] : []
  const history = step.createTable(nameOn(connection, 'purlin_history'), {
    model: nameOn(connection, 'purlinChange'),
    columns: {
      id: { type: 'integer' },
      model: { type: 'text', max: 60, namesModel: true },
      row_key: { type: 'text', max: 255 },
      action: { type: 'text', max: 100 },
      at: { type: 'instant', optional: true },
      user_id: { type: 'integer', optional: true },
      impersonator_id: { type: 'integer', optional: true },
      changes: { type: 'text' },
      ...shardKey,
    },
    key: ['id'],
    increment: true,
    indexes: [{ columns: ['model', 'row_key'] }, { columns: ['model', 'at'] }, ...byShardKey],
  })
  const grants = step.createTable(nameOn(connection, 'purlin_grants'), {
    model: nameOn(connection, 'purlinGrant'),
    columns: {
      model: { type: 'text', max: 60, namesModel: true },
      row_key: { type: 'text', max: 255 },
      holder: { type: 'text', max: 100 },
      holder_id: { type: 'integer' },
      action: { type: 'text', max: 100 },
      allows: { type: 'boolean' },
      ...shardKey,
    },
    key: ['model', 'row_key', 'holder', 'holder_id', 'action'],
    indexes: [{ columns: ['holder', 'holder_id'] }, ...byShardKey],
  })
  return migration([history, grants], { connection })
}
