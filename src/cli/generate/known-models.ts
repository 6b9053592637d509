import { existsSync, readdirSync } from 'node:fs'
import { resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import type { App } from '../../app/app.ts'
import { plural } from '../../core/names.ts'
import { suggest } from '../../core/suggest.ts'
import { fileError, type Place } from '../../core/text-file.ts'
import { Model } from '../../model/model.ts'
import { User } from '../../modules/auth/models/people.ts'
import { usageError } from '../command.ts'
import { type Export, exportOf, type FieldPlan, type ModelPlan } from './blueprint.ts'

/** Where to import each model from, by its name. */
export type Exports = ReadonlyMap<string, Export>

const ADDED = ['id', 'createdAt', 'updatedAt', 'createdById', 'updatedById']

export function importFile(path: string): Promise<Record<string, unknown>> {
  return import(pathToFileURL(resolve(path)).href)
}

/** The app's models that a new one can refer to. */
export async function existingExports(app: App): Promise<Exports> {
  const found = new Map<string, Export>()
  const files = existsSync('app/models') ? readdirSync('app/models', { recursive: true, encoding: 'utf8' }) : []
  for (const file of files.filter((name) => /(?<!\.(?:d|test|spec))\.[jt]s$/.test(name)).sort()) {
    const from = `./app/models/${file.replaceAll('\\', '/')}`
    for (const [name, value] of Object.entries(await importFile(from))) {
      if (value instanceof Model && name !== 'default' && !found.has(value.name)) found.set(value.name, { name, from })
    }
  }
  if (app.database.schema.find(User.name)?.model === User) found.set(User.name, { name: 'User', from: 'purlin/auth' })
  return found
}

function refusal(place: Place | undefined, problem: string, fix?: string): Error {
  return place ? fileError(place, problem, fix) : usageError(problem, fix)
}

function withTarget(planned: FieldPlan, names: readonly string[]): FieldPlan {
  const wanted = planned.target?.toLowerCase()
  if (wanted === undefined) return planned
  const target =
    names.find((name) => name.toLowerCase() === wanted) ?? names.find((name) => plural(name).toLowerCase() === wanted)
  if (target) return { ...planned, target }
  const problem = `"${planned.name}" points at "${planned.target}", which is neither new nor exported from app/models.`
  throw refusal(planned.place, problem, suggest(wanted, names))
}

/** Checks the names in the plans against each other and the app, and finds the model behind each relation. */
export function resolvePlans(plans: readonly ModelPlan[], existing: Exports, app: App): [ModelPlan[], Exports] {
  const all = new Map(existing)
  for (const plan of plans) {
    if (all.has(plan.name) || app.database.schema.find(plan.name)) {
      throw refusal(plan.place, `There is a model "${plan.name}" already.`, 'Choose another name.')
    }
    all.set(plan.name, exportOf(plan))
  }
  const resolved = plans.map((plan) => {
    const fields = plan.fields.map((planned, index) => {
      const { name, place } = planned
      if (plan.sort === 'table' ? ADDED.includes(name) : plan.sort === 'lookup' && name === 'id') {
        throw refusal(place, `Purlin adds "${name}" by itself.`, 'Leave it out.')
      }
      if (plan.fields.findIndex((other) => other.name === name) < index) {
        throw refusal(place, `"${plan.name}" has the field "${name}" twice.`, 'Remove one, or rename it.')
      }
      return withTarget(planned, [...all.keys()])
    })
    return { ...plan, fields }
  })
  return [resolved, all]
}
