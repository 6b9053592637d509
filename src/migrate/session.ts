import { setTimeout as sleep } from 'node:timers/promises'
import { PurlinError } from '../core/errors.ts'
import type { Connection } from '../sql/connection.ts'
import type { RunSql } from '../sql/ddl.ts'
import type { Statement } from '../sql/driver.ts'
import { render } from '../sql/render.ts'
import type { Sql } from '../sql/sql.ts'

const LONGEST_WAIT_MINUTES = 30

/** A way to run statements on one of the app's connections. */
export interface Session {
  readonly connection: Connection
  readonly run: RunSql
}

function toStatement(statement: Sql | string, { grammar }: Connection): Statement {
  return typeof statement === 'string'
    ? { text: statement, values: [] }
    : { ...render(statement, grammar), fresh: true }
}

/** For looking at a database, without waiting for a migration that is under way. */
export function reading(connection: Connection): Session {
  return { connection, run: (statement) => connection.run(toStatement(statement, connection), false) }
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
    const run: RunSql = async (statement) => lease.run(toStatement(statement, connection))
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
