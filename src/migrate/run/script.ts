import type { Connection } from '../../sql/connection.ts'
import { describeStep } from '../steps/describe.ts'
import type { PlannedStep } from './planner.ts'

function comment(text: string): string {
  return `-- ${text.replace(/[\r\n]+/g, ' ')}`
}

/** One migration as SQL to read. `skipped` is how many actions of its first step have been run already. */
export function toScript(title: string, connection: Connection, plans: readonly PlannedStep[], skipped = 0): string {
  const { before, after } = connection.dialect.ddl.script
  const body = plans.flatMap(({ step, actions }, at) => [
    comment(describeStep(step)),
    ...actions
      .slice(at === 0 ? skipped : 0)
      .flatMap((action) => (typeof action === 'string' ? action : (action.shown ?? []))),
  ])
  const lines = [comment(`${title}, on the connection "${connection.settings.name}"`), ...before, ...body, ...after]
  return lines.map((line) => (line.startsWith('-- ') ? `${comment(line.slice(3))}\n` : `${line};\n`)).join('')
}
