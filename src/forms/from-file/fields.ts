import type { PurlinError } from '../../core/errors.ts'
import { inEnglish, message } from '../../core/message.ts'
import { nearestName } from '../../core/suggest.ts'
import { at } from '../../core/text-file.ts'
import { readText } from '../../fields/check.ts'
import type { Cleaner } from '../../fields/clean.ts'
import { field } from '../../fields/field.ts'
import { Refusal } from '../../fields/kind.ts'
import type { AnyField, Field } from '../../fields/value-field.ts'
import { invalidForm } from '../entry.ts'
import type { Part } from './outline.ts'

const REQUIRED = message('This field is required.')

interface FieldType {
  /** The settings that it takes, beyond those of every field. */
  readonly takes: readonly string[]
  make(part: Part): AnyField
}

function valueIn(text: string, of: AnyField): unknown {
  const value = readText(of, of.kind.name === 'choices' ? text.split(',').map((one) => one.trim()) : text)
  if (value instanceof Refusal) throw invalidForm(`"${text}" does not suit this field.`, inEnglish(value.message))
  return value
}

function pattern(source: string): RegExp {
  try {
    return new RegExp(`^(?:${new RegExp(source, 'u').source})$`, 'u')
  } catch (error) {
    throw invalidForm(`${(error as Error).message}.`)
  }
}

/** The labels by value: from `options = a, b`, and from each `options.a = Label`. */
export function optionsIn(part: Part): Map<string, string> {
  const plain = (part.list('options') ?? []).map((value) => [value, value] as const)
  return new Map([...plain, ...part.under('options').map(({ key, value }) => [key, value || key] as const)])
}

function neededOptions(part: Part): Map<string, string> {
  const options = optionsIn(part)
  if (options.size > 0) return options
  throw invalidForm(`"${part.name}" has nothing to choose from.`, 'Add a line like: options = small, large')
}

function textual(make: (options: object) => AnyField): FieldType {
  return {
    takes: ['min', 'max', 'pattern'],
    make: (part) => make({ min: part.count('min'), max: part.count('max'), pattern: part.get('pattern', pattern) }),
  }
}

/** Its bounds are values of the field itself, or of `bound`. */
function ranged(
  make: (options: never) => AnyField,
  own: (part: Part) => object = () => ({}),
  takes: string[] = [],
  bound = make,
): FieldType {
  return {
    takes: ['min', 'max', ...takes],
    make(part) {
      const [min, max] = ['min', 'max'].map((side) =>
        part.get(side, (text) => valueIn(text, bound(own(part) as never))),
      )
      return make({ ...own(part), min, max } as never)
    },
  }
}

function plain(make: () => AnyField, ...takes: string[]): FieldType {
  return { takes, make }
}

function bytes(text: string): number {
  const [, amount, unit = ''] = /^(\d{1,12}) ?([kmg]?)b?$/i.exec(text) ?? []
  if (amount) return Number(amount) * 1000 ** ['', 'k', 'm', 'g'].indexOf(unit.toLowerCase())
  throw invalidForm(`"${text}" is not a size.`, 'Write it like 500 kB or 5 MB.')
}

const TYPES: Readonly<Record<string, FieldType>> = {
  text: textual(field.text),
  longText: textual(field.longText),
  password: textual((options) => field.text(options).secret()),
  email: textual(field.email),
  url: textual(field.url),
  integer: ranged(field.integer),
  decimal: ranged(
    field.decimal,
    (part) => ({ precision: part.count('precision') ?? 18, scale: part.count('scale') ?? 2 }),
    ['precision', 'scale'],
  ),
  money: ranged(field.money, (part) => ({ currency: part.get('currency')?.toUpperCase() ?? '' }), ['currency']),
  float: ranged(field.float),
  boolean: plain(field.boolean),
  choice: { takes: [], make: (part) => field.choice(neededOptions(part)) },
  choices: { takes: ['min', 'max'], make: (part) => field.choices(neededOptions(part)) },
  date: ranged(field.date),
  time: ranged(field.time),
  instant: ranged(field.instant),
  dateRange: ranged(field.dateRange, undefined, [], field.date),
  weekday: plain(field.weekday),
  weekdays: plain(field.weekdays, 'min', 'max'),
  timeZone: plain(field.timeZone),
  color: plain(field.color),
  file: {
    takes: ['max', 'types', 'count'],
    make: (part) => field.file({ max: part.get('max', bytes), types: part.list('types'), count: part.count('count') }),
  },
}

/** What to write for the names that people know from HTML. */
const INSTEAD = new Map(
  Object.entries({
    textarea: 'longText',
    number: 'integer or decimal',
    checkbox: 'boolean, or choices for several boxes',
    select: 'choice',
    radio: 'choice, with control = radios',
    range: 'integer, with control = range',
    hidden: 'text, with control = hidden',
    tel: 'text, with attributes.type = tel',
    datetime: 'instant',
    'datetime-local': 'instant',
  }),
)

function unknownType(written: string): PurlinError {
  const names = Object.keys(TYPES)
  const instead = INSTEAD.get(written.toLowerCase())
  const near = nearestName(written, names)
  const fix = instead ? `Write ${instead}.` : near ? `Did you mean "${near}"?` : `Choose from: ${names.join(', ')}.`
  return invalidForm(`There is no type "${written}".`, fix)
}

/** A field that a file declares by itself. `shared` are the settings that any field may have. */
export function fieldOf(part: Part, shared: readonly string[]): AnyField {
  const type = part.get('type', (written) => {
    const name = Object.keys(TYPES).find((known) => known.toLowerCase() === written.toLowerCase())
    if (!name) throw unknownType(written)
    return TYPES[name]
  })
  const { takes, make } = type ?? (TYPES.text as FieldType)
  part.allow([...shared, ...takes, 'type', 'required', 'default', 'clean'])

  const made = at(part.place, () => make(part)) as Field
  const isRequired = part.flag('required')
  // A box that is required has to be ticked, and one that is not is simply false.
  const mustTick = (ticked: unknown) => (ticked ? undefined : (part.get('messages.required') ?? REQUIRED))
  const needed =
    made.kind.name === 'boolean' ? (isRequired ? made.validate(mustTick) : made) : isRequired ? made : made.optional()
  const cleaned = part.get('clean', () => needed.clean(...(part.list('clean') as Cleaner[]))) ?? needed
  return part.get('default', (text) => cleaned.default(valueIn(text, cleaned))) ?? cleaned
}
