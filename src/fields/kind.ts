import { type Message, type MessageValues, message } from '../core/message.ts'
import type { ColumnType } from '../sql/column-type.ts'

/** The rule that a value broke. `invalid` is for one that is not of the field's kind at all. */
export type Rule = 'required' | 'invalid' | 'min' | 'max' | 'pattern' | 'choice' | 'unique' | 'type' | 'count'

/** Why a value was not taken. It is returned rather than thrown, because bad input is ordinary. */
export class Refusal {
  readonly message: Message
  readonly rule: Rule | undefined

  constructor(reason: Message, rule?: Rule) {
    this.message = reason
    this.rule = rule
  }
}

export function refuse(text: string, values?: MessageValues, rule?: Rule): Refusal {
  return new Refusal(message(text, values), rule)
}

export type KindName =
  | 'text'
  | 'longText'
  | 'email'
  | 'url'
  | 'uuid'
  | 'choice'
  | 'choices'
  | 'integer'
  | 'float'
  | 'bigint'
  | 'decimal'
  | 'date'
  | 'time'
  | 'instant'
  | 'boolean'
  | 'json'
  | 'translated'
  | 'bytes'
  | 'list'
  | 'dateRange'
  | 'file'

export interface Choice {
  readonly value: string
  readonly label: string
}

/** What a field was declared to allow, for those who mirror it: a browser's validation, an API description. */
export interface Limits {
  /** A length for text and bytes, a value otherwise. */
  readonly min?: number | bigint | string | Date | undefined
  readonly max?: number | bigint | string | Date | undefined
  readonly pattern?: RegExp | undefined
  readonly choices?: readonly Choice[]
  /** Whether the texts of a translated field may have several lines. */
  readonly long?: boolean
  /** The kind of each text of a translated field. */
  readonly each?: Kind<string>
}

/** All that Purlin knows about one kind of value. */
export interface Kind<Value = unknown> {
  readonly name: KindName
  readonly column: ColumnType
  readonly limits: Limits
  /** Checks the type of a value from a program or from JSON, and gives its one spelling. Filters stop here. */
  accept(value: unknown): Value | Refusal
  /** Checks an accepted value against the declared limits, before it is stored. */
  limit(value: Value): Refusal | undefined
  /** Reads the locale-free text that a URL or a form control carries. */
  parse(text: string): Value | Refusal
  /** Writes the text that `parse` reads. */
  format(value: Value): string
}
