import { loggerWith } from '../core/logger.ts'
import type { DatabaseOptions } from '../model/database.ts'
import { hasShardedModel } from '../model/shards/models.ts'
import { tenantOf } from './built-in-module.ts'
import { connectionsOf } from './connections.ts'
import { listenerHooks } from './events.ts'
import { modelsOf } from './module.ts'
import type { Runtime } from './runtime.ts'
import { forgetHolders } from './upkeep.ts'

/** Gathers the connections, models and rules of an app and its modules. */
export function databaseOptionsOf(runtime: Runtime): DatabaseOptions {
  const { options, env, clock, logger, root, modules } = runtime.app
  const { parts, listeners, cacheEngine } = runtime
  const models = parts.flatMap(modelsOf)
  const holders = modules.find((module) => module.accounts)?.accounts?.models
  return {
    holders,
    tenant: tenantOf(modules),
    connections: connectionsOf(options, root, env),
    models,
    sharded: hasShardedModel(models),
    policies: parts.flatMap((part) => part.policies ?? []),
    hooks: [...parts.flatMap((part) => part.hooks ?? []), ...forgetHolders(holders), ...listenerHooks(listeners)],
    dialects: options.dialects,
    cache: cacheEngine,
    owner: runtime,
    clock,
    logger: loggerWith({ category: 'sql' }, logger),
    root,
  }
}
