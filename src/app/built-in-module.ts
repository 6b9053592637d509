import { Submission } from '../forms/once.ts'
import { downloads } from '../http/downloads.ts'
import { StoredSession } from '../http/session/database-store.ts'
import { StoredJob, StoredSchedule } from '../jobs/models.ts'
import { deliverMail } from '../mail/delivery.ts'
import { inboxRoutes } from '../mail/inbox-pages.tsx'
import { ANNOTATION_MODELS } from '../model/annotations/models.ts'
import { copyOn, managedConnections, nameOn } from '../model/beside.ts'
import { StoredGrant } from '../model/grants/models.ts'
import { StoredChange } from '../model/history/models.ts'
import type { AnyModel } from '../model/model.ts'
import { FileChunk, Upload } from '../storage/models.ts'
import { UI_FILES } from '../ui/script.tsx'
import { CacheConfig, JobsConfig, MailConfig } from './config/built-in.ts'
import tables from './migrations/0001_tables.ts'
import submissions from './migrations/0002_submissions.ts'
import uploads from './migrations/0003_uploads.ts'
import work from './migrations/0004_work.ts'
import jobs from './migrations/0005_jobs.ts'
import historyAndGrants from './migrations/0006_history_and_grants.ts'
import { defineModule, type Module } from './module.ts'
import { StoredSetting } from './settings.ts'
import { historyJobs } from './upkeep.ts'
import { startSweeping, stopSweeping } from './uploads.ts'

/** Purlin's own tables, some of them on each connection of these models. Every app has it. */
export function builtInModule(models: readonly AnyModel[], hasInbox: boolean): Module {
  const connections = managedConnections(models)
  return defineModule({
    name: 'purlin',
    models: [
      ...[StoredSession, Submission, Upload, FileChunk, ...ANNOTATION_MODELS, StoredSchedule, StoredSetting],
      ...connections.flatMap((connection) =>
        [StoredJob, StoredChange, StoredGrant].map((own) => copyOn(connection, own)),
      ),
    ],
    routes: hasInbox ? [downloads, inboxRoutes] : [downloads],
    files: UI_FILES,
    configs: [MailConfig, JobsConfig, CacheConfig],
    jobs: [deliverMail, ...historyJobs(models)],
    start: startSweeping,
    stop: stopSweeping,
    migrations: {
      '0001_tables': tables,
      '0002_submissions': submissions,
      '0003_uploads': uploads,
      '0004_work': work,
      ...Object.fromEntries(
        connections.flatMap((connection) => [
          [nameOn(connection, '0005_jobs'), jobs(connection)],
          [nameOn(connection, '0006_history_and_grants'), historyAndGrants(connection)],
        ]),
      ),
    },
  })
}
