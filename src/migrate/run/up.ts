import type { Clock } from '../../core/clock.ts'
import { PurlinError } from '../../core/errors.ts'
import { suggest } from '../../core/suggest.ts'
import type { Decisions } from '../decisions.ts'
import { labelOf, labelOn, namesake, type Source } from '../sources.ts'
import { Execution } from './execute.ts'
import { ifUnchanged } from './if-unchanged.ts'
import { Journal } from './journal.ts'
import { Ledger, type Move } from './ledger.ts'
import { planSteps } from './plan.ts'
import { toScript } from './script.ts'

const COMMAND = 'purlin migrate up'

/** How far to go up, and the answers to what the migrations may ask. */
export interface UpOptions extends Decisions {
  /** The last of the app's migrations to apply. Default: all of them. */
  readonly to?: string | undefined
  /** Takes applied migrations as they are written now, provided that they still give the same tables. */
  readonly acceptEdits?: boolean | undefined
  /** Hears each migration's name as soon as it is through. */
  readonly onDone?: ((name: string) => void) | undefined
}

function movesOf(ledger: Ledger, to: string | undefined): (Move & { source: Source })[] {
  const isWanted = (source: Source): boolean => to === undefined || source.module !== undefined || source.name <= to
  const sources = ledger.sources.filter((source) => isWanted(source) || namesake(source, ledger.entries))
  return new Ledger(ledger.connection, sources, ledger.entries).pending()
}

function refuseUnknown(ledgers: readonly Ledger[], to: string | undefined): void {
  const names = ledgers.flatMap(({ sources }) => sources.flatMap(({ module, name }) => (module ? [] : name)))
  if (to === undefined || names.includes(to)) return
  throw new PurlinError('unknown_migration', `There is no migration named "${to}".`, { fix: suggest(to, names) })
}

function refuseEdited({ edited }: Ledger): void {
  if (edited.length === 0) return
  throw new PurlinError(
    'edited_migration',
    `These migrations were edited after they had been applied: ${edited.map(labelOf).join(', ')}.`,
    {
      fix: `Restore them, or undo them with "purlin migrate down". If the tables stay the same, run: ${COMMAND} --accept-edits`,
    },
  )
}

export async function migrateUp(ledgers: readonly Ledger[], clock: Clock, options: UpOptions): Promise<string[]> {
  refuseUnknown(ledgers, options.to)
  for (const ledger of ledgers) {
    if (options.acceptEdits) ledger.refuseStructuralEdits()
    else refuseEdited(ledger)
    movesOf(ledger, options.to)
  }
  const applied: string[] = []
  for (const first of ledgers) {
    for (let ledger = first; ; ledger = await Ledger.read(ledger.connection, ledger.sources)) {
      if (options.acceptEdits && ledger.edited.length > 0) {
        await acceptEdits(ledger)
        continue
      }
      const [move] = movesOf(ledger, options.to)
      if (!move) break
      if (!(await apply(ledger, move, clock, options))) continue
      const label = labelOn(ledger.connection, move.source)
      applied.push(label)
      options.onDone?.(label)
    }
  }
  return applied
}

function acceptEdits(ledger: Ledger): Promise<boolean> {
  return ifUnchanged(ledger, 'Accepting the edits', [], async (session) => {
    for (const entry of ledger.edited) {
      const { steps, checksum } = namesake(entry, ledger.sources) as Source
      await new Journal(session).write({ ...entry, steps, checksum, done: steps.length })
    }
  })
}

async function apply(
  ledger: Ledger,
  move: Move & { source: Source },
  clock: Clock,
  decisions: Decisions,
): Promise<boolean> {
  const { module, name, checksum, steps } = move.source
  const plans = planSteps(ledger.connection, move.layout, move.steps, decisions, COMMAND)
  return ifUnchanged(ledger, `The migration ${labelOf(move.source)}`, move.steps, async (session) => {
    const begun = ledger.unfinished ?? { done: 0, inside: undefined }
    const entry = await new Journal(session).write({ ...begun, module, name, checksum, steps, appliedAt: clock.now() })
    await new Execution(session, entry, 'up').run(plans)
  })
}

export function scriptUp(ledgers: readonly Ledger[], { to }: Pick<UpOptions, 'to'>): string {
  refuseUnknown(ledgers, to)
  return ledgers
    .flatMap((ledger) =>
      movesOf(ledger, to).map(({ source, steps, layout }) => {
        const plans = planSteps(ledger.connection, layout, steps, {}, COMMAND)
        return toScript(labelOf(source), ledger.connection, plans, namesake(source, ledger.entries)?.inside?.actions)
      }),
    )
    .join('\n')
}
