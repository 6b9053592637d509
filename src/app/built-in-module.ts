import { Submission } from '../forms/once.ts'
import { StoredSession } from '../http/session/database-store.ts'
import { ANNOTATION_MODELS } from '../model/annotations/models.ts'
import { UI_FILES } from '../ui/theme.tsx'
import tables from './migrations/0001_tables.ts'
import submissions from './migrations/0002_submissions.ts'
import { defineModule } from './module.ts'

/** Purlin's own tables. Every app has it. */
export const builtInModule = defineModule({
  name: 'purlin',
  models: [StoredSession, Submission, ...ANNOTATION_MODELS],
  files: UI_FILES,
  migrations: { '0001_tables': tables, '0002_submissions': submissions },
})
