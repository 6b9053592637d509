import { setTimeout as sleep } from 'node:timers/promises'
import { PurlinError } from '../core/errors.ts'
import type { Connection } from '../sql/connection.ts'
import type { RunSql } from '../sql/ddl.ts'
import { render } from '../sql/render.ts'

const LONGEST_WAIT_MINUTES = 30

/** A way to run statements on one of the app's connections. */
export interface Session {
  readonly connection: Connection
  readonly run: RunSql
}

/** Runs `work` while no other process migrates this database, and in one transaction where the database can. */
export async function exclusively<T>(
  connection: Connection,
  restructures: boolean,
  work: (session: Session) => Promise<T>,
): Promise<T> {
  const { ddl } = connection.dialect
  const deadline = performance.now() + LONGEST_WAIT_MINUTES * 60_000
  for (let pause = 10; performance.now() < deadline; pause = Math.min(pause * 2, 500)) {
    const lease = await connection.lease()
    const run: RunSql = async (statement) =>
      lease.run(typeof statement === 'string' ? { text: statement, values: [] } : render(statement, connection.grammar))
    const context = { run, settings: connection.settings, restructures }
    try {
      if (await ddl.enter(context)) {
        const result = await work({ connection, run })
        await ddl.commit(context)
        return result
      }
    } finally {
      await ddl.leave(context).then(
        () => lease.release(false),
        () => lease.release(true),
      )
    }
    await sleep(pause)
  }
  const problem = `Another process has been migrating the database "${connection.name}" for ${LONGEST_WAIT_MINUTES} minutes.`
  throw new PurlinError('migration_locked', problem, { fix: 'Let it finish or stop it, then try again.' })
}
