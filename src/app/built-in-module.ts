import { Submission } from '../forms/once.ts'
import { downloads } from '../http/downloads.ts'
import { StoredSession } from '../http/session/database-store.ts'
import { ANNOTATION_MODELS } from '../model/annotations/models.ts'
import { FileChunk, Upload } from '../storage/models.ts'
import { UI_FILES } from '../ui/script.tsx'
import tables from './migrations/0001_tables.ts'
import submissions from './migrations/0002_submissions.ts'
import uploads from './migrations/0003_uploads.ts'
import { defineModule } from './module.ts'
import { startSweeping, stopSweeping } from './uploads.ts'

/** Purlin's own tables. Every app has it. */
export const builtInModule = defineModule({
  name: 'purlin',
  models: [StoredSession, Submission, Upload, FileChunk, ...ANNOTATION_MODELS],
  routes: [downloads],
  files: UI_FILES,
  start: startSweeping,
  stop: stopSweeping,
  migrations: { '0001_tables': tables, '0002_submissions': submissions, '0003_uploads': uploads },
})
