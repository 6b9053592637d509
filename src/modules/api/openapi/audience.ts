import { appOf } from '../../../app/app-of.ts'
import { Forbidden } from '../../../core/errors.ts'
import type { Context } from '../../../http/context.ts'
import type { AnyModel } from '../../../model/model.ts'
import type { ApiConfig } from '../options.ts'
import { type Resource, resourcesOf } from '../resources.ts'
import type { ApiRoute } from '../route.ts'
import { modelsIn } from '../shapes.ts'

/** What a document covers. */
export interface Covered {
  readonly resources: ReadonlyMap<AnyModel, Resource>
  readonly routes: readonly ApiRoute[]
}

/** A model with only the actions and fields that the visitor may use, and as yet no relations. */
async function usablePart(ctx: Context, resource: Resource, isOutput: boolean): Promise<Resource | undefined> {
  const info = ctx.db.describe(resource.model)
  const access = await info.access()
  const allowed = await Promise.all(
    resource.actions.map((action) => info.rows.may(action === 'list' ? 'read' : action)),
  )
  const actions = resource.actions.filter((_, at) => allowed[at])
  if (actions.length === 0 && !isOutput && !(await info.rows.may('read'))) return undefined
  const fields = [...resource.fields].filter(
    ([name, one]) => access[name]?.read !== 'none' || resource.key.includes(one),
  )
  return { ...resource, actions, fields: new Map(fields), relations: new Map() }
}

/** All of the API if `docs` says who sees it, and else the part that this visitor may use. */
export async function coveredFor(ctx: Context, config: ApiConfig): Promise<Covered> {
  const all = resourcesOf(appOf(ctx), config)
  if (config.docs !== undefined) return { resources: all, routes: config.routes }

  const user = await ctx.visitor()
  const routes = config.routes.filter(({ require }) => !require || (user && (require === 'user' || user.can(require))))
  const outputs = routes.flatMap(({ output }) => modelsIn(output))
  const resources = new Map<AnyModel, Resource>()
  for (const [model, resource] of all) {
    const part = await usablePart(ctx, resource, outputs.includes(model))
    if (part) resources.set(model, part)
  }
  for (const [model, { relations }] of resources) {
    for (const [name, relation] of all.get(model)?.relations ?? []) {
      const target = resources.get(relation.target.model)
      const through = relation.through && resources.get(relation.through.model)
      if (target) relations.set(name, { ...relation, target, through })
    }
  }
  if (routes.length === 0 && [...resources.values()].every(({ actions }) => actions.length === 0)) throw new Forbidden()
  return { resources, routes }
}
