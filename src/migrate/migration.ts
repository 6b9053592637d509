import { PurlinError } from '../core/errors.ts'
import { refuseUnknownOptions } from '../core/options.ts'
import { MAIN_CONNECTION } from '../sql/connections.ts'
import type { Step } from './steps/types.ts'

export interface MigrationOptions {
  /** The name of the database connection that it changes. Default: `main`. */
  readonly connection?: string
}

/** Steps that are applied together, and once. Made by `migration()`. */
export class Migration {
  readonly steps: readonly Step[]
  readonly connection: string

  constructor(steps: readonly Step[], connection: string) {
    this.steps = steps
    this.connection = connection
  }
}

/** A module's migrations by name. They run in the order of their names. */
export type Migrations = Readonly<Record<string, Migration>>

/**
 * Declares a migration: the default export of a file in `migrations/`, or one of a module's `migrations`.
 *
 * @example export default migration([step.renameColumn('contact', 'phone', 'mobile')])
 */
export function migration(steps: readonly Step[], options: MigrationOptions = {}): Migration {
  refuseUnknownOptions('migration()', options, ['connection'])
  if (!Array.isArray(steps) || !steps.every((step) => typeof step?.do === 'string')) {
    throw new PurlinError('invalid_migration', 'migration() was given something other than a list of steps.', {
      fix: 'Write it like migration([step.addColumn(…), step.data(…)]).',
    })
  }
  return new Migration(steps, options.connection ?? MAIN_CONNECTION)
}
