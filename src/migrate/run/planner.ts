import { PurlinError } from '../../core/errors.ts'
import type { Connection } from '../../sql/connection.ts'
import type { Ddl, TableShape } from '../../sql/ddl.ts'
import { renameStatements } from '../../sql/standard-ddl.ts'
import { type Decisions, obtainConsent } from '../decisions.ts'
import { type Layout, shapeOf, type TableLayout } from '../layout.ts'
import type { Session } from '../session.ts'
import type { LossOptions, Step } from '../steps/types.ts'
import { alterAsFound } from './plan-adopted.ts'

/** Work on rows. Unless it ends its step, it must be safe to repeat: a resumed migration does so. */
export interface RowWork {
  readonly work: (session: Session) => Promise<unknown>
  /** What a script says in its place: SQL that does the same, or a comment. */
  readonly shown?: string
}

/** Statements that can be written only once the table has been looked at. They leave out what is in effect already. */
export interface LateSql {
  readonly statements: (session: Session) => Promise<readonly string[]>
  readonly shown: string
}

/** What changes a table, or work on rows. */
export type Action = string | LateSql | RowWork

export function isRowWork(action: Action): action is RowWork {
  return typeof action !== 'string' && 'work' in action
}

export interface Plan {
  /** Looks at the rows before anything is changed, and refuses or asks. */
  readonly guard?: (session: Session) => Promise<void>
  /** If the guard may ask something: the columns that it reads, or takes to be missing. */
  readonly asksAbout?: readonly string[]
  readonly actions: readonly Action[]
}

export interface PlannedStep extends Plan {
  readonly step: Step
}

/** What the plan of one step is made from. */
export class Planner {
  readonly connection: Connection
  readonly ddl: Ddl
  /** The tables before the step. */
  readonly layout: Layout
  readonly decisions: Decisions
  /** The command that is running, for errors to name. */
  readonly command: string

  constructor(connection: Connection, layout: Layout, decisions: Decisions, command: string) {
    this.connection = connection
    this.ddl = connection.dialect.ddl
    this.layout = layout
    this.decisions = decisions
    this.command = command
  }

  shape(table: TableLayout): TableShape {
    return shapeOf(table, this.layout, this.connection.settings.tablePrefix)
  }

  alter(before: TableLayout, after: TableLayout): Action[] {
    const { ddl } = this
    const shapes = [this.shape(before), this.shape(after)] as const
    if (after.adopted) return [alterAsFound(...shapes)]
    const statements = ddl.alterTable(...shapes)
    if (!ddl.keepAdditions) return statements
    let additions: readonly string[] = []
    const note = async ({ run }: Session): Promise<void> => {
      additions = (await ddl.keepAdditions?.(run, ...shapes)) ?? []
    }
    const restore = async ({ run }: Session): Promise<void> => {
      for (const statement of additions) await run(statement)
    }
    return [{ work: note }, ...statements, { work: restore }]
  }

  rename(before: TableLayout, after: TableLayout): Action[] {
    const shapes = [this.shape(before), this.shape(after)] as const
    return after.adopted ? renameStatements(...shapes, this.connection.grammar.quote) : this.ddl.rename(...shapes)
  }

  /** An update of one column, with its value and condition written out so that a script can show it. */
  updateText(table: TableLayout, column: string, value: string, condition: string): string {
    const { quote } = this.connection.grammar
    return `update ${quote(this.shape(table).name)} set ${quote(column)} = ${value} where ${condition}`
  }

  async consent(step: LossOptions, loss: string): Promise<void> {
    if (!step.allowDataLoss) await obtainConsent(this.decisions, loss, this.command)
  }
}

export function rowStatement(text: string): RowWork {
  return { work: ({ run }) => run(text), shown: text }
}

/** For rows that stand in the way of a step, whatever anyone consents to. */
export function refuseRows(problem: string): never {
  throw new PurlinError('data_conflict', problem, { fix: 'Correct those rows first, by hand or in a data step.' })
}
