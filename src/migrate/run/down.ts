import { PurlinError } from '../../core/errors.ts'
import { suggest } from '../../core/suggest.ts'
import type { Decisions } from '../decisions.ts'
import type { Session } from '../session.ts'
import { labelOf, labelOn } from '../sources.ts'
import { Execution } from './execute.ts'
import { ifUnchanged } from './if-unchanged.ts'
import type { StoredEntry } from './journal.ts'
import type { Ledger } from './ledger.ts'
import { planSteps } from './plan.ts'
import type { PlannedStep } from './planner.ts'
import { toScript } from './script.ts'

const COMMAND = 'purlin migrate down'

/** How far to go down, and the answers to what the migrations may ask. */
export interface DownOptions extends Decisions {
  /** How many migrations to undo, the last applied first. Default 1. */
  readonly count?: number | undefined
  /** Instead of a count: undoes all that were applied after this one. */
  readonly to?: string | undefined
  /** Undoes this module's migrations rather than the app's. */
  readonly module?: string | undefined
  /** Hears each migration's name as soon as it is undone. */
  readonly onDone?: ((name: string) => void) | undefined
}

interface Undoing {
  readonly ledger: Ledger
  readonly entry: StoredEntry
  readonly plans: readonly PlannedStep[]
}

/** The owner's migrations, the last applied first. Within a database the journal's order counts, not any clock's. */
function newestFirst(ledgers: readonly Ledger[], module: string | undefined): StoredEntry[] {
  const stacks = ledgers.map(({ entries }) => entries.filter((entry) => entry.module === module))
  const time = (stack: readonly StoredEntry[]): number => stack.at(-1)?.appliedAt.getTime() ?? Number.NEGATIVE_INFINITY
  return stacks
    .flat()
    .map(() => stacks.reduce((latest, stack) => (time(stack) >= time(latest) ? stack : latest)).pop() as StoredEntry)
}

function choose(ledgers: readonly Ledger[], { count, to, module }: DownOptions): StoredEntry[] {
  if (count !== undefined && (to !== undefined || !Number.isInteger(count) || count < 1)) {
    throw new PurlinError(
      'invalid_option',
      `${count} cannot be the number of migrations to undo${to === undefined ? '' : ` down to ${to}`}.`,
      {
        fix: 'Give a whole number of at least 1, or else the migration to go down to.',
      },
    )
  }
  const entries = newestFirst(ledgers, module)
  if (module !== undefined && entries.length === 0) {
    const known = new Set(ledgers.flatMap((ledger) => ledger.entries.flatMap((entry) => entry.module ?? [])))
    throw new PurlinError('unknown_module', `No migration of a module "${module}" has been applied.`, {
      fix: suggest(module, known),
    })
  }
  // A migration of sharded models has an entry on each shard, and counts once. The oldest entry says when it came.
  const names = [...new Set(entries.map(({ name }) => name).reverse())].reverse()
  const first = (some: number): StoredEntry[] => entries.filter(({ name }) => names.indexOf(name) < some)
  if (to === undefined) return first(count ?? 1)
  if (names.includes(to)) return first(names.indexOf(to))
  throw new PurlinError('unknown_migration', `No migration named "${to}" has been applied.`, {
    fix: suggest(to, names),
  })
}

/** Plans all of the way first, so that a migration without a way down is found before any is undone. */
function planWay(ledgers: readonly Ledger[], options: DownOptions): Undoing[] {
  const current = [...ledgers]
  return choose(ledgers, options).map((entry) => {
    const at = current.findIndex(({ entries }) => entries.includes(entry))
    const ledger = current[at] as Ledger
    const { unfinished } = ledger
    if (unfinished && (unfinished !== entry || entry.inside?.direction === 'up')) {
      const direction = unfinished.inside?.direction ?? 'up'
      throw new PurlinError('unfinished_migration', `The migration ${labelOf(unfinished)} stopped halfway.`, {
        fix: `Finish it first: purlin migrate ${direction}${direction === 'down' && unfinished.module ? ` --module ${unfinished.module}` : ''}`,
      })
    }
    const { steps, layout } = ledger.undoing(entry)
    current[at] = ledger.without(entry)
    const command = options.module ? `${COMMAND} --module ${options.module}` : COMMAND
    return { ledger, entry, plans: planSteps(ledger.connection, layout, steps, options, command) }
  })
}

export async function migrateDown(ledgers: readonly Ledger[], options: DownOptions): Promise<string[]> {
  const undone: string[] = []
  for (const { ledger, entry, plans } of planWay(ledgers, options)) {
    const steps = plans.map(({ step }) => step)
    const undo = (session: Session): Promise<void> => new Execution(session, entry, 'down').run(plans)
    if (!(await ifUnchanged(ledger, `Undoing the migration ${labelOf(entry)}`, steps, undo))) {
      throw new PurlinError(
        'migration_overtaken',
        `Another process migrated the database before ${labelOf(entry)} could be undone.`,
        {
          fix: 'See where it stands with: purlin migrate status',
        },
      )
    }
    undone.push(labelOn(ledger.connection, entry))
    options.onDone?.(labelOn(ledger.connection, entry))
  }
  return undone
}

export function scriptDown(ledgers: readonly Ledger[], options: DownOptions): string {
  return planWay(ledgers, options)
    .map(({ ledger, entry, plans }) =>
      toScript(`Undo ${labelOf(entry)}`, ledger.connection, plans, entry.inside?.actions),
    )
    .join('\n')
}
