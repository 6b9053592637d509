import { NotFound, type Problem } from '../../core/errors.ts'
import { readText, runValidators } from '../../fields/check.ts'
import { Refusal } from '../../fields/kind.ts'
import type { AnyField, FieldValue } from '../../fields/value-field.ts'
import type { UrlValues } from '../context.ts'
import { BadQuery } from '../errors/describe.ts'
import type { Filter } from '../filter.ts'
import type { RequestContext } from '../request-context.ts'
import type { PathPattern } from './path.ts'

export type UrlFields = Readonly<Record<string, AnyField>>

export type NoFields = Record<never, never>

export type UrlFieldValues<Fields> = { readonly [Name in keyof Fields]: FieldValue<Fields[Name]> }

type NamedFields = readonly (readonly [string, AnyField])[]

/** The filter that turns a URL's text into `ctx.params` and `ctx.query`, if the route has fields for either. */
export function urlFieldsFilter(declared: { params?: UrlFields; query?: UrlFields }, pattern: PathPattern): Filter[] {
  const params = Object.entries(declared.params ?? {}).filter(([name]) => pattern.params.some((p) => p.name === name))
  const query = Object.entries(declared.query ?? {})
  if (params.length + query.length === 0) return []

  async function before(ctx: RequestContext): Promise<void> {
    const inPath = await read(params, (name) => ctx.pathTexts[name])
    if (inPath.problems.length > 0) throw new NotFound()
    ctx.params = { ...ctx.pathTexts, ...inPath.values }

    // A GET form sends its empty controls too, and those should fall back to their defaults.
    const inQuery = await read(query, (name) => ctx.searchParams.getAll(name).filter(Boolean))
    if (inQuery.problems.length > 0) throw new BadQuery(inQuery.problems)
    ctx.query = inQuery.values
  }
  return [{ name: 'params and query', before: (ctx) => before(ctx as RequestContext) }]
}

async function read(
  fields: NamedFields,
  sent: (name: string) => string | readonly string[] | undefined,
): Promise<{ values: UrlValues; problems: Problem[] }> {
  const values: Record<string, unknown> = {}
  const problems: Problem[] = []
  for (const [name, field] of fields) {
    const value = readText(field, sent(name))
    const message =
      value instanceof Refusal ? value.message : field.settings.validators && (await runValidators(field, value))
    if (message) problems.push({ field: name, message })
    else values[name] = value
  }
  return { values, problems }
}
