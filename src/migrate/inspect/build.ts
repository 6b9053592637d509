import { isPlainObject } from '../../core/objects.ts'
import { field } from '../../fields/field.ts'
import { type AnyModel, model } from '../../model/model.ts'
import { type Call, Code, ModelName, type ModelPlan } from './plan.ts'

type Chained = Record<string, (...given: unknown[]) => unknown>

/** The models themselves, for an app that has no files for them. */
export function buildModels(plans: readonly ModelPlan[]): AnyModel[] {
  const models = new Map<string, AnyModel>()
  function resolved(given: unknown): unknown {
    if (given instanceof ModelName) return models.get(given.name)
    if (given instanceof Code) return given.value
    const hasLink = isPlainObject(given) && given.through instanceof ModelName
    return hasLink ? { ...given, through: resolved(given.through) } : given
  }
  const chain = (calls: readonly Call[]): unknown =>
    calls.reduce<unknown>((value, [method, ...given]) => (value as Chained)[method]?.(...given.map(resolved)), field)

  for (const { name, fields, options } of plans) {
    const getters = [...fields].map(([key, calls]) => [key, { enumerable: true, get: () => chain(calls) }])
    const declared: Record<string, unknown> = Object.defineProperties({}, Object.fromEntries(getters))
    models.set(name, model(name, declared, options))
  }
  return [...models.values()]
}
