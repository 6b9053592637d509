import type { Context } from '../http/context.ts'
import type { RequestContext } from '../http/request-context.ts'
import type { Site } from '../http/services.ts'
import type { AnyModel } from '../model/model.ts'
import type { Query } from '../model/query/query.ts'
import type { AnyRow } from '../model/row-types.ts'
import type { Table } from '../model/schema/table.ts'

/** A query whose model is known only at run time. */
export type AnyRows = Query<never, AnyRow>

export function siteOf(ctx: Context): Site {
  return (ctx as RequestContext).site
}

export function tableOf(ctx: Context, model: AnyModel): Table {
  return siteOf(ctx).database.schema.table(model)
}

export function rowsOf(ctx: Context, model: AnyModel): AnyRows {
  return ctx.db(model) as unknown as AnyRows
}
