import { snakeCase } from '../../core/names.ts'
import { Refusal } from '../../fields/kind.ts'
import type { FoundColumn } from '../../sql/catalog.ts'
import { readTimestamp } from '../../sql/standard.ts'
import { readDecimal, readMoney, readUnscaled } from './read-decimals.ts'
import { readFlag } from './read-flag.ts'
import { readTimes } from './read-times.ts'
import { fieldOf, isNumber, isText, type Reading } from './reading.ts'
import { LINE_LENGTH } from './sample.ts'

const PROSE_NAME = /(?:^|_)(?:description|notes?|body|comments?|content|message|summary|remarks?|bio)$/
const LONGEST_LINE = 2000
const LONGEST_CHOICE = 100

function isWhole(value: unknown): boolean {
  return typeof value === 'bigint' || Number.isSafeInteger(value)
}

function readText({ name, type, fit, choices }: FoundColumn, values: readonly unknown[], isIndexed: boolean): Reading {
  const storedAs = fit === 'native' ? fit : undefined
  if (choices?.length && choices.every((choice) => choice !== '' && choice.length <= LONGEST_CHOICE))
    return { kind: 'choice', options: choices, storedAs }
  const texts = values.map(String)
  const longest = texts.reduce((most, text) => Math.max(most, [...text].length), 0)
  const declared = type?.type === 'text' && longest <= (type.max ?? 0) ? type.max : undefined
  const isProse = texts.some((text) => text.includes('\n')) || (!declared && PROSE_NAME.test(snakeCase(name)))
  const isLong = declared ? declared > LONGEST_LINE : longest > LINE_LENGTH
  const kind = (isLong && !(declared && isIndexed)) || (isProse && !isIndexed) ? 'longText' : 'text'
  const min = texts.includes('') ? 0 : undefined
  const max = kind === 'text' && declared === LINE_LENGTH ? undefined : declared
  return { kind, options: (min ?? max) === undefined ? undefined : { min, max }, storedAs }
}

function holdsAll(reading: Reading, values: readonly unknown[], isLoose: boolean): boolean {
  const { kind } = fieldOf(reading)
  const isTaken = (value: unknown): boolean => !(kind.accept(value) instanceof Refusal)
  return values.every((value) => {
    switch (kind.name) {
      case 'instant':
        // A loose one in a known spelling would have been recognised by now.
        return !isLoose && isTaken(readTimestamp(value))
      case 'time':
        return !isLoose && isTaken(String(value).replace(/\.\d+$/, ''))
      case 'boolean':
        return typeof value === 'boolean' || value === 0 || value === 1
      case 'json':
        return !(kind.parse(String(value)) instanceof Refusal)
      default:
        return kind.name === 'bytes' ? value instanceof Uint8Array : kind.accept(value) === value
    }
  })
}

/** The field of the column's own type, if its values allow. */
function readAsDeclared(column: FoundColumn, values: readonly unknown[], isIndexed: boolean): Reading | undefined {
  const { type, fit } = column
  if (!type) return fit !== 'loose' && column.declared === 'numeric' ? readUnscaled(values) : undefined
  if (type.type === 'text')
    return fit === 'native' || values.every(isText) ? readText(column, values, isIndexed) : undefined
  if (type.type === 'decimal') return readDecimal(column, type, values)
  if (fit === 'bit') return { kind: 'boolean', storedAs: { true: 1, false: 0 } }
  // Without a value to go by, this is how SQLite's own functions would spell one.
  const assumed = type.type === 'instant' ? 'YYYY-MM-DD HH:mm:ss' : undefined
  const options = 'max' in type ? { max: type.max } : undefined
  const reading: Reading = { kind: type.type, options, storedAs: fit === 'loose' ? assumed : fit }
  return holdsAll(reading, values, fit === 'loose') ? reading : undefined
}

/** The field for values that have no type, or not the one that their column claims. */
function readAsFound(
  column: FoundColumn,
  values: readonly unknown[],
  { joins, isIndexed }: ColumnUse,
): Reading | undefined {
  if (values.length > 0 && values.every(isWhole)) return { kind: values.every(isNumber) ? 'integer' : 'bigint' }
  if (values.length > 0 ? values.every(isNumber) : /^(?:dec|num|money)/.test(column.declared)) return { kind: 'float' }
  const bytes = values.filter((value) => value instanceof Uint8Array)
  if (bytes.length > 0) return bytes.length === values.length && column.fit === 'loose' ? { kind: 'bytes' } : undefined
  if (!column.type && column.fit !== 'loose') return undefined
  const isPlain = column.fit === 'loose' && values.every(isText) && (joins || !column.type)
  return { ...readText(column, values, isIndexed), storedAs: isPlain ? undefined : 'native' }
}

export interface ColumnUse {
  /** It is part of a key or a foreign key, whose values must stay as they are. */
  readonly joins: boolean
  readonly isIndexed: boolean
}

/** Chooses a column's field from its type and its values. Gives nothing if no field can hold them. */
export function readColumn(column: FoundColumn, values: readonly unknown[], use: ColumnUse): Reading | undefined {
  const { type, fit, declared } = column
  const isVague = fit === 'loose' || (fit === undefined && ['text', 'integer', 'float'].includes(type?.type ?? ''))
  const isCount = type?.type === 'integer' || type?.type === 'decimal' || (!type && values.every(isWhole))
  const guess = isVague && type?.type !== 'json' ? (readTimes(column, values) ?? readFlag(column, values)) : undefined
  const meant = guess ?? (isVague && !isCount ? readMoney(column, values) : undefined)
  if (meant?.kind === 'text') return { ...readText(column, values, use.isIndexed), note: meant.note }
  if (meant && !(use.joins && (meant.storedAs || meant.kind === 'boolean'))) return meant
  const asDeclared = readAsDeclared(column, values, use.isIndexed)
  if (asDeclared && fit === 'native' && asDeclared.kind !== 'choice' && type?.type === 'text')
    return { ...asDeclared, note: `has the type ${declared}, which is read and written as its text.` }
  const found = asDeclared ?? readAsFound(column, values, use)
  if (asDeclared || !found || !type || found.kind === 'bigint') return found
  return { ...found, note: `is declared as ${declared} but holds other values, so it is field.${found.kind}().` }
}
