import { checkName } from '../../core/options.ts'
import type { Fields, ValuesOf } from '../../fields/record.ts'
import type { HasDb } from '../../work/context.ts'
import { hostOf, originOf } from '../../work/host.ts'
import type { Runtime } from '../runtime.ts'

/** A section of the configuration. Made by `config()`. */
export interface Config<F extends Fields = Fields> {
  readonly name: string
  readonly fields: F
  /** Its values, for the site that the request or job belongs to. */
  get(ctx: HasDb): ValuesOf<F>
}

/**
 * Declares a section of the configuration, for the `configs` of an app or a module. Its values come from `config/`
 * and the environment, and are checked at the start.
 *
 * @example const Payments = config('payments', { apiKey: field.text(), retries: field.integer().default(3) })
 */
export function config<F extends Fields>(name: string, fields: F): Config<F> {
  const declared: Config<F> = {
    name: checkName('a section of the configuration', name),
    fields,
    get: (ctx) => hostOf<Runtime>(ctx).configuration.valuesOf(declared, originOf(ctx)?.siteName),
  }
  return declared
}
