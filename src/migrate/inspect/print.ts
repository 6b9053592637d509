import { kebabCase } from '../../core/names.ts'
import { isPlainObject } from '../../core/objects.ts'
import { block, entriesOf, literal, WIDTH } from '../../core/source-text.ts'
import { type Call, Code, ModelName, type ModelPlan } from './plan.ts'

function exported(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1)
}

function importLine(name: string): string {
  return `import { ${exported(name)} } from './${kebabCase(name)}.ts'`
}

function byFile(names: Iterable<string>): string[] {
  return [...new Set(names)].sort((a, b) => kebabCase(a).localeCompare(kebabCase(b), 'en', { numeric: true }))
}

function argument(given: unknown): string {
  if (given instanceof ModelName) return exported(given.name)
  if (given instanceof Code) return given.source
  if (!isPlainObject(given) || !(given.through instanceof ModelName)) return literal(given)
  return `{ ${entriesOf(given)
    .map(([name, value]) => `${name}: ${argument(value)}`)
    .join(', ')} }`
}

function targetsOf(calls: readonly Call[]): string[] {
  const given = calls.flat().map((item) => (isPlainObject(item) ? item.through : item))
  return given.flatMap((item) => (item instanceof ModelName ? item.name : []))
}

/** `taken` is how much of the line is used by what stands around it. */
function chain(calls: readonly Call[], taken: number): string {
  const links = calls.map(([method, ...given]) => `.${method}(${given.map(argument).join(', ')})`)
  // Laid out as the usual formatters would, so that they leave the file alone.
  const hasFunction = calls.length > 2 && calls.flat().some((item) => item instanceof Code)
  const fits = !hasFunction && taken + `field${links.join('')}`.length <= WIDTH
  return ['field', ...links].join(fits ? '' : '\n  ')
}

/** Every relation is a getter, since the files of its two ends import each other. */
function member([name, calls]: readonly [string, readonly Call[]]): string {
  if (targetsOf(calls).length === 0) return `${name}: ${chain(calls, name.length + '    : ,'.length)}`
  return `get ${name}() {\n${`return ${chain(calls, '      return '.length)}`.replace(/^/gm, '  ')}\n}`
}

function printModel({ name, fields, options }: ModelPlan): string {
  const targets = byFile([...fields.values()].flatMap(targetsOf)).filter((target) => target !== name)
  const members = fields.size > 0 ? block('{', [...fields].map(member), '}') : '{}'
  const entries = entriesOf(options).map(([option, value]) => `${option}: ${literal(value)}`)
  const settings = literal(options).length + 3 <= WIDTH ? literal(options) : block('{', entries, '}')
  const call =
    entries.length > 0
      ? block('model(', [literal(name), members, settings], ')')
      : `model(${literal(name)}, ${members})`
  const imports = [`import { ${fields.size > 0 ? 'field, ' : ''}model } from 'purlin'`, ...targets.map(importLine)]
  return `${imports.join('\n')}\n\nexport const ${exported(name)} = ${call}\n`
}

/** The source of each model's file, and of an `index.ts` that lists them, by file name. */
export function printModels(plans: readonly ModelPlan[]): Map<string, string> {
  const names = byFile(plans.map(({ name }) => name))
  const line = `export const models = [${names.map(exported).join(', ')}]`
  const list = line.length <= WIDTH ? line : block('export const models = [', names.map(exported), ']')
  return new Map([
    ...plans.map((plan) => [`${kebabCase(plan.name)}.ts`, printModel(plan)] as const),
    ['index.ts', `${names.map(importLine).join('\n')}\n\n${list}\n`],
  ])
}
