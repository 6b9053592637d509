import { type Message, type MessageValues, message } from '../core/message.ts'
import type { ColumnType } from '../sql/column-type.ts'

/** Why a value was not taken. It is returned rather than thrown, because bad input is ordinary. */
export class Refusal {
  readonly message: Message

  constructor(reason: Message) {
    this.message = reason
  }
}

export function refuse(text: string, values?: MessageValues): Refusal {
  return new Refusal(message(text, values))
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
  | 'bytes'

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
