import { checkValue } from '../../fields/check.ts'
import { Refusal } from '../../fields/kind.ts'
import type { FoundDefault } from '../../sql/catalog.ts'
import { Code } from './plan.ts'
import { fieldOf, type Reading } from './reading.ts'

const MAKERS: Readonly<Record<string, Code>> = {
  'now instant': new Code('() => new Date()', () => new Date()),
  'now date': new Code('() => new Date().toISOString().slice(0, 10)', () => new Date().toISOString().slice(0, 10)),
  'uuid uuid': new Code('() => crypto.randomUUID()', () => crypto.randomUUID()),
  'uuid text': new Code('() => crypto.randomUUID()', () => crypto.randomUUID()),
}

/** The argument for `.default()` that does what the database's default does, or nothing if there is none. */
export function readDefault({ is, text }: FoundDefault, reading: Reading): unknown {
  if (is !== 'value') return MAKERS[`${is} ${reading.kind}`]
  const { storedAs } = reading
  if (typeof storedAs === 'object') return text.toLowerCase() !== String(storedAs.false).toLowerCase()
  // A field would read these differently from the way that the database has spelt them.
  if (reading.kind === 'bytes' || (storedAs && reading.kind === 'date' && storedAs !== 'YYYY-MM-DD')) return undefined
  const field = fieldOf(reading)
  const isText = field.kind.column.type === 'text'
  if (isText && text === '') return reading.kind === 'choice' ? undefined : text
  const parsed = isText ? text : field.kind.parse(text)
  const value = parsed instanceof Refusal ? parsed : checkValue(field, parsed)
  return value instanceof Refusal ? undefined : value
}
