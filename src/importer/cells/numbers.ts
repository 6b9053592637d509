import { message } from '../../core/message.ts'
import { type Refusal, refuse } from '../../fields/kind.ts'
import type { AnyField } from '../../fields/value-field.ts'
import { boundedMemo } from '../../i18n/memo.ts'
import { plainCharacters, readWith } from '../../i18n/read-number.ts'
import type { TypedCell } from '../../tabular/sheet.ts'
import type { DecimalMark } from '../options.ts'
import { Doubt } from './doubt.ts'

const LONGEST = 500
const WHOLE = /^-?\d+$/
/** A sign before or after the digits, or the brackets of an accountant. */
const SIGNED = /^(?:\( ?(.+?) ?\)|- ?(.+)|(.+?) ?-|\+? ?(.+))$/

const signsMemo = boundedMemo<string[]>(200)

export function isWholeField({ kind }: AnyField): boolean {
  return kind.name === 'integer' || kind.name === 'bigint'
}

export function isNumberField(field: AnyField): boolean {
  return isWholeField(field) || field.kind.name === 'float' || field.kind.name === 'decimal'
}

function currencySigns(currency: string): string[] {
  return signsMemo(currency, () =>
    (['code', 'symbol', 'narrowSymbol'] as const).map((currencyDisplay) => {
      const parts = new Intl.NumberFormat('en', { style: 'currency', currency, currencyDisplay }).formatToParts(0)
      return plainCharacters(parts.find(({ type }) => type === 'currency')?.value ?? currency)
    }),
  )
}

/** The plain number that a text is with each decimal mark, if it is one. */
export function numberReadings(
  { settings }: AnyField,
  written: string,
): Partial<Record<DecimalMark, string | undefined>> {
  if (WHOLE.test(written)) return { '.': written, ',': written }
  if (written.length > LONGEST) return {}
  const signs = settings.currency ? currencySigns(settings.currency) : []
  const text = signs.reduce((rest, sign) => rest.replace(sign, ''), plainCharacters(written)).trim()
  const [, bracketed, before, after, positive] = SIGNED.exec(text) ?? []
  const [, digits = '', exponent = ''] =
    /^(.*?)(e[+-]?\d{1,3})?$/i.exec(bracketed ?? before ?? after ?? positive ?? '') ?? []
  const signed = (plain: string | undefined) => plain && `${positive ? '' : '-'}${plain}${exponent}`
  return { '.': signed(readWith(digits, '.', ',')), ',': signed(readWith(digits, ',', '.')) }
}

function lostDigits(): Refusal {
  return refuse('A spreadsheet has rounded this number. Format its column as text, and enter it again.')
}

function fromPlain(field: AnyField, plain: string): unknown {
  const { kind } = field
  if (kind.name === 'float') return kind.parse(plain)
  if (isShortened(plain)) return lostDigits()
  const digits = withoutExponent(plain)
  return kind.parse(isWholeField(field) ? digits.replace(/\.0+$/, '') : digits)
}

/** Whether it is like 1.23457E+11, which is what a spreadsheet makes of a number with twelve digits or more. */
export function isShortened(text: string): boolean {
  const [, fraction = '', exponent] = /^-?\d(?:[.,](\d+))?e\+?(\d\d)$/i.exec(text) ?? []
  return Number(exponent) > Math.max(10, fraction.length)
}

/** It moves the point in the text, since a float would lose digits. */
function withoutExponent(plain: string): string {
  const [, sign, whole = '', fraction = '', exponent] = /^(-?)(\d*)\.?(\d*)e(.+)$/i.exec(plain) ?? []
  if (exponent === undefined) return plain
  const point = whole.length + Number(exponent)
  const digits = '0'.repeat(Math.max(1 - point, 0)) + (whole + fraction).padEnd(point, '0')
  const at = Math.max(point, 1)
  return `${sign}${digits.slice(0, at)}.${digits.slice(at)}`.replace(/\.$/, '')
}

export function readNumberText(field: AnyField, text: string, mark: DecimalMark | undefined): unknown {
  const readings = numberReadings(field, text)
  const { '.': first, ',': second } = readings
  if (!mark && first && second && first !== second) {
    const problem = message('This could be {first} or {second}. Choose the decimal mark.', { first, second })
    return new Doubt(problem, { option: 'decimalMark' })
  }
  const plain = mark ? readings[mark] : (first ?? second)
  if (plain) return fromPlain(field, plain)
  if (isWholeField(field)) return refuse('Enter a whole number.')
  return refuse('Enter a number, like {example}.', { example: `1234${mark ?? '.'}5` })
}

/** A workbook's number as its spreadsheet shows it: 15 digits, which hides the noise of `0.1 + 0.2`. */
export function shownNumber({ text }: TypedCell): number | Refusal {
  return Math.abs(Number(text)) >= 1e15 ? lostDigits() : Number(Number(text).toPrecision(15))
}
