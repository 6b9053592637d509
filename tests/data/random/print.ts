import { RELATIONS } from './world.ts'

const SIGNS = { eq: '=', ne: '!=', lt: '<', lte: '<=', gt: '>', gte: '>=' }
const WORDS = { startsWith: 'starts with', endsWith: 'ends with' }

function literal(value) {
  if (value instanceof Date) return literal(value.toISOString())
  return typeof value === 'string' ? `"${value.replace(/["\\]/g, '\\$&')}"` : String(value)
}

function testText(name, operator, operand) {
  if (operator === 'isNull') return `${name} is ${operand ? '' : 'not '}null`
  if (operator === 'between') return `${name} between ${operand.map(literal).join(' and ')}`
  if (Array.isArray(operand))
    return `${name} ${operator === 'in' ? 'in' : 'not in'} (${operand.map(literal).join(', ')})`
  return `${name} ${SIGNS[operator] ?? WORDS[operator] ?? operator} ${literal(operand)}`
}

/** Brackets stand only where they must, so that the parser's precedence is put to the test. */
function entryText(model, name, given, within) {
  const inner = (part, binding) => filterText(model, part, binding)
  if (name === 'NOT') return `not ${inner(given, 'not')}`
  if (name === 'AND' || name === 'OR') return joined(given, name.toLowerCase(), within, inner)
  const relation = RELATIONS[model][name]
  if (given === null) return `${name} is null`
  if (relation && !relation.many) return `some ${name} (${filterText(relation.to, given)})`
  const [[word, operand]] = Object.entries(given)
  return relation ? `${word} ${name} (${filterText(relation.to, operand)})` : testText(name, word, operand)
}

function joined(parts, word, within, textOf) {
  if (parts.length === 1) return textOf(parts[0], within)
  const text = parts.map((part) => textOf(part, word)).join(` ${word} `)
  return within === 'not' || (within === 'and' && word === 'or') ? `(${text})` : text
}

function filterText(model, filter, within = 'or') {
  return joined(Object.entries(filter), 'and', within, ([name, given], binding) =>
    entryText(model, name, given, binding),
  )
}

/** A random query in the text form. */
export function queryText({ model, filter, order }) {
  const sorts = order.map((sort) => (sort.startsWith('-') ? `${sort.slice(1)} desc` : sort))
  return `where ${filterText(model, filter)}${sorts.length > 0 ? ` order by ${sorts.join(', ')}` : ''}`
}
