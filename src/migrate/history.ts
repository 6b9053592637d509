import { PurlinError } from '../core/errors.ts'
import type { Layout } from './layout.ts'
import { labelOf, type MigrationName } from './sources.ts'
import { describeStep } from './steps/describe.ts'
import { evolve } from './steps/evolve.ts'
import { lookUpTable } from './steps/lookup.ts'
import type { Step } from './steps/types.ts'

/** A migration from the code or from a journal. With `done`, only that many of its steps count. */
export interface Played extends MigrationName {
  readonly steps: readonly Step[]
  readonly done?: number
}

/** The tables that migrations leave behind, when they run in this order. */
export function replay(migrations: readonly Played[], start: Layout = new Map()): Layout {
  let layout = start
  for (const migration of migrations) {
    for (const step of migration.steps.slice(0, migration.done)) {
      try {
        layout = evolve(layout, step, migration.module)
      } catch (cause) {
        if (!(cause instanceof PurlinError)) throw cause
        const problem = `The migration ${labelOf(migration)} cannot "${describeStep(step)}" after those before it. ${cause.message}`
        throw new PurlinError('invalid_migration', problem, { cause })
      }
    }
  }
  return layout
}

/** Whether every table that a migration refers to is there, or is made by the migration itself. */
function findsItsTargets({ steps }: Played, layout: Layout): boolean {
  const made = steps.flatMap((step) =>
    step.do === 'createTable' ? step.table : step.do === 'renameTable' ? step.to : [],
  )
  return steps
    .flatMap((step) => (step.do === 'createTable' ? step.foreignKeys : step.do === 'addForeignKey' ? [step] : []))
    .every(({ to }) => made.includes(to) || lookUpTable(layout, to))
}

/**
 * The order in which to run migrations, and the tables at the end. They keep the order given, modules before the app,
 * except that a module waits for the tables that it refers to.
 */
export function schedule<Item extends Played>(
  migrations: readonly Item[],
  start: Layout = new Map(),
): { order: Item[]; layout: Layout } {
  const waiting = [...migrations]
  const order: Item[] = []
  let layout = start
  while (waiting.length > 0) {
    const isReady = (item: Item, at: number): boolean =>
      item.module !== (at > 0 ? waiting[at - 1]?.module : null) && findsItsTargets(item, layout)
    const next = waiting.splice(Math.max(waiting.findIndex(isReady), 0), 1)
    layout = replay(next, layout)
    order.push(...next)
  }
  return { order, layout }
}
