import { inEnglish } from '../../core/message.ts'
import { literal } from '../../core/source-text.ts'
import { suggest } from '../../core/suggest.ts'
import { readText } from '../../fields/check.ts'
import { field } from '../../fields/field.ts'
import { Refusal } from '../../fields/kind.ts'
import type { AnyField } from '../../fields/value-field.ts'
import { usageError } from '../command.ts'
import { type FieldPlan, identifier } from './blueprint.ts'

const RELATIONS = ['ref', 'one', 'many', 'manyToMany']
const TEXTS = ['text', 'longText', 'email', 'url']
// biome-ignore format: a list of words
const VALUES = [
  ...TEXTS, 'uuid', 'choice', 'choices', 'integer', 'float', 'bigint', 'decimal',
  'date', 'time', 'instant', 'boolean', 'json', 'bytes',
] as const

/** What people who come from SQL call them. */
// biome-ignore format: a list of words
const SYNONYMS = new Map(Object.entries({
  string: 'text', varchar: 'text', char: 'text', int: 'integer', double: 'float', real: 'float', numeric: 'decimal',
  money: 'decimal', datetime: 'instant', timestamp: 'instant', bool: 'boolean', enum: 'choice', blob: 'bytes',
  references: 'ref',
}))

const CALLS = ['optional', 'unique', 'index', 'secret']
const DELETE_RULES = ['cascade', 'setNull']
const DEFAULT = /(?:^|[\s:])default\s*=(.*)$/is

function among(word: string, known: readonly string[]): string | undefined {
  return known.find((name) => name.toLowerCase() === word.toLowerCase().replace(/[_-]/g, ''))
}

function wholeNumbers(kind: string, parts: readonly string[], most: number): number[] {
  if (parts.length <= most && parts.every((part) => /^\d{1,9}$/.test(part))) return parts.map(Number)
  const fix = most === 2 ? 'Give its digits in all and after the point, like 10,2.' : 'Give a length, like 200.'
  throw usageError(`${kind} cannot take "${parts.join(',')}".`, fix)
}

/** The argument of `field.<kind>()`. */
function argumentOf(kind: string, parts: readonly string[]): object | undefined {
  if (kind === 'choice' || kind === 'choices') return parts
  if (kind === 'decimal') {
    const [precision = 12, scale = 2] = wholeNumbers(kind, parts, 2)
    return { precision, scale }
  }
  if (parts.length === 0) return undefined
  if (TEXTS.includes(kind) || kind === 'bytes') return { max: wholeNumbers(kind, parts, 1)[0] }
  throw usageError(`${kind} does not know "${parts.join(',')}".`, suggest(parts.join(), CALLS))
}

function defaultCall(declared: AnyField, written: string): string {
  if (declared.kind.name === 'instant' && written.toLowerCase() === 'now') return '.default(() => new Date())'
  const value = readText(declared, written)
  if (value instanceof Refusal) throw usageError(`"${written}" cannot be its default.`, inEnglish(value.message))
  return `.default(${literal(value)})`
}

/**
 * Reads the description of a field: its kind, what that takes, further words, and last its default. Colons and spaces
 * both part them, so `decimal:10,2:optional` and `decimal(10, 2) optional` are the same.
 */
export function readField(writtenName: string, description: string): FieldPlan {
  const name = identifier(writtenName, 'field')
  const fallback = DEFAULT.exec(description)?.[1]?.trim()
  const pieces: string[] =
    description
      .replace(DEFAULT, '')
      .replace(/\s*,\s*/g, ',')
      .match(/\([^)]*\)|[^\s:(]+|\(/g) ?? []
  if (pieces.includes('(')) throw usageError('A bracket is not closed.')
  const [first = 'text', ...rest] = among(pieces[0] ?? '', CALLS) ? ['text', ...pieces] : pieces
  const kind = SYNONYMS.get(first.toLowerCase()) ?? among(first, [...VALUES, ...RELATIONS])
  if (!kind && among(first, Object.keys(field)))
    throw usageError(
      `A field of the kind "${first}" cannot be generated.`,
      'Leave it out, and add it to the model afterwards.',
    )
  if (!kind) throw usageError(`There is no kind of field "${first}".`, suggest(first, [...VALUES, ...RELATIONS]))

  const known = kind === 'ref' ? [...CALLS, ...DELETE_RULES] : RELATIONS.includes(kind) ? [] : CALLS
  const words = [...new Set(rest.flatMap((piece) => among(piece, known) ?? []))]
  const [argument, stray] = rest.filter((piece) => !among(piece, known))
  if (stray !== undefined) throw usageError(`${kind} does not know "${stray}".`, suggest(stray, known))
  const parts = argument?.replace(/^\(\s*|\s*\)$/g, '').split(',') ?? []
  const calls = CALLS.flatMap((call) => (words.includes(call) ? `.${call}()` : [])).join('')

  if (RELATIONS.includes(kind)) {
    if (fallback !== undefined) throw usageError('A relation cannot have a default here.')
    const onDelete = DELETE_RULES.find((rule) => words.includes(rule))
    // The row of a ref gets its "Id" from Purlin.
    const relation = kind === 'ref' ? name.replace(/(?<=.)Id$/, '') : name
    const target = parts.length > 0 ? identifier(parts.join(), 'model') : relation
    return { name: relation, kind, target, options: onDelete && { onDelete }, calls } as FieldPlan
  }
  const options = argumentOf(kind, parts)
  const declared = (field[kind as 'text'] as (options?: object) => AnyField)(options)
  return { name, kind, options, calls: calls + (fallback === undefined ? '' : defaultCall(declared, fallback)) }
}
