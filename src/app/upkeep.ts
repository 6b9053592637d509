import { type AnyJob, job } from '../jobs/job.ts'
import { beside } from '../model/beside.ts'
import { StoredGrant } from '../model/grants/models.ts'
import { historyTable, type StoredChange } from '../model/history/models.ts'
import { keptSince } from '../model/history/options.ts'
import type { AnyHooks, ModelHooks } from '../model/hooks.ts'
import type { AnyModel } from '../model/model.ts'
import { placesOf } from '../model/shards/places.ts'
import { hostOf } from '../work/host.ts'
import type { Accounts } from './module.ts'
import { StoredSetting } from './settings.ts'

const ENTRIES_PER_DELETE = 5000

const expireHistory = job('purlin.expireHistory', {
  schedule: '17 3 * * *',
  timeout: 3600,
  async run(_payload, ctx) {
    const { database } = hostOf(ctx)
    const { schema, clock } = database
    for (const table of schema.tables) {
      const since = keptSince(table.history ?? {}, clock.now())
      if (!since) continue
      for (const { rows } of placesOf(database).filter(({ connection }) => connection === table.connection)) {
        const stored = rows(historyTable(schema, table).model as typeof StoredChange)
        const expired = stored.where({ model: table.name, at: { lt: since } }).limit(ENTRIES_PER_DELETE)
        while ((await expired.deleteMany()) > 0) ctx.signal.throwIfAborted()
      }
    }
  },
})

/** The job that removes expired history, if any of these models needs it. */
export function historyJobs(models: readonly AnyModel[]): AnyJob[] {
  const expires = (model: AnyModel): boolean =>
    typeof model?.options?.history === 'object' && 'keepDays' in model.options.history
  return models.some(expires) ? [expireHistory] : []
}

/** Grants and settings name their holder by id, with no foreign key to take them along. */
export function forgetHolders(holders: Accounts['models'] = {}): ModelHooks[] {
  return (['user', 'group'] as const).flatMap((holder) => {
    const model = holders[holder]
    const callbacks: AnyHooks = {
      async afterDelete({ id }, event) {
        if (event.soft) return
        const { database, app } = hostOf(event)
        const current = database.connections.transactions.current()?.connection
        for (const { connection, rows } of placesOf(database)) {
          const grants = beside(database.schema, connection.name, StoredGrant)
          const forget = async () =>
            grants &&
            rows(grants)
              .where({ holder, holderId: id as number })
              .deleteMany()
          await (connection === current ? forget() : app.db.afterCommit(forget))
        }
        if (holder === 'user')
          await app
            .db(StoredSetting)
            .where({ owner: `user ${id}` })
            .deleteMany()
      },
    }
    return model ? { model, callbacks } : []
  })
}
