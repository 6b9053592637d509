import { message } from '../../../core/message.ts'
import { isPlainObject } from '../../../core/objects.ts'
import { type Kind, Refusal } from '../../../fields/kind.ts'
import { booleanKind } from '../../../fields/kinds/boolean.ts'
import { fromJson } from '../../../fields/record.ts'
import type { AnyField } from '../../../fields/value-field.ts'
import { MOST_NESTING } from '../../../model/query/parse-filter.ts'
import { COUNT_KIND } from '../../../model/query/term.ts'
import { type Call, refusal } from '../call.ts'
import { fromUrl } from '../keys.ts'
import type { Place, Reach } from './reach.ts'

const LIST_TESTS = ['in', 'notIn', 'between', 'hasAny', 'hasAll']
const SEARCHED = ['text', 'longText', 'email', 'url', 'translated']
const MOST_WORDS = 10

function mapValues(object: object, map: (value: unknown, name: string) => unknown): object {
  return Object.fromEntries(Object.entries(object).map(([name, value]) => [name, map(value, name)]))
}

function readTests(field: AnyField, tests: unknown): unknown {
  const read = (json: unknown): unknown =>
    Array.isArray(json) ? json.map((item) => fromJson(field, item)) : fromJson(field, json)
  return isPlainObject(tests) ? mapValues(tests, read) : read(tests)
}

/** Checks the names in a filter. Whatever else is wrong with it is left for `where` to tell. */
function readFilter(reach: Reach, place: Place, filter: unknown, nesting: number): unknown {
  if (!isPlainObject(filter)) return filter
  if (nesting > MOST_NESTING)
    throw refusal('invalid_query', message('A filter may be nested at most {max} levels deep.', { max: MOST_NESTING }))
  const inner = (part: unknown, at = place): unknown => readFilter(reach, at, part, nesting + 1)
  return mapValues(filter, (value, name) => {
    if (name === 'NOT') return inner(value)
    if (name === 'AND' || name === 'OR') return Array.isArray(value) ? value.map((part) => inner(part)) : value
    const named = reach.name(place, name)
    if (named.is === 'field') return readTests(named.property.field, value)
    if (named.is === 'count' || !isPlainObject(value)) return value
    return named.relation.isMany ? mapValues(value, (part) => inner(part, named.place)) : inner(value, named.place)
  })
}

/** `filter={"status":"open"}` */
export function jsonFilter(reach: Reach, place: Place, text: string): object {
  let json: unknown
  try {
    json = JSON.parse(text)
  } catch {
    throw refusal('invalid_query', message('The parameter "filter" is not valid JSON.'))
  }
  return readFilter(reach, place, json, 0) as object
}

function operand(kind: Kind, test: string, texts: readonly string[]): unknown {
  // These are tested by one choice or one text, not by a whole value.
  const isText = kind.name === 'choices' || kind.name === 'translated'
  const read = (text: string): unknown => {
    const value = test === 'isNull' ? booleanKind().parse(text) : isText ? text : fromUrl(kind, text)
    return value instanceof Refusal ? text : value
  }
  if (!LIST_TESTS.includes(test)) return read(texts.at(-1) ?? '')
  return texts.flatMap((text) => (SEARCHED.includes(kind.name) ? text : text.split(','))).map(read)
}

/** `status=open`, `due[lt]=2027-01-01` and `author.name=Ann`. A name that is repeated matches any of its values. */
export function parameterFilter(reach: Reach, place: Place, parameter: string, texts: readonly string[]): object {
  const [, path = parameter, given] = /^(.*)\[(\w+)\]$/.exec(parameter) ?? []
  const names = path.split('.')
  const { relations, end } = reach.path(place, names)
  if (end.is === 'relation') {
    const problem = message('"{name}" is a relation. Name one of its fields after a dot.', { name: path })
    throw refusal('invalid_query', problem)
  }
  const kind = end.is === 'field' ? end.property.field.kind : COUNT_KIND
  const test = given ?? (kind.name === 'choices' ? 'hasAny' : texts.length > 1 ? 'in' : 'eq')
  const own: object = { [names.at(-1) as string]: { [test]: operand(kind, test, texts) } }
  return relations.reduceRight((inner, { name, isMany }) => ({ [name]: isMany ? { some: inner } : inner }), own)
}

/** Each word must be in one of the texts that the visitor may read on every row. */
export async function searchFilter({ ctx, resource }: Call, text: string): Promise<object> {
  const words = text.split(/\s+/).filter(Boolean)
  if (words.length > MOST_WORDS)
    throw refusal('invalid_query', message('Search for at most {max} words.', { max: MOST_WORDS }))
  const access = await ctx.db.describe(resource.model).access()
  const searched = [...resource.fields.values()].filter(
    ({ name, field, queryable }) => queryable && SEARCHED.includes(field.kind.name) && access[name]?.read === 'all',
  )
  return { AND: words.map((contains) => ({ OR: searched.map(({ name }) => ({ [name]: { contains } })) })) }
}
