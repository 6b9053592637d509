import { PurlinError } from '../../core/errors.ts'
import { DatabaseError, hasCode } from '../../sql/database-error.ts'
import type { Session } from '../session.ts'
import { labelOf } from '../sources.ts'
import { describeStep } from '../steps/describe.ts'
import type { Step } from '../steps/types.ts'
import { type Inside, Journal, type StoredEntry } from './journal.ts'
import { isRowWork, type LateSql, type PlannedStep, type RowWork } from './planner.ts'

function columnsTouched(step: Step): readonly string[] {
  if (step.do === 'addColumn' || step.do === 'changeColumn') return [step.column.name]
  if (step.do === 'renameColumn') return [step.name, step.to]
  return step.do === 'dropColumn' ? [step.name] : []
}

/** Whether a step may ask something, and no earlier one can change the answer. */
function asksEarly({ step, asksAbout }: PlannedStep, earlier: readonly Step[]): boolean {
  if (!asksAbout || !('table' in step)) return false
  return earlier.every((other) => {
    if (other.do === 'data') return false
    if (other.do === 'renameTable') return other.to !== step.table
    if (other.do === 'renameModel' || other.table !== step.table) return true
    return other.do !== 'createTable' && !columnsTouched(other).some((name) => asksAbout.includes(name))
  })
}

/** Takes one migration up or down. Where tables cannot be rolled back, the journal follows it statement by statement. */
export class Execution {
  readonly #session: Session
  readonly #journal: Journal
  readonly #entry: StoredEntry
  readonly #direction: Inside['direction']
  readonly #isAtomic: boolean
  #done: number
  #actions: number
  #inDoubt: boolean

  constructor(session: Session, entry: StoredEntry, direction: Inside['direction']) {
    this.#session = session
    this.#journal = new Journal(session)
    this.#entry = entry
    this.#direction = direction
    this.#isAtomic = session.connection.dialect.ddl.transactional
    this.#done = entry.done
    this.#actions = entry.inside?.actions ?? 0
    this.#inDoubt = entry.inside?.inDoubt ?? false
  }

  /** `plans` are the steps that remain, in the order in which they run. */
  async run(plans: readonly PlannedStep[]): Promise<void> {
    const steps = plans.map(({ step }) => step)
    // Asking first means that a "no" leaves nothing half done, and that no table is locked while someone thinks.
    const early = this.#entry.inside ? [] : plans.filter((plan, at) => asksEarly(plan, steps.slice(0, at)))
    let current: PlannedStep | undefined
    try {
      for (current of early) await current.guard?.(this.#session)
      for (current of plans) await this.#runStep(current, early.includes(current))
    } catch (error) {
      throw await this.#failure(error, current as PlannedStep)
    }
    if (this.#direction === 'down') await this.#journal.remove(this.#entry)
    else if (this.#isAtomic) await this.#save()
  }

  async #runStep({ guard, actions }: PlannedStep, isGuarded: boolean): Promise<void> {
    const remaining = actions.slice(this.#actions)
    const needsGuard = this.#actions === 0 || remaining.some(isRowWork)
    if (guard && needsGuard && !isGuarded) await this.#unlessRepeat(() => guard(this.#session))
    // Work on rows counts as done only with the statement after it. Until then the rows can still change.
    let pending: RowWork[] = []
    for (const action of remaining) {
      if (isRowWork(action)) {
        pending.push(action)
        continue
      }
      await this.#unlessRepeat(() => this.#work(pending))
      await this.#note(true)
      await this.#unlessRepeat(() => this.#alter(action))
      this.#actions += pending.length + 1
      this.#inDoubt = false
      pending = []
      if (this.#actions < actions.length) await this.#note(false)
    }
    const done = this.#done + (this.#direction === 'up' ? 1 : -1)
    const record = async (): Promise<unknown> => this.#isAtomic || this.#journal.advance(this.#entry, done, undefined)
    await (pending.length > 0 ? this.#work([...pending, { work: record }]) : record())
    this.#done = done
    this.#actions = 0
  }

  async #alter(action: string | LateSql): Promise<void> {
    const statements = typeof action === 'string' ? [action] : await action.statements(this.#session)
    for (const statement of statements) await this.#session.run(statement)
  }

  async #work(works: readonly RowWork[]): Promise<void> {
    const isOwnTransaction = !this.#isAtomic && works.length > 0
    if (isOwnTransaction) await this.#session.run('begin')
    for (const { work } of works) await work(this.#session)
    if (isOwnTransaction) await this.#session.run('commit')
  }

  /** After a crash, the statement that was under way may have taken effect or not. */
  async #unlessRepeat(attempt: () => Promise<unknown>): Promise<void> {
    try {
      await attempt()
    } catch (error) {
      if (!this.#inDoubt || !this.#session.connection.dialect.ddl.isRepeat?.(error)) throw error
      await this.#session.run('rollback')
    }
  }

  async #note(inDoubt: boolean): Promise<void> {
    if (!this.#isAtomic) await this.#save(inDoubt)
  }

  #save(inDoubt = false): Promise<void> {
    const inside = { direction: this.#direction, actions: this.#actions, inDoubt }
    return this.#journal.advance(this.#entry, this.#done, inDoubt || this.#actions > 0 ? inside : undefined)
  }

  async #failure(error: unknown, { step }: PlannedStep): Promise<PurlinError> {
    const isLost = hasCode(error, 'connection_lost')
    const isBetweenSteps = this.#actions === 0 && !this.#inDoubt && !isLost
    const start = this.#direction === 'up' ? 0 : this.#entry.steps.length
    const isUntouched = this.#isAtomic || (isBetweenSteps && this.#done === start)
    if (!this.#isAtomic && !isLost) {
      await this.#session.run('rollback')
      await (isBetweenSteps && this.#done === 0 ? this.#journal.remove(this.#entry) : this.#save(this.#inDoubt))
    }
    const doing = this.#direction === 'up' ? 'The migration' : 'Undoing the migration'
    const lines = [
      `${doing} ${labelOf(this.#entry)} stopped at "${describeStep(step)}".`,
      error instanceof Error ? error.message : String(error),
      ...(isUntouched ? ['None of its steps took effect.'] : this.#account(isBetweenSteps)),
    ]
    const code = error instanceof PurlinError && !(error instanceof DatabaseError) ? error.code : 'migration_failed'
    return new PurlinError(code, lines.join('\n'), { cause: error })
  }

  #account(isBetweenSteps: boolean): string[] {
    const { steps } = this.#entry
    const partial = isBetweenSteps ? -1 : this.#done - (this.#direction === 'up' ? 0 : 1)
    const state = (at: number): string => (at === partial ? 'in part' : at < this.#done ? 'in effect' : 'not in effect')
    return [
      'This database cannot roll back changes to tables. The steps of the migration are now:',
      ...steps.map((step, at) => `  ${at + 1}. ${describeStep(step)}: ${state(at)}`),
      `Once the cause is fixed, "purlin migrate ${this.#direction}" goes on from there.`,
    ]
  }
}
