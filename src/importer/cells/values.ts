import { keepsEmptyText } from '../../fields/check.ts'
import { cleanText } from '../../fields/clean.ts'
import { type Kind, Refusal, refuse } from '../../fields/kind.ts'
import { isList } from '../../fields/kinds/list.ts'
import { type AnyField, Field } from '../../fields/value-field.ts'
import { readTime } from '../../i18n/read-date.ts'
import { type Cell, isEmpty, type TypedCell, textOf } from '../../tabular/sheet.ts'
import type { DecimalMark } from '../options.ts'
import { finder, loosely, type Reader } from '../reader.ts'
import { DateReader, type DateSpelling } from './dates.ts'
import { isNumberField, readNumberText, shownNumber } from './numbers.ts'

/** How one column writes its values. */
export interface Spelling extends DateSpelling {
  readonly mark: DecimalMark | undefined
  readonly keepSpaces: boolean
}

/** Gives a value of the field's kind, null for none, or a refusal. The field's limits are left to the write. */
export type CellReader = (cell: Cell) => unknown

const BOOLEANS = [
  {
    value: true,
    label: 'Yes',
    words: ['true', '1', 'yes', 'y', 'on', 't', 'x', 'wahr', 'ja', 'vrai', 'oui', '✓', '✔'],
  },
  { value: false, label: 'No', words: ['false', '0', 'no', 'n', 'off', 'f', 'falsch', 'nein', 'faux', 'non'] },
]

const lowerCase = (text: string): string => text.normalize('NFC').toLowerCase()

function jsonIn(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch {
    return undefined
  }
}

/** The items of a JSON array, or else the texts between line breaks, semicolons or commas, whichever it has. */
export function itemsOf(text: string): string[] {
  const listed = text.trimStart().startsWith('[') ? jsonIn(text) : undefined
  if (Array.isArray(listed)) return listed.map((item) => (typeof item === 'string' ? item : JSON.stringify(item)))
  const mark = ['\n', ';'].find((one) => text.trim().includes(one)) ?? ','
  return text.split(mark).flatMap((item) => item.trim() || [])
}

/** What a cell of a workbook says when it is meant as a text. */
export function shownText(cell: Cell): string | Refusal {
  if (typeof cell === 'string' || cell.is !== 'number')
    return typeof cell === 'string' ? cell : cell.text.replace(/(?<=\d)T/, ' ')
  const number = shownNumber(cell)
  if (number instanceof Refusal) return number
  return Number.isInteger(number) && number >= 0 ? String(number).padStart(cell.digits ?? 0, '0') : String(number)
}

function choiceReader({ limits: { choices = [] } }: Kind, { languages }: Reader): (text: string) => unknown {
  const labels = (label: string): string[] => [label, ...languages.map(({ t }) => t(label))]
  const find = finder(choices, [
    [String, ({ value }) => [value]],
    [String, ({ label }) => [languages[0].t(label)]],
    [(text) => lowerCase(text).trim(), ({ value, label }) => [value, ...labels(label)]],
    // Signs are kept, or "A-" would find "A+".
    [
      (text) => text.replace(/[\p{L}\p{M}]+(?:[\s_-]+[\p{L}\p{M}]+)*/gu, loosely).trim(),
      ({ value, label }) => [value, ...labels(label)],
    ],
  ])
  const names = choices.slice(0, 12).map(({ label }) => languages[0].t(label))
  const refusal = refuse('Enter one of: {names}.', {
    names: [...names, ...(choices.length > 12 ? ['…'] : [])].join(', '),
  })
  return (text) => (text.length < 1000 ? find(text)?.value : undefined) ?? refusal
}

function listReader(kind: Kind, readItem: (text: string) => unknown): (text: string) => unknown {
  return (text) => {
    const items = itemsOf(text).map(readItem)
    return items.find((item) => item instanceof Refusal) ?? kind.accept(items)
  }
}

function textReader(field: AnyField, reader: Reader, spelling: Spelling): (text: string) => unknown {
  const { kind } = field
  if (isNumberField(field)) return (text) => readNumberText(field, text.trim(), spelling.mark)
  if (isList(kind)) {
    const isExact = (text: string): boolean => kind.item.column.type === 'text' && text.startsWith('["')
    const readItems = listReader(kind, textReader(new Field(kind.item), reader, { ...spelling, mark: '.' }))
    return (text) => (isExact(text) && Array.isArray(jsonIn(text)) ? kind.accept(jsonIn(text)) : readItems(text))
  }
  switch (kind.name) {
    case 'choice':
      return choiceReader(kind, reader)
    case 'choices':
      return listReader(kind, choiceReader(kind, reader))
    case 'boolean': {
      const find = finder(BOOLEANS, [
        [lowerCase, ({ label }) => reader.languages.map(({ t }) => t(label))],
        [lowerCase, ({ words }) => words],
      ])
      return (text) => find(text.trim())?.value ?? refuse('Enter yes or no.')
    }
    case 'time':
      return (text) => readTime(text) ?? refuse('Enter a time, like 09:30.')
    case 'date':
    case 'instant': {
      const [dates, method] = [new DateReader(reader, spelling), kind.name]
      return (text) => {
        const value = dates[method](text)
        return value instanceof Refusal ? value : kind.accept(value)
      }
    }
    default:
      if (kind.column.type !== 'text') return (text) => kind.parse(text.trim())
      return (text) => (spelling.keepSpaces ? kind.accept(text) : kind.parse(text))
  }
}

export function errorIn({ text }: TypedCell): Refusal {
  return text === '='
    ? refuse('This formula has no result. Open the workbook, and save it again.')
    : refuse('The formula in this cell has failed.')
}

/** What an empty cell means. */
export function emptyValue(field: AnyField): unknown {
  const { kind, settings } = field
  if (settings.optional) return null
  if (kind.name === 'choices' || isList(kind)) return []
  return kind.name !== 'json' && keepsEmptyText(field) ? '' : null
}

export function cellReader(field: AnyField, reader: Reader, spelling: Spelling): CellReader {
  const { kind } = field
  const readText = textReader(field, reader, spelling)
  const keepsBlanks = spelling.keepSpaces && kind.column.type === 'text'
  return (cell) => {
    if (keepsBlanks ? cell === '' : isEmpty(cell)) return emptyValue(field)
    if (typeof cell === 'object' && cell.is === 'error') return errorIn(cell)
    if (typeof cell === 'object' && cell.is === 'number' && isNumberField(field)) {
      const number = kind.name === 'float' ? Number(cell.text) : shownNumber(cell)
      return number instanceof Refusal ? number : kind.accept(number)
    }
    const isNoTime = typeof cell === 'object' && kind.name === 'time' && cell.is === 'number'
    const text = isNoTime ? refuse('Enter a time, like 09:30.') : shownText(cell)
    if (text instanceof Refusal) return text
    return readText(keepsBlanks ? text : spelling.keepSpaces ? text.trim() : cleanText(field, text))
  }
}

/** Gives the texts that a cell has for a translated field: in one language, or as JSON in all. */
export function translationReader(
  field: AnyField,
  language: string | undefined,
  reader: Reader,
  spelling: Spelling,
): CellReader {
  const { kind, settings } = field
  const readOne = cellReader(new Field(kind.limits.each as Kind, { ...settings, optional: true }), reader, spelling)
  return (cell) => {
    const all = !language && /^\s*\{\s*["}]/.test(textOf(cell)) ? jsonIn(textOf(cell)) : undefined
    if (all) return kind.accept(all)
    const text = readOne(cell)
    if (text instanceof Refusal || (text === null && !language)) return text
    return new OneLanguage(language ?? reader.languages[0].locale, text as string | null)
  }
}

/** One text of a translated field. The others stay as they are. */
export class OneLanguage {
  readonly tag: string
  readonly text: string | null

  constructor(tag: string, text: string | null) {
    this.tag = tag
    this.text = text
  }
}
