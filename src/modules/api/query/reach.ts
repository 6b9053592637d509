import { PurlinError } from '../../../core/errors.ts'
import { inEnglish, message } from '../../../core/message.ts'
import { suggest } from '../../../core/suggest.ts'
import { refusal } from '../call.ts'
import type { ApiLimits } from '../options.ts'
import type { Property, Relation, Resource } from '../resources.ts'

/** Each is a query or a part of one, which a caller should not be able to pile up. */
const MOST_RELATIONS = 30

/** A model, and the number of relations on the way to it. */
export interface Place {
  readonly resource: Resource
  readonly depth: number
}

/** What a name stands for. A relation and its count come with the place that they lead to. */
export type Named =
  | { readonly is: 'field'; readonly property: Property }
  | { readonly is: 'relation' | 'count'; readonly relation: Relation; readonly place: Place }

export function unknownName({ name: model }: Resource, given: string, known: Iterable<string>): PurlinError {
  const brief = message('The API has no "{name}" for "{model}".', { name: given.slice(0, 100), model })
  return new PurlinError('unknown_field', inEnglish(brief), { status: 400, brief, fix: suggest(given, known) })
}

/** Every name that a caller gives comes through here, so that it reaches only what is listed, and only so far. */
export class Reach {
  readonly #depth: number
  #relations = 0

  constructor({ depth }: ApiLimits) {
    this.#depth = depth
  }

  name(from: Place, name: string): Named {
    const { fields, relations } = from.resource
    const property = fields.get(name)
    if (property) return { is: 'field', property }
    if (relations.has(name)) return { is: 'relation', ...this.relation(from, name) }
    const counted = relations.get(name.replace(/Count$/, ''))
    if (counted?.isMany) return { is: 'count', ...this.relation(from, counted.name) }
    throw unknownName(from.resource, name, [...fields.keys(), ...relations.keys()])
  }

  relation({ resource, depth }: Place, name: string): { relation: Relation; place: Place } {
    const relation = resource.relations.get(name)
    if (!relation) throw unknownName(resource, name, resource.relations.keys())
    if (depth >= this.#depth)
      throw refusal(
        'too_deep',
        message('"{name}" is too deep. Relations can be followed to a depth of {max}.', { name, max: this.#depth }),
      )
    if (++this.#relations > MOST_RELATIONS) {
      const problem = message('A request may use relations at most {max} times.', { max: MOST_RELATIONS })
      throw refusal('too_many_relations', problem)
    }
    return { relation, place: { resource: relation.target, depth: depth + 1 } }
  }

  /** Follows a path such as `author.name`. */
  path(from: Place, names: readonly string[]): { relations: Relation[]; end: Named } {
    const relations: Relation[] = []
    let place = from
    for (const name of names.slice(0, -1)) {
      const step = this.relation(place, name)
      relations.push(step.relation)
      place = step.place
    }
    return { relations, end: this.name(place, names.at(-1) ?? '') }
  }
}
