import { randomToken } from '../../core/random.ts'
import { field } from '../../fields/field.ts'
import { model } from '../../model/model.ts'
import type { AppServices } from '../../work/app-services.ts'
import { sweeper } from '../../work/sweeper.ts'
import type { SessionStore } from './store.ts'
import { hashToken } from './token-hash.ts'

export const StoredSession = model(
  'purlinSession',
  {
    tokenHash: field.text({ max: 64 }).unique(),
    data: field.longText(),
    startedAt: field.instant(),
    expiresAt: field.instant().index(),
  },
  { table: 'purlin_sessions' },
)

/** Keeps sessions in the table `purlin_sessions`. It holds only a hash of each id, so a leaked backup opens none. */
export function databaseSessions(): SessionStore {
  const sweep = sweeper('Expired sessions', (app, now) =>
    app
      .db(StoredSession)
      .where({ expiresAt: { lte: now } })
      .deleteMany(),
  )

  return {
    async load(token, app) {
      const row = await withToken(app, token).first()
      return row && { data: row.data, createdAt: row.startedAt, expiresAt: row.expiresAt }
    },
    async create({ data, createdAt, expiresAt }, app) {
      await sweep(app)
      const token = randomToken()
      await app.db(StoredSession).create({ tokenHash: hashToken(token), data, startedAt: createdAt, expiresAt })
      return token
    },
    async update(token, changes, app) {
      return (await withToken(app, token).updateMany(changes)) > 0 ? token : undefined
    },
    async destroy(token, app) {
      return (await withToken(app, token).deleteMany()) > 0
    },
  }
}

function withToken(app: AppServices, token: string) {
  return app.db(StoredSession).where({ tokenHash: hashToken(token) })
}
