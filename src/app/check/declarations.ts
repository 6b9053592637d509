import { Schema } from '../../model/schema/schema.ts'
import { Connections } from '../../sql/connections.ts'
import { brokenLinks } from '../../templates/links.ts'
import { runtimeOf } from '../app.ts'
import { configurationErrors } from '../config/start-check.ts'
import { type Check, failuresOf, findingOf } from './finding.ts'

// These run what a start runs, but go on after a failure.

export const checkSettings: Check = async (app) => (await configurationErrors(runtimeOf(app))).map(findingOf)

export const checkModels: Check = ({ databaseOptions }) =>
  failuresOf((attempt) => new Schema(databaseOptions, new Connections(databaseOptions), attempt))

export const checkRoutes: Check = (app) => failuresOf((attempt) => runtimeOf(app).assemble(attempt))

/** The other mistakes of templates stop the start, so `checkRoutes` meets them. */
export const checkTemplateLinks: Check = async (app) => {
  const runtime = runtimeOf(app)
  const { router } = await runtime.assemble()
  return runtime.templates ? brokenLinks(runtime.templates, (name) => router.named(name)).map(findingOf) : []
}

export const checkNames: Check = (app) =>
  failuresOf((attempt) => {
    attempt(() => runtimeOf(app).jobs)
    attempt(() => runtimeOf(app).settings)
  })
