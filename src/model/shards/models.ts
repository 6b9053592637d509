import { field } from '../../fields/field.ts'
import { SHARDS, TICKET_SERVERS } from '../../sql/cluster-members.ts'
import { modelNameField } from '../annotations/models.ts'
import { type AnyModel, model } from '../model.ts'

export const LONGEST_SHARD_KEY = 255

const shardKey = field.text({ max: LONGEST_SHARD_KEY })
const shardName = field.text({ max: 255 })

/** The directory: where one key's rows are. */
export const DirectoryEntry = model(
  'purlinShardKey',
  {
    shardKey,
    shard: shardName,
    /** Grows with every move, so that no process can mistake an earlier stay on a shard for the present one. */
    epoch: field.integer().index(),
    /** During a move, the rows are being copied to `other`, or removed from it. */
    step: field.choice(['copying', 'cleaning']).optional().index(),
    other: shardName.optional(),
  },
  { table: 'purlin_shard_keys', key: ['shardKey'] },
)

/** What a shard itself says of a key. It changes in step with the rows, which the directory cannot. */
export const Residence = model(
  'purlinResidence',
  { shardKey, epoch: field.integer(), state: field.choice(['arriving', 'live', 'frozen', 'gone']) },
  { table: 'purlin_residences', key: ['shardKey'], connection: SHARDS },
)

/** The first id of a model that a ticket server has not handed out. */
export const TicketCounter = model(
  'purlinTicketCounter',
  { model: modelNameField, next: field.integer() },
  { table: 'purlin_ticket_counters', key: ['model'], connection: TICKET_SERVERS },
)

export const SHARD_MODELS = [DirectoryEntry, Residence, TicketCounter]

/** The field by which history and grants follow their row. The notes that migrations add to a history have none. */
export const followerKey = shardKey.optional().index()

export function hasShardedModel(models: readonly AnyModel[]): boolean {
  return models.some((one) => one?.options?.shardBy !== undefined)
}
