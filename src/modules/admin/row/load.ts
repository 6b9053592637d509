import { NotFound } from '../../../core/errors.ts'
import type { Context } from '../../../http/context.ts'
import type { Action } from '../../../model/policy.ts'
import type { AnyRow } from '../../../model/row-types.ts'
import { titled } from '../../../ui/row-names.ts'
import { type Resource, resourceOf } from '../resource.ts'

const ASKED = ['read', 'update', 'delete', 'restore', 'purge', 'history', 'share'] as const

/** The row that a page is about. */
export interface Subject {
  readonly resource: Resource
  /** With the rows that its refs point at. */
  readonly row: AnyRow
  readonly lookup: AnyRow
  readonly inTrash: boolean
  may(action: Exclude<Action, 'create'>): boolean
}

export async function subjectOf(ctx: Context): Promise<Subject> {
  const resource = resourceOf(ctx)
  const { info, options } = resource
  if (!resource.hasKey) throw new NotFound()
  const lookup = info.lookup(String(ctx.params.key).replace(/^=/, ''))
  const all = (resource.hasTrash ? resource.rows.withDeleted() : resource.rows).withAllowed(...ASKED)
  const refs = info.relations.filter(({ sort }) => sort === 'ref')
  const row = await refs
    .reduce((rows, { name, target }) => rows.with(name, (related) => titled(target, related)), all)
    .get(lookup)
  return {
    resource,
    row,
    lookup,
    inTrash: resource.hasTrash && row.deletedAt !== null,
    may: (action) =>
      row[`may${action.replace(/^./, (first) => first.toUpperCase())}`] === true &&
      !(options.readOnly && action !== 'read' && action !== 'history'),
  }
}
