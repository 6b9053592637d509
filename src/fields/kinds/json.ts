import { isPlainObject } from '../../core/objects.ts'
import { refuseUnknownOptions } from '../../core/options.ts'
import { type Kind, type Refusal, refuse } from '../kind.ts'
import { isStorableText } from './text.ts'

/** Any value that JSON can hold. */
export type Json = string | number | boolean | null | readonly Json[] | { readonly [key: string]: Json | undefined }

// MariaDB's JSON functions stop at 32 levels.
const MAX_DEPTH = 30

/** Whether JSON gives the value back unchanged, which it would not for a date, a map or NaN. */
function survivesJson(value: unknown, depth: number): boolean {
  if (typeof value === 'string') return isStorableText(value)
  if (value === null || typeof value === 'boolean' || Number.isFinite(value)) return true
  if (depth >= MAX_DEPTH) return false
  if (Array.isArray(value)) return Array.from(value).every((item) => survivesJson(item, depth + 1))
  if (!isPlainObject(value)) return false
  return Object.entries(value).every(
    ([key, item]) => isStorableText(key) && (item === undefined || survivesJson(item, depth + 1)),
  )
}

export function jsonKind<Value>(options: { readonly max?: number }): Kind<Value> {
  refuseUnknownOptions('field.json()', options, ['max'])
  const { max = 1_000_000 } = options
  const accept = (value: unknown): Value | Refusal =>
    survivesJson(value, 0)
      ? (value as Value)
      : refuse('Enter plain JSON, nested at most {depth} levels deep.', { depth: MAX_DEPTH })
  return {
    name: 'json',
    column: { type: 'json' },
    limits: { max },
    accept,
    limit: (value) =>
      JSON.stringify(value).length > max ? refuse('This JSON is longer than {max} characters.', { max }) : undefined,
    parse(text) {
      try {
        return accept(JSON.parse(text))
      } catch {
        return refuse('Enter valid JSON.')
      }
    },
    format: (value) => JSON.stringify(value),
  }
}
