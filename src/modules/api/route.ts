import type { Awaitable } from '../../core/awaitable.ts'
import { isPlainObject } from '../../core/objects.ts'
import { refuseUnknownOptions } from '../../core/options.ts'
import type { AnyField } from '../../fields/value-field.ts'
import type { Context } from '../../http/context.ts'
import { Reply } from '../../http/replies/reply.ts'
import {
  METHODS,
  type Method,
  type Requirement,
  type RouteHandler,
  type RouteOptions,
} from '../../http/routing/page.ts'
import { joinPaths } from '../../http/routing/path.ts'
import type { PathParams } from '../../http/routing/table.ts'
import type { NoFields, UrlFields } from '../../http/routing/url-fields.ts'
import type { AnyModel } from '../../model/model.ts'
import type { AnyRow } from '../../model/row-types.ts'
import { bodyOf } from './call.ts'
import { taggedReply } from './etags.ts'
import { type ApiLimits, badSetting } from './options.ts'
import { byField } from './problems.ts'
import { presenter, refuseOtherParameters, wholeRow } from './query/selection.ts'
import type { Resource } from './resources.ts'
import { modelsIn, readShape, type Shape, type ShapeValue, writeShape } from './shapes.ts'
import { Reader } from './values.ts'

type Input = Readonly<Record<string, Shape<AnyField>>>
type Passed = 'name' | 'require' | 'params' | 'query' | 'filters' | 'bodyLimit'

interface Declaration<Required extends Requirement | undefined, Params, Query, In, Out>
  extends Pick<RouteOptions<Required, Params, Query>, Passed> {
  /** One line that says what it does, for the document. */
  readonly summary?: string
  readonly description?: string
  /** The members of the JSON object that it takes. */
  readonly input?: In
  /** What it answers with. Nothing else of the handler's result is sent. */
  readonly output?: Out
  /** Default: 200, or 204 without `output`. */
  readonly status?: number
}

/** A hand-written route of the API. Made by `apiRoute()`. */
export interface ApiRoute extends Declaration<Requirement | undefined, UrlFields, UrlFields, Input, Shape> {
  readonly method: Method
  readonly path: string
  readonly status: number
  handle(ctx: never, input: never): unknown
}

// biome-ignore format: grouped as in the interface
const OPTIONS = [
  'name', 'require', 'params', 'query', 'filters', 'bodyLimit',
  'summary', 'description', 'input', 'output', 'status', 'handle',
]

/**
 * A hand-written route, for the `routes` of `api()`. Its input is checked, and it is part of the OpenAPI document.
 *
 * @example
 * apiRoute('post', '/ticket/:id/postpone', {
 *   input: { due: field.date() },
 *   output: Ticket,
 *   handle: (ctx, { due }) => ctx.db(Ticket).update(ctx.params.id, { due }),
 * })
 */
export function apiRoute<
  Path extends string,
  Required extends Requirement | undefined = undefined,
  Params extends UrlFields = NoFields,
  Query extends UrlFields = NoFields,
  const In extends Input = NoFields,
  const Out extends Shape | undefined = undefined,
>(
  method: Method,
  path: Path,
  options: Declaration<Required, Params, Query, In, Out> & {
    handle(
      ctx: Parameters<RouteHandler<Required, PathParams<Path, Params>, Query>>[0],
      input: ShapeValue<In>,
    ): Awaitable<Out extends undefined ? unknown : NoInfer<ShapeValue<Out>>>
  },
): ApiRoute {
  const subject = `The API route ${path}`
  if (!METHODS.includes(method))
    throw badSetting(`${subject} cannot have the method "${method}".`, `Give one of: ${METHODS.join(', ')}.`)
  refuseUnknownOptions(subject, options, OPTIONS)
  const { input, output, status = output ? 200 : 204 } = options
  if (typeof options.handle !== 'function')
    throw badSetting(`${subject} has no handler.`, 'Give it a function as handle.')
  if (input && (method === 'get' || method === 'delete'))
    throw badSetting(`${subject} cannot have input, because a ${method} has no body.`, 'Declare a query instead.')
  if (input && (!isPlainObject(input) || modelsIn(input).length > 0))
    throw badSetting(`${subject} needs an object of fields as its input.`, 'Write it like { due: field.date() }.')
  if (!Number.isInteger(status) || status < 200 || status > 299 || (status === 204 && output))
    throw badSetting(`${subject} cannot have the status ${status}.`, 'Give one of success, and throw for any other.')
  return { ...options, method, path: joinPaths(path), status }
}

export async function answerRoute(
  ctx: Context,
  { input, output, query = {}, status, handle }: ApiRoute,
  resources: ReadonlyMap<AnyModel, Resource>,
  limits: ApiLimits,
): Promise<Reply> {
  refuseOtherParameters(ctx, Object.keys(query))
  const reader = new Reader(ctx)
  const values = input ? await readShape(reader, input, await bodyOf(ctx)) : {}
  await reader.finish()
  let result: unknown
  try {
    result = await handle(ctx as never, values as never)
  } catch (error) {
    throw byField(ctx, error)
  }
  if (!output) return new Reply(null, undefined, { status })
  const present = presenter(ctx, limits)
  const presentRow = (model: AnyModel, row: AnyRow): AnyRow => present(wholeRow(resources.get(model) as Resource), row)
  const json = writeShape(output, result, presentRow, ctx.app.basePath)
  return ctx.route?.method === 'GET' ? taggedReply(ctx, json, undefined, { status }) : ctx.json(json, { status })
}
