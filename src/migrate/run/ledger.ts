import { PurlinError } from '../../core/errors.ts'
import type { Connection } from '../../sql/connection.ts'
import { replay, schedule } from '../history.ts'
import { canonical, firstDifference, type Layout } from '../layout.ts'
import { reading } from '../session.ts'
import { labelOf, namesake, type Source } from '../sources.ts'
import { invert } from '../steps/invert.ts'
import type { Step } from '../steps/types.ts'
import { isComplete, Journal, type StoredEntry } from './journal.ts'

/** What is left to do of one migration, and the tables that it starts from. */
export interface Move {
  readonly steps: readonly Step[]
  readonly layout: Layout
}

/** One connection's migrations as the code has them, beside those that its database has run. */
export class Ledger {
  readonly connection: Connection
  readonly sources: readonly Source[]
  readonly entries: readonly StoredEntry[]

  constructor(connection: Connection, sources: readonly Source[], entries: readonly StoredEntry[]) {
    this.connection = connection
    this.sources = sources
    this.entries = entries
  }

  static async read(connection: Connection, sources: readonly Source[]): Promise<Ledger> {
    const own = sources.filter((source) => source.connection === connection.name)
    return new Ledger(connection, own, await new Journal(reading(connection)).read())
  }

  get unfinished(): StoredEntry | undefined {
    return this.entries.find((entry) => !isComplete(entry))
  }

  get edited(): StoredEntry[] {
    return this.entries.filter(
      (entry) => isComplete(entry) && (namesake(entry, this.sources) ?? entry).checksum !== entry.checksum,
    )
  }

  /** The migrations to run, in order. Refuses before any has run if one of them would not fit. */
  pending(): (Move & { source: Source })[] {
    const resumed = this.#resumption()
    const start = resumed ? replay([{ ...resumed.source, steps: resumed.steps }], resumed.layout) : replay(this.entries)
    const waiting = this.sources.filter((source) => !namesake(source, this.entries))
    const { order, layout: end } = schedule(waiting, start)
    this.#refuseClash(order, end)
    let layout = start
    const moves = order.map((source) => {
      const move = { source, steps: source.steps, layout }
      layout = replay([source], layout)
      return move
    })
    return resumed ? [resumed, ...moves] : moves
  }

  /** The steps that take one migration back. */
  undoing(entry: StoredEntry): Move {
    const source = namesake(entry, this.sources)
    let layout = replay(this.entries.slice(0, this.entries.indexOf(entry)))
    const steps = entry.steps.slice(0, entry.done).map((stored) => {
      // The journal cannot hold functions, so those come from the code.
      const isTwin = (other: Step): boolean => canonical(other) === canonical(stored)
      const place = entry.steps.filter(isTwin).indexOf(stored)
      const step = stored.do === 'data' ? (source?.steps.filter(isTwin)[place] ?? stored) : stored
      if (step.do === 'data' && !step.down) {
        throw new PurlinError(
          'irreversible_migration',
          `The data step "${step.title}" of ${labelOf(entry)} has no way down.`,
          {
            fix: source ? 'Give it a "down" function, which may do nothing.' : 'Put the file of the migration back.',
          },
        )
      }
      const inverse = invert(step, layout)
      layout = replay([{ ...entry, steps: [step], done: 1 }], layout)
      return inverse
    })
    try {
      replay(this.entries.filter((other) => other !== entry))
    } catch (cause) {
      const problem = `A later migration depends on ${labelOf(entry)}. ${(cause as Error).message}`
      throw new PurlinError('irreversible_migration', problem, { fix: 'Undo that one first.', cause })
    }
    return { steps: steps.toReversed(), layout: replay(this.entries) }
  }

  without(entry: StoredEntry): Ledger {
    return new Ledger(
      this.connection,
      this.sources,
      this.entries.filter((other) => other !== entry),
    )
  }

  /** Refuses edits that would give a new database other tables than this one has. */
  refuseStructuralEdits(): void {
    const asWritten = this.entries.map((entry) => (isComplete(entry) && namesake(entry, this.sources)) || entry)
    const table = firstDifference(replay(this.entries), replay(asWritten))
    if (table === undefined) return
    throw new PurlinError(
      'edited_migration',
      `The edits to ${this.edited.map(labelOf).join(', ')} change the table "${table}".`,
      {
        fix: 'Restore what was applied, and make the change in a new migration.',
      },
    )
  }

  #resumption(): (Move & { source: Source }) | undefined {
    const entry = this.unfinished
    if (!entry) return undefined
    const source = namesake(entry, this.sources)
    const refuse = (problem: string, fix: string): never => {
      throw new PurlinError('unfinished_migration', `The migration ${labelOf(entry)} ${problem}`, { fix })
    }
    if (entry.inside?.direction === 'down') refuse('is partly undone.', 'Finish that first: purlin migrate down')
    if (!source) return refuse('is partly applied, and its file is gone.', 'Put it back, or run: purlin migrate down')
    const begun = entry.done + (entry.inside ? 1 : 0)
    if (canonical(source.steps.slice(0, begun)) !== canonical(entry.steps.slice(0, begun))) {
      refuse(
        `was edited within its first ${begun} steps, which have taken effect.`,
        'Restore those, or run: purlin migrate down',
      )
    }
    return { source, steps: source.steps.slice(entry.done), layout: replay(this.entries) }
  }

  /** A migration that was merged late runs out of order here, and must still give what a new database would get. */
  #refuseClash(order: readonly Source[], end: Layout): void {
    const late = order.find((source) =>
      this.entries.some(({ module, name }) => module === source.module && name > source.name),
    )
    if (!late) return
    const orphans = this.entries.filter((entry) => !namesake(entry, this.sources))
    const table = orphans.length > 0 ? undefined : firstDifference(end, schedule(this.sources).layout)
    if (table === undefined) return
    throw new PurlinError(
      'clashing_migrations',
      `The migration ${labelOf(late)} and a later one that has already run both change "${table}", and their order matters.`,
      {
        fix: 'Rename its file so that it sorts last.',
      },
    )
  }
}
