/** What fills the `{name}` gaps of a message. */
export type MessageValues = Readonly<Record<string, string | number | bigint>>

export interface MessageOptions {
  /** Tells apart two meanings of one English text, such as the month May and the verb. */
  readonly context?: string | undefined
}

/** Text for a person, kept apart from its values until the reader's language is known. */
export interface Message extends MessageOptions {
  readonly text: string
  /** The wording for when the value `n` is not 1. */
  readonly plural?: string
  readonly values?: MessageValues
}

/** Marks English text for translation at the time it is shown. */
export function message(text: string, values?: MessageValues, options?: MessageOptions): Message {
  return values ? { text, values, ...options } : { text, ...options }
}

/** Like `message`, for text whose wording depends on the number `n`. */
export function pluralMessage(
  text: string,
  plural: string,
  n: number,
  values?: MessageValues,
  options?: MessageOptions,
): Message {
  return { text, plural, values: { ...values, n }, ...options }
}

export function fillGaps(text: string, values: MessageValues | undefined): string {
  if (!values) return text
  return text.replace(/\{(\w+)\}/g, (gap, name: string) => (Object.hasOwn(values, name) ? String(values[name]) : gap))
}

export function inEnglish({ text, plural, values }: Message): string {
  return fillGaps(plural !== undefined && values?.n !== 1 ? plural : text, values)
}
