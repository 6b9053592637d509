import { terminalLogger } from '../core/logging/log.ts'
import { type InspectOptions, inspectDatabase } from '../migrate/inspect/inspect.ts'
import type { ModelPlan } from '../migrate/inspect/plan.ts'
import { Connections } from '../sql/connections.ts'
import { usageError } from './command.ts'

/** Two letters at least, since one is a drive. */
const SCHEME = /^[a-z][a-z\d+]+:/i

/** What was typed may be the path of a SQLite file. */
function databaseUrl(typed: string): string {
  return SCHEME.test(typed) ? typed : `sqlite:${typed}`
}

/** Reads a database over a read-only connection, which is closed again, and prints what needs a look. */
export async function inspectUrl(
  typed: string,
  connection: string,
  options: InspectOptions,
): Promise<{ plans: readonly ModelPlan[]; connections: Connections }> {
  const connections = new Connections({
    connections: { [connection]: { url: databaseUrl(typed), readOnly: true } },
    logger: terminalLogger(),
    root: process.cwd(),
  })
  const { plans, notes } = await inspectDatabase(connections.get(connection), options).finally(() =>
    connections.close(),
  )
  if (notes.length > 0) console.error(`To review:\n${notes.map(({ place, text }) => `  ${place} ${text}\n`).join('')}`)
  if (plans.length === 0) throw usageError('The database has no table to make a model of.', 'Check its URL.')
  return { plans, connections }
}
