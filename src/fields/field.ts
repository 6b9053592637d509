import { refuseUnknownOptions } from '../core/options.ts'
import { everydayFields } from './everyday.ts'
import { booleanKind } from './kinds/boolean.ts'
import { bytesKind } from './kinds/bytes.ts'
import { type ChoiceList, choiceKind, choicesKind } from './kinds/choice.ts'
import { type Json, jsonKind } from './kinds/json.ts'
import { bigintKind, type DecimalOptions, decimalKind, floatKind, integerKind } from './kinds/number.ts'
import type { Range } from './kinds/ordered.ts'
import { emailKind, longTextKind, type TextOptions, textKind, urlKind, uuidKind } from './kinds/text.ts'
import { dateKind, instantKind, timeKind } from './kinds/time.ts'
import { type Translated, type TranslatedOptions, translatedKind } from './kinds/translated.ts'
import {
  type InverseOptions,
  type ManyToManyOptions,
  type Referable,
  type RefOptions,
  RelationField,
} from './relation.ts'
import { Field, type FieldSettings } from './value-field.ts'

type Plain<Value> = Field<Value, never, never>

function sorting({ order }: TextOptions): FieldSettings {
  return { caseless: order === 'caseless' }
}

/**
 * The kinds of value. The same field describes a column, a form control and a URL parameter.
 *
 * @example field.text({ max: 200 }).optional()
 */
export const field = {
  /** One line of text, of at most 255 characters unless `max` says otherwise. */
  text: (options: TextOptions = {}): Plain<string> => new Field(textKind(options), sorting(options)),
  /** Any number of lines, of at most a million characters unless `max` says otherwise. */
  longText: (options: TextOptions = {}): Plain<string> => new Field(longTextKind(options), sorting(options)),
  /** A text in several languages: `{ en: 'Lamp', de: 'Lampe' }`. `ctx.t.pick` gives the best one for the visitor. */
  translated: (options: TranslatedOptions = {}): Field<Translated, 'json' | 'translated', never> =>
    new Field(translatedKind(options)),
  /** An email address. */
  email: (options: TextOptions = {}): Plain<string> => new Field(emailKind(options), sorting(options)),
  /** An `http` or `https` address. */
  url: (options: TextOptions = {}): Plain<string> => new Field(urlKind(options), sorting(options)),
  /** A UUID, in lower case. */
  uuid: (): Plain<string> => new Field(uuidKind()),
  /** One of a fixed list of texts. Give `{ value: 'Label' }` to choose the labels. */
  choice: <const Value extends string>(list: ChoiceList<Value>): Plain<Value> => new Field(choiceKind(list)),
  /** Any number from a fixed list of texts, read back in the declared order. */
  choices: <const Value extends string>(list: ChoiceList<Value>): Field<Value[], 'choices', never> =>
    new Field(choicesKind(list)),
  /** A whole number that JavaScript holds exactly: up to 2^53 - 1 either way. */
  integer: (range: Range<number> = {}): Plain<number> => new Field(integerKind(range)),
  /** A double-precision number. For money, use `decimal`. */
  float: (range: Range<number> = {}): Plain<number> => new Field(floatKind(range)),
  /** A signed 64-bit whole number. */
  bigint: (range: Range<bigint> = {}): Plain<bigint> => new Field(bigintKind(range)),
  /** An exact number, held as a string such as `'12.50'`. */
  decimal: (options: DecimalOptions): Field<string, 'decimal', never> => new Field(decimalKind(options)),
  /** A day with no time and no zone, such as `'2027-01-31'`. */
  date: (range: Range<string> = {}): Field<string, 'date', never> => new Field(dateKind(range)),
  /** A time of day, such as `'09:30:00'`. */
  time: (range: Range<string> = {}): Field<string, 'time', never> => new Field(timeKind(range)),
  /** A moment, to the millisecond, stored in UTC. */
  instant: (range: Range<Date> = {}): Plain<Date> => new Field(instantKind(range)),
  /** True or false. */
  boolean: (): Plain<boolean> => new Field(booleanKind()),
  /** A JSON value of the type you state. To have its shape checked, add `.validate(schema)`. */
  json: <Value = Json>(options: { readonly max?: number } = {}): Field<Value, 'json', never> =>
    new Field(jsonKind<Value>(options)),
  /** Binary data, of at most a million bytes unless `max` says otherwise. */
  bytes: (options: { readonly max?: number } = {}): Plain<Uint8Array> => new Field(bytesKind(options)),
  ...everydayFields,

  /** Points at one row of another model. `author: field.ref(User)` gives rows an `authorId`. */
  ref: <Target extends Referable, const Options extends RefOptions = Record<never, never>>(
    target: Target,
    options?: Options,
  ): Field<unknown, Options extends { by: readonly string[] } ? 'ref' | 'borrowed' : 'ref', Target> => {
    refuseUnknownOptions('field.ref()', options ?? {}, ['onDelete', 'by'])
    return new Field(() => target.keyKind(), { reference: { ...options, target } })
  },
  /** The one row of another model whose unique `ref` points here. */
  one: <Target extends Referable>(target: Target, options: InverseOptions = {}): RelationField<'one', Target, never> =>
    new RelationField<'one', Target, never>('one', target, options),
  /** The rows of another model whose `ref` points here. */
  many: <Target extends Referable>(
    target: Target,
    options: InverseOptions = {},
  ): RelationField<'many', Target, never> => new RelationField<'many', Target, never>('many', target, options),
  /** Rows of another model, joined to this one by a link table. */
  manyToMany: <Target extends Referable, Through extends Referable = never>(
    target: Target,
    options: ManyToManyOptions<Through> = {},
  ): RelationField<'manyToMany', Target, NoInfer<Through>> => new RelationField('manyToMany', target, options),
}
