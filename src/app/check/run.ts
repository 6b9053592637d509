import { App } from '../app.ts'
import { connectionsOf } from '../connections.ts'
import type { AppOptions } from '../options.ts'
import { checkContexts } from './contexts.ts'
import { checkDatabases, checkMigrations } from './database.ts'
import { checkModels, checkNames, checkRoutes, checkSettings, checkTemplateLinks } from './declarations.ts'
import { type Check, type Finding, findingOf } from './finding.ts'
import { checkProduction } from './production.ts'
import { checkRedis } from './redis.ts'

/** Purlin's own checks. A module brings its own in `checks`. */
const CHECKS: readonly Check[] = [
  checkSettings,
  checkModels,
  checkRoutes,
  checkTemplateLinks,
  checkNames,
  checkContexts,
  checkMigrations,
  checkDatabases,
  checkRedis,
  checkProduction,
]

function readOnlyConnections({ options, root, env }: App): Pick<AppOptions, 'connections'> {
  try {
    const connections = Object.entries(connectionsOf(options, root, env)).map(([name, setting]) => [
      name,
      { ...(typeof setting === 'string' ? { url: setting } : setting), readOnly: true },
    ])
    return { connections: Object.fromEntries(connections) }
  } catch {
    // The checks meet the same mistake, and report it.
    return {}
  }
}

/** Runs every check on a copy of the app that cannot write to its databases. */
export async function runChecks(original: App, production: boolean): Promise<Finding[]> {
  const { options, root, env, mode, modules } = original
  const app = new App({
    ...options,
    ...readOnlyConnections(original),
    root,
    env,
    mode: production ? 'production' : mode,
  })
  const findings: Finding[] = []
  for (const check of [...CHECKS, ...[...modules, options].flatMap((part) => part.checks ?? [])]) {
    try {
      for (const finding of await check(app)) findings.push(finding)
    } catch (error) {
      findings.push(findingOf(error))
    }
  }
  await app.close()
  // One broken part may stop several checks.
  return [...new Map(findings.map((finding) => [finding.problem, finding])).values()]
}
