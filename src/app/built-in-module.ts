import { StoredSession } from '../http/session/database-store.ts'
import { ANNOTATION_MODELS } from '../model/annotations/models.ts'
import tables from './migrations/0001_tables.ts'
import { defineModule } from './module.ts'

/** Purlin's own tables. Every app has it. */
export const builtInModule = defineModule({
  name: 'purlin',
  models: [StoredSession, ...ANNOTATION_MODELS],
  migrations: { '0001_tables': tables },
})
