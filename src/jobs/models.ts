import { field } from '../fields/field.ts'
import { model } from '../model/model.ts'

/** In characters of JSON. MariaDB takes 16 MB in one statement unless told otherwise. */
const LARGEST_PAYLOAD = 15_000_000
export const LONGEST_LABEL = 200

/** A job that has not succeeded yet. */
export const StoredJob = model(
  'purlinJob',
  {
    name: field.text({ max: 100 }),
    label: field.text({ max: LONGEST_LABEL }).default(''),
    payload: field.json<Record<string, unknown>>({ max: LARGEST_PAYLOAD }).secret(),
    actorId: field.integer().optional(),
    site: field.text({ max: 100 }).optional(),
    /** `overdue` is a running job whose lease has lapsed, and whose worker has a last chance to renew it. */
    state: field.choice(['waiting', 'running', 'overdue', 'failed']).default('waiting'),
    /** When a worker next looks at it: its time to run, or the end of its lease. For a failed job, when it failed. */
    dueAt: field.instant(),
    attempts: field.integer().default(0),
    lease: field.text({ max: 64 }).optional(),
    error: field.longText().optional(),
  },
  { table: 'purlin_jobs', indexes: [['state', 'dueAt']] },
)

/** When a schedule last fired, or was first seen. */
export const StoredSchedule = model(
  'purlinSchedule',
  { name: field.text({ max: 100 }), rule: field.text(), firedAt: field.instant() },
  { table: 'purlin_schedules', key: ['name', 'rule'] },
)
