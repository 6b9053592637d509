import { canonicalZone } from '../../../core/time-zone.ts'
import { CENTURIES, DATE_ORDERS, DECIMAL_MARKS, type ImportOptions, MODES } from '../../../importer/options.ts'
import { loosely } from '../../../importer/reader.ts'
import type { ImportColumn } from '../../../importer/report.ts'
import type { Resource } from '../resource.ts'
import { fixedOptions } from './source.ts'

export const COLUMN = 'column.'
export const LEFT_OUT = '-'
export const SEPARATORS: Readonly<Record<string, string>> = { comma: ',', semicolon: ';', tab: '\t', bar: '|' }

// biome-ignore format: a list of words
const SETTINGS = [
  'mode', 'by', 'sheet', 'encoding', 'separator', 'headerRow', 'decimalMark', 'dateOrder', 'century', 'timeZone',
  'keepSpaces',
] satisfies (keyof ImportOptions)[]

/** What the visitor has chosen, from a form or an address. The rest is detected. */
export type Choices = Readonly<Record<string, string>>

export function choicesIn(sent: URLSearchParams): Choices {
  const isChoice = (name: string): boolean => name.startsWith(COLUMN) || SETTINGS.some((one) => one === name)
  return Object.fromEntries([...sent].filter(([name, value]) => value !== '' && isChoice(name)))
}

/** By its header where that is its own, so that a choice still holds for a corrected file with other columns. */
export function columnKeys(columns: readonly ImportColumn[]): string[] {
  const plain = columns.map(({ header }) => loosely(header))
  return columns.map(({ header, letter }, at) => {
    const name = plain[at] as string
    const isOwn = name !== '' && plain.indexOf(name) === plain.lastIndexOf(name) && !/^#|\p{Cc}/u.test(header)
    return COLUMN + (isOwn ? header : `#${letter}`)
  })
}

/** The fields to match rows by unless the visitor names others. */
export function usualMatch({ options }: Resource): string | undefined {
  return options.import ? options.import.by?.join(',') : undefined
}

export function optionsFrom(resource: Resource, choices: Choices): ImportOptions {
  const among = <T>(allowed: readonly T[], name: string): T | undefined =>
    allowed.find((one) => String(one) === choices[name])
  const { by = usualMatch(resource), sheet, encoding, separator, headerRow = '', timeZone } = choices
  const mode = among(MODES, 'mode')
  const columns = Object.entries(choices)
    .filter(([name]) => name.startsWith(COLUMN))
    .map(([name, target]) => [name.slice(COLUMN.length), target === LEFT_OUT ? null : target])
  return {
    mode,
    by: mode === 'insert' ? undefined : by?.split(','),
    columns: Object.fromEntries(columns),
    sheet,
    encoding,
    separator: Object.entries(SEPARATORS).find(([name]) => name === separator)?.[1],
    headerRow: /^[1-9]\d{0,6}$/.test(headerRow) ? Number(headerRow) : undefined,
    decimalMark: among(DECIMAL_MARKS, 'decimalMark'),
    dateOrder: among(DATE_ORDERS, 'dateOrder'),
    century: among(CENTURIES, 'century'),
    timeZone: timeZone && canonicalZone(timeZone),
    keepSpaces: choices.keepSpaces === 'true',
    ...fixedOptions(resource),
  }
}
