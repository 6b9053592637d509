import { message } from '../../core/message.ts'
import { isPlainObject } from '../../core/objects.ts'
import { nearestName } from '../../core/suggest.ts'
import type { AnyRow } from '../../model/row-types.ts'
import { type Call, NO_SUCH_FIELD, NOT_A_LIST, NOT_AN_OBJECT } from './call.ts'
import { keyInJson } from './keys.ts'
import type { Relation, Resource } from './resources.ts'
import type { Reader } from './values.ts'

export const NOT_A_KEY = message('Send a key: one value, or a list of them if the key has several fields.')
const READ_ONLY = message('This field cannot be written.')

export function unknownField(name: string, known: Iterable<string>): typeof NO_SUCH_FIELD {
  const meant = nearestName(name, known)
  return meant ? message('There is no such field. Did you mean "{name}"?', { name: meant }) : NO_SUCH_FIELD
}

/** What `create` or `update` is given for the JSON of a row. Names that the API does not offer are refused. */
export function readValues({ resource: root, limits }: Call, reader: Reader, given: AnyRow): AnyRow {
  function list(json: unknown, path: string, read: (item: unknown, path: string) => unknown): unknown {
    if (!Array.isArray(json)) return reader.refuse(path, NOT_A_LIST)
    if (json.length > limits.related)
      return reader.refuse(path, message('Send at most {max} items.', { max: limits.related }))
    return json.map((item, at) => read(item, `${path}.${at}`))
  }

  function related({ sort, target }: Relation, json: unknown, path: string): unknown {
    const child = (item: unknown, at: string): unknown =>
      isPlainObject(item) ? row(target, item, `${at}.`) : reader.refuse(at, NOT_AN_OBJECT)
    const link = (item: unknown, at: string): unknown => keyInJson(target.key, item) ?? reader.refuse(at, NOT_A_KEY)
    if (sort === 'many') return list(json, path, child)
    if (!isPlainObject(json)) return list(json, path, link)
    const changes = Object.entries(json).map(([word, keys]) => [
      word,
      word === 'add' || word === 'remove'
        ? list(keys, `${path}.${word}`, link)
        : reader.refuse(`${path}.${word}`, unknownField(word, ['add', 'remove'])),
    ])
    return Object.fromEntries(changes)
  }

  function row({ fields, relations, key }: Resource, json: AnyRow, prefix: string): AnyRow {
    const isChild = prefix !== ''
    const values: AnyRow = {}
    for (const [name, value] of Object.entries(json)) {
      const [property, relation, path] = [fields.get(name), relations.get(name), prefix + name]
      // A child's key says which row it is.
      if (property && (property.writable || (isChild && key.includes(property))))
        values[name] = reader.value(property.field, value, path)
      else if (relation?.writable && !isChild) values[name] = related(relation, value, path)
      else if (relation?.sort === 'ref')
        reader.refuse(path, message('Send the key instead, as "{name}".', { name: relation.by.join('", "') }))
      else reader.refuse(path, property || relation ? READ_ONLY : unknownField(name, fields.keys()))
    }
    return values
  }

  return row(root, given, '')
}
