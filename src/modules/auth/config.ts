import { appOf } from '../../app/app-of.ts'
import { PurlinError } from '../../core/errors.ts'
import type { HasDb } from '../../work/context.ts'
import type { AuthConfig } from './options.ts'

export const MODULE = 'auth'

/** What `auth()` was given in this app. */
export function configOf(ctx: HasDb): AuthConfig {
  const config = appOf(ctx).modules.find(({ name }) => name === MODULE)?.exports?.config
  if (config) return config as AuthConfig
  throw new PurlinError('no_accounts', 'This app does not have the module auth().', {
    fix: "Add auth() from 'purlin/auth' to its modules.",
  })
}
