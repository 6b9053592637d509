import type { Logger } from '../core/logger.ts'

/** Runs and removes the callbacks, the last first, those that are added meanwhile too. It never rejects. */
export async function runDeferred(callbacks: (() => unknown)[], log: Logger): Promise<void> {
  for (let callback = callbacks.pop(); callback; callback = callbacks.pop()) {
    try {
      await callback()
    } catch (err) {
      log.error({ err }, 'A deferred callback failed.')
    }
  }
}
