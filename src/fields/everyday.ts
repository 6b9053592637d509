import { type CodeOptions, CodeSpace } from '../core/codes.ts'
import { PurlinError } from '../core/errors.ts'
import { message } from '../core/message.ts'
import { canonicalZone } from '../core/time-zone.ts'
import { type Kind, Refusal, refuse } from './kind.ts'
import { choiceKind, choicesKind } from './kinds/choice.ts'
import { type DateRange, dateRangeKind } from './kinds/date-range.ts'
import { type FileFieldOptions, fileKind, type StoredFile } from './kinds/file.ts'
import { listKind, refuseUnlistable } from './kinds/list.ts'
import { decimalKind } from './kinds/number.ts'
import type { Range } from './kinds/ordered.ts'
import { textKind } from './kinds/text.ts'
import { type AnyField, Field, type FieldValue } from './value-field.ts'

export const WEEKDAYS = ['monday', 'tuesday', 'wednesday', 'thursday', 'friday', 'saturday', 'sunday'] as const

export type Weekday = (typeof WEEKDAYS)[number]

/** Marked as messages, so that lists, filters and imports have them in each language. */
const DAY_LABELS: Record<Weekday, string> = {
  monday: message('Monday').text,
  tuesday: message('Tuesday').text,
  wednesday: message('Wednesday').text,
  thursday: message('Thursday').text,
  friday: message('Friday').text,
  saturday: message('Saturday').text,
  sunday: message('Sunday').text,
}

export interface MoneyOptions extends Range<string> {
  /** An ISO 4217 code, such as `EUR`. */
  readonly currency: string
  /** Default: 18. */
  readonly precision?: number
  /** Default: the currency's own number of decimal places. */
  readonly scale?: number
}

function placesOf(currency: string): number {
  if (Intl.supportedValuesOf('currency').includes(currency)) {
    return new Intl.NumberFormat('en', { style: 'currency', currency }).resolvedOptions().maximumFractionDigits ?? 2
  }
  throw new PurlinError('invalid_field', `"${currency}" is not a currency.`, { fix: 'Give its code, like EUR.' })
}

/** A text with a fixed form. `spell` gives its one spelling, or nothing for a text that is not of that form. */
function spelt(max: number, spell: (text: string) => string | undefined, refusal: Refusal): Kind<string> {
  const text = textKind({ max })
  const parse = (given: string): string | Refusal => spell(given.trim()) ?? refusal
  return {
    ...text,
    parse,
    limit: (value) => text.limit(value) ?? (parse(value) instanceof Refusal ? refusal : undefined),
  }
}

function spellColor(text: string): string | undefined {
  const digits = /^#?([\da-f]{3}|[\da-f]{6})$/i.exec(text)?.[1]?.toLowerCase()
  return digits && `#${digits.length === 3 ? digits.replace(/./g, '$&$&') : digits}`
}

/** The fields that are made of the plain kinds, for things that people often enter. */
export const everydayFields = {
  /** An exact amount in one currency, held as a string such as `'12.50'`. */
  money({ currency, ...options }: MoneyOptions): Field<string, 'decimal', never> {
    return new Field(decimalKind({ precision: 18, scale: placesOf(currency), ...options }), {
      control: 'money',
      currency,
    })
  },
  /**
   * A text that no two rows share. A new row that is given none gets a random one of this form.
   *
   * @example field.code({ pattern: 'XXX9-XX99', readable: true })
   */
  code(options: CodeOptions): Field<string, 'unique' | 'default', never> {
    const code = new CodeSpace(options)
    return new Field(textKind({ max: code.longest }), { unique: true, code, default: () => code.draw() })
  },
  /** A colour, such as `'#1a6b54'`. */
  color(): Field<string, never, never> {
    const kind = spelt(7, spellColor, refuse('Enter a colour, like #1a6b54.'))
    const limit = (value: string): Refusal | undefined => kind.limit(spellColor(value) === value ? value : '')
    return new Field({ ...kind, limit }, { control: 'color' })
  },
  /** The name of a time zone, such as `'Europe/Berlin'`. */
  timeZone: (): Field<string, never, never> =>
    new Field(spelt(64, canonicalZone, refuse('Choose a time zone.', undefined, 'choice')), { control: 'timeZone' }),
  /** A day of the week, from `'monday'` to `'sunday'`. */
  weekday: (): Field<Weekday, never, never> => new Field(choiceKind(DAY_LABELS), { control: 'weekday' }),
  /** Any number of days of the week. */
  weekdays: (): Field<Weekday[], 'choices', never> => new Field(choicesKind(DAY_LABELS), { control: 'weekday' }),
  /** A first and a last day: `{ from, to }`. It is stored as JSON, so use two dates where queries need them. */
  dateRange: (range: Range<string> = {}): Field<DateRange, 'json', never> => new Field(dateRangeKind(range)),
  /** Several different values of one kind, such as those of a multi-select whose options come from a function. */
  list<Item extends AnyField>(
    item: Item,
    count: Range<number> = {},
  ): Field<NonNullable<FieldValue<Item>>[], 'json', never> {
    refuseUnlistable(item.kind)
    return new Field(listKind(item.kind as Kind<NonNullable<FieldValue<Item>>>, count))
  },
  /**
   * An uploaded file or, with `count`, a list of them.
   *
   * @example field.file({ max: 5_000_000, types: ['image/*'], thumbnails: { small: { width: 96, height: 96 } } })
   */
  file<const Options extends FileFieldOptions = Record<never, never>>(
    options?: Options,
  ): Field<Options extends { count: number } ? StoredFile[] : StoredFile, 'json', never> {
    return new Field(fileKind(options ?? {}) as Kind<never>)
  },
}
