import type { App } from '../../app/app.ts'
import { snakeCase } from '../../core/names.ts'
import { literal } from '../../core/source-text.ts'
import type { ModelPlan } from './blueprint.ts'

function fillStep({ name, values }: ModelPlan): string {
  const table = snakeCase(name)
  return `  step.data(${literal(`Fill ${table}`)}, {
    async up(db) {
      const names = ${literal(values)}
      for (const name of names) await db.insert(${literal(table)}, { name })
    },
    // The rows go with their table.
    async down() {},
  }),
`
}

/** The file that makes the tables of the new models and fills the lookup tables. `app` has those models already. */
export async function firstMigration(app: App, plans: readonly ModelPlan[]): Promise<[string, string]> {
  const name = `create ${plans[0]?.name}${plans.length > 1 ? ' and more' : ''}`
  const [made] = await app.migrations.make({ name, dryRun: true })
  const fills = plans.filter(({ values }) => values?.length).map(fillStep)
  return [`migrations/${made?.name}.ts`, String(made?.source).replace(/(?=\]\)\n$)/, () => fills.join(''))]
}
