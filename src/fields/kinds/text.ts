import { PurlinError } from '../../core/errors.ts'
import { pluralMessage } from '../../core/message.ts'
import { refuseUnknownOptions } from '../../core/options.ts'
import { type Kind, type KindName, Refusal, refuse } from '../kind.ts'

export interface TextOptions {
  /** The fewest characters. With `0`, the empty text is a value like any other. */
  readonly min?: number
  /** The most characters, counted in code points. */
  readonly max?: number
  /** A pattern that the text must match. */
  readonly pattern?: RegExp
  /** Sort without regard to letter case. Equality still counts case. */
  readonly order?: 'caseless'
}

const UNSTORABLE = /[\0\p{Surrogate}]/u
const EMAIL = /^[^\s@<>(),;:"\\[\]\p{C}]+@[\p{L}\p{M}\p{N}-]+(?:\.[\p{L}\p{M}\p{N}-]+)+$/u
const UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i

/** PostgreSQL cannot store NUL, and no database can store half of a surrogate pair. */
export function isStorableText(text: string): boolean {
  return !UNSTORABLE.test(text)
}

export function acceptText(value: unknown): string | Refusal {
  if (typeof value !== 'string') return refuse('Enter text.')
  return isStorableText(value) ? value : refuse('This text contains a character that cannot be stored.')
}

function countCodePoints(text: string): number {
  let count = 0
  for (const _ of text) count++
  return count
}

export function tooLong(max: number): Refusal {
  return new Refusal(pluralMessage('Enter at most {n} character.', 'Enter at most {n} characters.', max), 'max')
}

function textual(name: KindName, defaultMax: number, options: TextOptions): Kind<string> {
  refuseUnknownOptions(`field.${name}()`, options, ['min', 'max', 'pattern', 'order'])
  const { min, max = defaultMax, pattern } = options
  if (!Number.isSafeInteger(max) || max < 1 || max < (min ?? 0)) {
    throw new PurlinError('invalid_field', `field.${name}() cannot have max: ${max}.`, {
      fix: 'Give a whole number of at least 1, and no smaller than min.',
    })
  }
  return {
    name,
    column: name === 'longText' ? { type: 'text' } : { type: 'text', max },
    limits: { min, max, pattern },
    accept: acceptText,
    limit(text) {
      if (text.length > max && countCodePoints(text) > max) {
        return tooLong(max)
      }
      if (min && countCodePoints(text) < min) {
        return new Refusal(pluralMessage('Enter at least {n} character.', 'Enter at least {n} characters.', min), 'min')
      }
      // Unlike test, search keeps no state between calls when the pattern is global.
      if (pattern && text.search(pattern) < 0)
        return refuse('This does not have the expected form.', undefined, 'pattern')
      return undefined
    },
    parse: (text) => acceptText(text.trim()),
    format: (text) => text,
  }
}

export function textKind(options: TextOptions): Kind<string> {
  return textual('text', 255, options)
}

export function longTextKind(options: TextOptions): Kind<string> {
  return {
    ...textual('longText', 1_000_000, options),
    // Browsers send CRLF for each line break. Leading spaces may be meant, as in pasted code.
    parse: (text) => acceptText(text.replace(/\r\n?/g, '\n').trimEnd()),
  }
}

export function emailKind(options: TextOptions): Kind<string> {
  const text = textual('email', 254, options)
  return {
    ...text,
    limit: (address) =>
      text.limit(address) ??
      (EMAIL.test(address) ? undefined : refuse('Enter an email address, like ann@example.com.')),
  }
}

export function urlKind(options: TextOptions): Kind<string> {
  const text = textual('url', 2000, options)
  const isWebAddress = (url: string): boolean => /^https?:\/\/[^\s\p{Cc}]+$/iu.test(url) && URL.canParse(url)
  return {
    ...text,
    limit: (url) =>
      text.limit(url) ?? (isWebAddress(url) ? undefined : refuse('Enter a web address, like https://example.com.')),
  }
}

export function uuidKind(): Kind<string> {
  const accept = (value: unknown): string | Refusal =>
    typeof value === 'string' && UUID.test(value) ? value.toLowerCase() : refuse('Enter a UUID.')
  return {
    name: 'uuid',
    column: { type: 'uuid' },
    limits: {},
    accept,
    limit: () => undefined,
    parse: (text) => accept(text.trim()),
    format: (uuid) => uuid,
  }
}
