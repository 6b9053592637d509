import { Submission } from '../forms/once.ts'
import { downloads } from '../http/downloads.ts'
import { StoredSession } from '../http/session/database-store.ts'
import { StoredJob, StoredSchedule } from '../jobs/models.ts'
import { deliverMail } from '../mail/delivery.ts'
import { inboxRoutes } from '../mail/inbox-pages.tsx'
import { ANNOTATION_MODELS } from '../model/annotations/models.ts'
import { copyOn, nameOn } from '../model/beside.ts'
import { FileChunk, Upload } from '../storage/models.ts'
import { UI_FILES } from '../ui/script.tsx'
import { CacheConfig, JobsConfig, MailConfig } from './config/built-in.ts'
import tables from './migrations/0001_tables.ts'
import submissions from './migrations/0002_submissions.ts'
import uploads from './migrations/0003_uploads.ts'
import work from './migrations/0004_work.ts'
import jobs from './migrations/0005_jobs.ts'
import { defineModule, type Module } from './module.ts'
import { StoredSetting } from './settings.ts'
import { startSweeping, stopSweeping } from './uploads.ts'

/** Purlin's own tables, some of them on each of these connections. Every app has it. */
export function builtInModule(connections: readonly string[], hasInbox: boolean): Module {
  return defineModule({
    name: 'purlin',
    models: [
      ...[StoredSession, Submission, Upload, FileChunk, ...ANNOTATION_MODELS, StoredSchedule, StoredSetting],
      ...connections.map((connection) => copyOn(connection, StoredJob)),
    ],
    routes: hasInbox ? [downloads, inboxRoutes] : [downloads],
    files: UI_FILES,
    configs: [MailConfig, JobsConfig, CacheConfig],
    jobs: [deliverMail],
    start: startSweeping,
    stop: stopSweeping,
    migrations: {
      '0001_tables': tables,
      '0002_submissions': submissions,
      '0003_uploads': uploads,
      '0004_work': work,
      ...Object.fromEntries(connections.map((connection) => [nameOn(connection, '0005_jobs'), jobs(connection)])),
    },
  })
}
