// What a query means, worked out on plain objects. It shares no code with the framework.

const lastName = (path) => path.split('.').at(-1)

export function valueAt(row, path) {
  const step = (value, name) => (name.endsWith('Count') ? value?.[name.slice(0, -5)].length : value?.[name])
  return path.split('.').reduce(step, row) ?? null
}

export const unitsOf = (decimal) => BigInt(decimal.replace('.', ''))

export function compare(path, a, b) {
  if (['price', 'wide'].includes(lastName(path))) return compare('big', unitsOf(a), unitsOf(b))
  if (typeof a === 'string') return Buffer.compare(Buffer.from(a), Buffer.from(b))
  return Number(a > b) - Number(a < b)
}

function isLike(text, pattern) {
  const parts = pattern.match(/\\.|./gu).map((part) => {
    if (part === '%' || part === '_') return part === '%' ? '.*' : '.'
    return `\\u{${[...part].at(-1).codePointAt(0).toString(16)}}`
  })
  return new RegExp(`^${parts.join('')}$`, 'u').test(text)
}

function passes(name, value, operator, operand) {
  const equals = (other) => (value === null || other === null ? value === other : compare(name, value, other) === 0)
  if (operator === 'eq' || operator === 'ne') return equals(operand) === (operator === 'eq')
  if (operator === 'in' || operator === 'notIn') return operand.some(equals) === (operator === 'in')
  if (operator === 'isNull') return (value === null) === operand
  if (value === null) return false
  const tests = {
    lt: () => compare(name, value, operand) < 0,
    lte: () => compare(name, value, operand) <= 0,
    gt: () => compare(name, value, operand) > 0,
    gte: () => compare(name, value, operand) >= 0,
    between: () => compare(name, value, operand[0]) >= 0 && compare(name, value, operand[1]) <= 0,
    contains: () => value.toLowerCase().includes(operand.toLowerCase()),
    startsWith: () => value.toLowerCase().startsWith(operand.toLowerCase()),
    endsWith: () => value.toLowerCase().endsWith(operand.toLowerCase()),
    like: () => isLike(value, operand),
  }
  return tests[operator]()
}

export function matches(row, filter) {
  return Object.entries(filter).every(([name, given]) => {
    if (name === 'AND') return given.every((part) => matches(row, part))
    if (name === 'OR') return given.some((part) => matches(row, part))
    if (name === 'NOT') return !matches(row, given)
    const value = valueAt(row, name)
    if (name === 'team' || name === 'parent') return given === null ? !value : Boolean(value) && matches(value, given)
    return Object.entries(given).every(([word, operand]) => {
      if (!Array.isArray(value)) return passes(name, value, word, operand)
      const hits = value.filter((other) => matches(other, operand)).length
      return { some: hits > 0, every: hits === value.length, none: hits === 0 }[word]
    })
  })
}

/** Empty values come last, and rows that tie stay in the order given. */
export function sorted(rows, sorts) {
  function by(sort, first, second) {
    const path = sort.replace('-', '')
    const [a, b] = [first, second].map((row) => valueAt(row, path))
    if (a === null || b === null) return Number(a === null) - Number(b === null)
    const order = lastName(path) === 'blind' ? compare(path, a.toLowerCase(), b.toLowerCase()) : compare(path, a, b)
    return sort === path ? order : -order
  }
  return rows.toSorted((a, b) => sorts.reduce((order, sort) => order || by(sort, a, b), 0))
}
