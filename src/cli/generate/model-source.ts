import { block, entriesOf, literal, property } from '../../core/source-text.ts'
import { type Export, exportOf, type FieldPlan, type ModelPlan, policyExportOf } from './blueprint.ts'
import { fromPackage, importLines } from './imports.ts'
import type { Exports } from './known-models.ts'

function modelsIn({ target, through }: FieldPlan): string[] {
  return [target, through].filter((name) => name !== undefined)
}

/** Whether the file of the model `from` imports that of `to`, however indirectly. */
function reaches(from: string, to: string, plans: readonly ModelPlan[], seen = new Set<string>()): boolean {
  if (from === to) return true
  if (seen.has(from)) return false
  seen.add(from)
  const next = plans.find(({ name }) => name === from)?.fields.flatMap(modelsIn) ?? []
  return next.some((name) => reaches(name, to, plans, seen))
}

function fieldCall({ kind, target, through, options, calls }: FieldPlan, exports: Exports): string {
  const constant = (name: string): string => (exports.get(name) as Export).name
  const members = entriesOf(options ?? {}).map(([name, value]) => `${name}: ${literal(value)}`)
  const last = through ? `{ ${[`through: ${constant(through)}`, ...members].join(', ')} }` : options && literal(options)
  return `field.${kind}(${[target && constant(target), last].filter(Boolean).join(', ')})${calls}`
}

export function managePermission({ name }: Pick<ModelPlan, 'name'>): string {
  return `${name}.manage`
}

function policySource(plan: ModelPlan): string {
  const writes = ['create', 'update', 'delete'].map(
    (action) => `${action}: (user) => user.can(${literal(managePermission(plan))})`,
  )
  const open = `export const ${policyExportOf(plan).name} = policy(${exportOf(plan).name}, {`
  return `// Anyone who is signed in may read.\n${block(open, ['read: () => true', ...writes], '})')}`
}

export function modelSource(
  plan: ModelPlan,
  plans: readonly ModelPlan[],
  exports: Exports,
  withPolicy: boolean,
): string {
  const own = exportOf(plan)
  const lines = plan.fields.map((planned) => {
    const [name, call] = [property(planned.name), fieldCall(planned, exports)]
    const isCircular = modelsIn(planned).some((other) => reaches(other, plan.name, plans))
    return isCircular ? `get ${name}() {\n  return ${call}\n}` : `${name}: ${call}`
  })
  const open = `export const ${own.name} = model(`
  const declaration =
    entriesOf(plan.options).length === 0
      ? block(`${open}${literal(plan.name)}, {`, lines, '})')
      : block(open, [literal(plan.name), block('{', lines, '}'), literal(plan.options)], ')')
  const imports = [
    ...fromPackage('purlin', 'field', 'model', ...(withPolicy ? ['policy'] : [])),
    ...plan.fields.flatMap(modelsIn).flatMap((name) => exports.get(name) ?? []),
  ]
  return `${[importLines(own.from, imports), declaration, ...(withPolicy ? [policySource(plan)] : [])].join('\n\n')}\n`
}
