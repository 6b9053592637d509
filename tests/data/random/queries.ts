import fc from 'fast-check'
import { RELATIONS, VALUES } from './world.ts'

const pick = (values) => fc.constantFrom(...values)
const entry = (name, value) => value.map((given) => ({ [name]: given }))
const relationsOf = (model) => Object.entries(RELATIONS[model])
const countsOf = (model) => relationsOf(model).flatMap(([name, { many }]) => (many ? `${name}Count` : []))

function tests(name, values) {
  const value = pick(values)
  const orNull = pick([...values, null])
  const search = pick(['a', 'B', 'É', 'яЯ', ' ', '%', '_', '\\', '"', '😀', ''])
  const pattern = fc.array(pick(['%', '_', 'a', 'B', 'b', '\\%', '\\_', '\\\\', 'é']), { minLength: 1, maxLength: 3 })
  const equality = [
    ...['eq', 'ne'].map((word) => entry(word, orNull)),
    ...['in', 'notIn'].map((word) => entry(word, fc.array(orNull, { maxLength: 4 }))),
    entry('isNull', fc.boolean()),
  ]
  const ranges = [
    ...['lt', 'lte', 'gt', 'gte'].map((word) => entry(word, value)),
    entry('between', fc.tuple(value, value)),
  ]
  const searches = [
    ...['contains', 'startsWith', 'endsWith'].map((word) => entry(word, search)),
    pattern.map((parts) => ({ like: parts.join('') })),
  ]
  const isText = name === 'name' || name === 'blind'
  return entry(name, fc.oneof(...equality, ...(name === 'done' ? [] : ranges), ...(isText ? searches : [])))
}

const made = new Map()

/** Filters of a model that nest at most this deep. */
export function filters(model, depth = 3) {
  const key = `${model} ${depth}`
  if (!made.has(key)) made.set(key, newFilters(model, depth))
  return made.get(key)
}

function newFilters(model, depth) {
  const own = fc.oneof(
    ...Object.entries(VALUES).map(([name, values]) => tests(name, values)),
    ...countsOf(model).map((name) => tests(name, [0, 1, 2, 3])),
  )
  if (depth === 0) return own
  const inner = filters(model, depth - 1)
  const related = relationsOf(model).map(([name, { to, many }]) => {
    const far = filters(to, depth - 1)
    return entry(name, many ? fc.oneof(...['some', 'every', 'none'].map((word) => entry(word, far))) : fc.option(far))
  })
  const lists = ['AND', 'OR'].map((word) => entry(word, fc.array(inner, { minLength: 1, maxLength: 3 })))
  const both = fc.tuple(inner, inner).map(([a, b]) => ({ ...a, ...b }))
  return fc.oneof(own, own, entry('NOT', inner), both, ...lists, ...related)
}

/** What a model's rows can be sorted and grouped by. */
export function paths(model, depth = 2) {
  const beyond = relationsOf(model).flatMap(([name, { to, many }]) =>
    many || depth === 0 ? [] : paths(to, depth - 1).map((path) => `${name}.${path}`),
  )
  return ['id', ...Object.keys(VALUES), ...countsOf(model), ...beyond]
}

export function orders(model) {
  const sort = fc.tuple(pick(['', '-']), fc.oneof(pick(paths(model, 0)), pick(paths(model))))
  return fc.array(
    sort.map((parts) => parts.join('')),
    { maxLength: 3 },
  )
}

/** A model's name with a filter, an order, and whatever `more` gives for it. */
export function queries(more = () => ({})) {
  const of = (model) =>
    fc.record({ model: fc.constant(model), filter: filters(model), order: orders(model), ...more(model) })
  return fc.oneof(of('team'), of('task'))
}
