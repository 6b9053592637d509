/** The width of the code that Purlin writes. */
export const WIDTH = 120

function text(value: string): string {
  const json = JSON.stringify(value)
  return value.includes("'")
    ? json
    : `'${json.slice(1, -1).replace(/\\(.)/g, (whole, mark) => (mark === '"' ? mark : whole))}'`
}

/** A name as the key of an object literal. */
export function property(name: string): string {
  // Written plainly, this one would set the object's prototype.
  if (name === '__proto__') return `[${text(name)}]`
  return /^[a-z_$][\w$]*$/i.test(name) ? name : text(name)
}

export function entriesOf(object: object): [string, unknown][] {
  return Object.entries(object).filter(([, value]) => value !== undefined)
}

/** A value as TypeScript on one line. */
export function literal(value: unknown): string {
  if (typeof value === 'string') return text(value)
  if (typeof value === 'bigint') return `${value}n`
  if (value instanceof Date) return `new Date(${text(value.toISOString())})`
  if (value instanceof Uint8Array) return `new Uint8Array(${literal([...value])})`
  if (Array.isArray(value)) return `[${value.map(literal).join(', ')}]`
  if (typeof value !== 'object' || value === null) return String(value)
  const members = entriesOf(value).map(([name, item]) => `${property(name)}: ${literal(item)}`)
  return members.length === 0 ? '{}' : `{ ${members.join(', ')} }`
}

/** Items one beneath the other, indented, each with its comma. */
export function block(open: string, items: readonly string[], close: string): string {
  return [open, ...items.map((item) => `${item.replace(/^/gm, '  ')},`), close].join('\n')
}
