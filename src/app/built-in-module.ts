import { message } from '../core/message.ts'
import { Submission } from '../forms/once.ts'
import { downloads } from '../http/downloads.ts'
import { BYPASS_MAINTENANCE } from '../http/maintenance.ts'
import { StoredSession } from '../http/session/database-store.ts'
import { StoredJob, StoredSchedule } from '../jobs/models.ts'
import { deliverMail } from '../mail/delivery.ts'
import { inboxRoutes } from '../mail/inbox-pages.tsx'
import { forTables } from '../migrate/instances.ts'
import { ANNOTATION_MODELS } from '../model/annotations/models.ts'
import { copyOn, followerOn, managedConnections, nameOn } from '../model/beside.ts'
import { StoredGrant } from '../model/grants/models.ts'
import { StoredChange } from '../model/history/models.ts'
import type { AnyModel } from '../model/model.ts'
import { hasShardedModel, SHARD_MODELS } from '../model/shards/models.ts'
import { SHARDS } from '../sql/cluster-members.ts'
import { type Tenant, tableFor } from '../sql/tenant.ts'
import { FileChunk, Upload } from '../storage/models.ts'
import { UI_FILES } from '../ui/script.tsx'
import { CacheConfig, ErrorsConfig, JobsConfig, MailConfig, OverloadConfig, PdfConfig } from './config/built-in.ts'
import tables from './migrations/0001_tables.ts'
import submissions from './migrations/0002_submissions.ts'
import uploads from './migrations/0003_uploads.ts'
import work from './migrations/0004_work.ts'
import jobs from './migrations/0005_jobs.ts'
import historyAndGrants from './migrations/0006_history_and_grants.ts'
import { shardMigrations } from './migrations/0007_shards.ts'
import { defineModule, type Module } from './module.ts'
import { StoredSetting } from './settings.ts'
import { StoredTranslation } from './translations/edits.ts'
import { historyJobs } from './upkeep.ts'
import { startSweeping, stopSweeping } from './uploads.ts'

const ON_MAIN = [
  StoredSession,
  Submission,
  Upload,
  FileChunk,
  ...ANNOTATION_MODELS,
  StoredSchedule,
  StoredSetting,
  StoredTranslation,
]
const ON_EACH = [StoredJob, StoredChange, StoredGrant]

/** Who the app is in its main database, if the module that keeps its users gives it a name. */
export function tenantOf(modules: readonly Module[]): Tenant | undefined {
  const keeper = modules.find(({ accounts }) => accounts)
  if (!keeper?.accounts?.application) return undefined
  return {
    name: keeper.accounts.application,
    sharedModule: keeper.name,
    tables: new Set([...ON_MAIN, ...ON_EACH].map(({ options }) => options.table as string)),
  }
}

/** Purlin's own tables, some of them on each connection of these models. Every app has it. */
export function builtInModule(models: readonly AnyModel[], hasInbox: boolean, tenant: Tenant | undefined): Module {
  const connections = managedConnections(models)
  const sharded = hasShardedModel(models)
  const copies = connections.flatMap((connection) => [
    copyOn(connection, StoredJob),
    ...[StoredChange, StoredGrant].map((own) => followerOn(connection, own, sharded)),
  ])
  const migrations = {
    '0001_tables': tables,
    '0002_submissions': submissions,
    '0003_uploads': uploads,
    '0004_work': work,
    ...Object.fromEntries(
      connections.flatMap((connection) => [
        [nameOn(connection, '0005_jobs'), jobs(connection)],
        [nameOn(connection, '0006_history_and_grants'), historyAndGrants(connection, sharded && connection === SHARDS)],
      ]),
    ),
    ...(sharded && shardMigrations),
  }
  return defineModule({
    name: 'purlin',
    models: [...ON_MAIN, ...copies, ...(sharded ? SHARD_MODELS : [])],
    routes: hasInbox ? [downloads, inboxRoutes] : [downloads],
    files: UI_FILES,
    permissions: { [BYPASS_MAINTENANCE]: message('Use the site during maintenance') },
    configs: [MailConfig, JobsConfig, CacheConfig, PdfConfig, OverloadConfig, ErrorsConfig],
    jobs: [deliverMail, ...historyJobs(models)],
    start: startSweeping,
    stop: stopSweeping,
    migrations: forTables(migrations, (table) => tableFor(tenant, table)),
  })
}
