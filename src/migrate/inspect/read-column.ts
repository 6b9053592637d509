import { snakeCase } from '../../core/names.ts'
import { Refusal } from '../../fields/kind.ts'
import type { FoundColumn } from '../../sql/catalog.ts'
import { type DecimalType, MAX_PRECISION } from '../../sql/column-type.ts'
import { readTimestamp } from '../../sql/standard.ts'
import { readTimes } from './read-times.ts'
import { fieldOf, isNumber, isText, type Reading } from './reading.ts'
import { LINE_LENGTH } from './sample.ts'

const FLAG_NAME = /^(?:is|has|can|was)_|(?:^|_)(?:flag|active|enabled|disabled|deleted|visible|published|paid)$/
const MONEY_NAME = /(?:^|_)(?:price|cost|amount|total|subtotal|salary|fee|balance|tax|freight|revenue|payment)(?:_|$)/
const PROSE_NAME = /(?:^|_)(?:description|notes?|body|comments?|content|message|summary|remarks?|bio)$/
// biome-ignore format: one line reads better
const WORD_PAIRS = [['y', 'n'], ['t', 'f'], ['true', 'false'], ['yes', 'no'], ['1', '0']] as const

/** A float keeps this many digits exactly. */
const FLOAT_DIGITS = 15
const MAX_SCALE = 24
const LONGEST_LINE = 2000
const LONGEST_CHOICE = 100

function isWhole(value: unknown): boolean {
  return typeof value === 'bigint' || Number.isSafeInteger(value)
}

/** Whether a float is such a decimal, give or take the error that arithmetic leaves behind. */
function hasScale(value: unknown, scale: number): boolean {
  return isNumber(value) && Math.abs(value - Number(value.toFixed(scale))) <= Math.max(Math.abs(value) * 1e-14, 1e-9)
}

function readFlag(column: FoundColumn, given: readonly unknown[]): Reading | undefined {
  const isExpected = column.type?.type === 'boolean' || FLAG_NAME.test(snakeCase(column.name))
  const fallback = column.default?.is === 'value' ? [column.default.text] : []
  const values = [...new Set(given.length > 0 ? given : fallback.map((text) => (/^-?\d$/.test(text) ? +text : text)))]
  if (values.length === 0) return undefined
  if (values.every(isNumber)) {
    const yes = [1, -1].find((number) => values.every((value) => value === 0 || value === number))
    if (!isExpected || !yes) return undefined
    return { kind: 'boolean', storedAs: column.fit === 'loose' && yes === 1 ? undefined : { true: yes, false: 0 } }
  }
  if (!values.every(isText) || (given.length === 0 && column.type?.type === 'boolean' && values[0]?.length !== 1))
    return undefined
  const words = new Set(values.map((value) => value.toLowerCase()))
  const pair = WORD_PAIRS.find((both) => [...words].every((word) => both.some((known) => known === word)))
  if (!pair || !(isExpected || (words.size === 2 && pair[0] !== '1'))) return undefined
  const [first = ''] = values
  const like = (word: string): string =>
    first === first.toUpperCase()
      ? word.toUpperCase()
      : first.charAt(0) < 'a'
        ? word.replace(/^./, (letter) => letter.toUpperCase())
        : word
  return { kind: 'boolean', storedAs: { true: like(pair[0]), false: like(pair[1]) } }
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

function readDecimal(column: FoundColumn, type: DecimalType, values: readonly unknown[]): Reading | undefined {
  const scale = Math.min(type.scale, MAX_SCALE)
  const options = { precision: Math.max(Math.min(type.precision, MAX_PRECISION), scale, 1), scale }
  if (column.fit !== 'loose') return { kind: 'decimal', options }
  if (!values.every((value) => typeof value === 'bigint' || hasScale(value, scale))) return undefined
  const isExact = values.every((value) => isNumber(value) && Number(value.toFixed(scale)) === value)
  return { kind: 'decimal', options, storedAs: isExact && options.precision <= FLOAT_DIGITS ? undefined : 'float' }
}

function readMoney({ name, type }: FoundColumn, values: readonly unknown[]): Reading | undefined {
  if (values.length === 0 || !MONEY_NAME.test(snakeCase(name))) return undefined
  const options = { precision: FLOAT_DIGITS, scale: 2 }
  if (values.every((value) => hasScale(value, 2) && Math.abs(Number(value)) < 1e13))
    return { kind: 'decimal', options, storedAs: 'float' }
  const isDigits = values.every((value) => isText(value) && /^-?\d{1,13}\.\d\d$/.test(value))
  const room = ((type?.type === 'text' && type.max) || Number.POSITIVE_INFINITY) - '-0.'.length
  const precision = Math.min(room, FLOAT_DIGITS)
  const fitsAll = isDigits && values.every((value) => String(value).replace(/\D/g, '').length <= precision)
  return fitsAll ? { kind: 'decimal', options: { ...options, precision }, storedAs: 'text' } : undefined
}

/** A number whose type sets no limit on its places. */
function readUnscaled(values: readonly unknown[]): Reading {
  const places = values.reduce<number>((most, value) => Math.max(most, String(value).split('.')[1]?.length ?? 0), 2)
  const scale = Math.min(places, MAX_SCALE)
  const note = `has no fixed number of decimal places. It is read with ${scale}; give it the scale that is meant.`
  return { kind: 'decimal', options: { precision: MAX_PRECISION, scale }, note }
}

function fits(reading: Reading, value: unknown, isLoose: boolean): boolean {
  const { kind } = fieldOf(reading)
  // A loose instant or boolean that had a known spelling would have been recognised by now.
  if (kind.name === 'instant') return !isLoose && !(kind.accept(readTimestamp(value)) instanceof Refusal)
  if (kind.name === 'boolean') return typeof value === 'boolean' || value === 0 || value === 1
  if (kind.name === 'json') return !(kind.parse(String(value)) instanceof Refusal)
  if (kind.name === 'bytes') return value instanceof Uint8Array
  return (
    kind.accept(kind.name === 'time' && !isLoose ? String(value).slice(0, 8) : value) ===
    (kind.name === 'time' && !isLoose ? String(value).slice(0, 8) : value)
  )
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
  return values.every((value) => fits(reading, value, fit === 'loose')) ? reading : undefined
}

/** The field for values that have no type, or not the one that their column claims. */
function readAsFound(column: FoundColumn, values: readonly unknown[], isIndexed: boolean): Reading | undefined {
  if (values.length > 0 && values.every(isWhole)) return { kind: values.every(isNumber) ? 'integer' : 'bigint' }
  if (values.length > 0 ? values.every(isNumber) : /^(?:dec|num|money)/.test(column.declared)) return { kind: 'float' }
  const bytes = values.filter((value) => value instanceof Uint8Array)
  if (bytes.length > 0) return bytes.length === values.length && column.fit === 'loose' ? { kind: 'bytes' } : undefined
  if (!column.type && column.fit !== 'loose') return undefined
  const isPlain = column.fit === 'loose' && values.every(isText) && column.type === undefined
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
  const found = asDeclared ?? readAsFound(column, values, use.isIndexed)
  if (asDeclared || !found || !type || found.kind === 'bigint') return found
  return { ...found, note: `is declared as ${declared} but holds other values, so it is field.${found.kind}().` }
}
