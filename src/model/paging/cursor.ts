import { createHash } from 'node:crypto'
import type { PurlinError } from '../../core/errors.ts'
import { isStorableText } from '../../fields/kinds/text.ts'
import { invalidQuery } from '../query/condition.ts'

/** A place between two rows: the sort values of one of them, and the way to go from there. */
export interface Cursor {
  readonly values: readonly unknown[]
  readonly backwards: boolean
}

export function badCursor(): PurlinError {
  return invalidQuery(
    'This cursor is damaged, or belongs to a list in another order.',
    'Start again from the first page.',
  )
}

function fingerprint(order: string): string {
  return createHash('sha256').update(order).digest('base64url').slice(0, 6)
}

function pack(value: unknown): unknown {
  if (typeof value === 'bigint') return ['bigint', String(value)]
  if (value instanceof Date) return ['instant', value.getTime()]
  return value instanceof Uint8Array ? ['bytes', Buffer.from(value).toString('base64')] : value
}

function unpack(packed: unknown): unknown {
  if (packed === null || typeof packed === 'boolean' || Number.isFinite(packed)) return packed
  if (typeof packed === 'string' && isStorableText(packed)) return packed
  const [sort, value] = packed as [string, string]
  if (sort === 'bigint' && value.length < 100) return BigInt(value)
  if (sort === 'bytes' && typeof value === 'string') return new Uint8Array(Buffer.from(value, 'base64'))
  if (sort === 'instant') return new Date(new Date(value).toISOString())
  throw badCursor()
}

/** It needs no signature: it holds only values that its reader could also put into a filter. */
export function writeCursor({ values, backwards }: Cursor, order: string): string {
  return Buffer.from(JSON.stringify([fingerprint(order), Number(backwards), ...values.map(pack)])).toString('base64url')
}

export function readCursor(text: string, order: string): Cursor {
  try {
    const [mark, backwards, ...values]: unknown[] = JSON.parse(Buffer.from(text, 'base64url').toString())
    if (mark === fingerprint(order)) return { values: values.map(unpack), backwards: backwards === 1 }
  } catch {
    // Whatever is wrong with it, the answer is the same.
  }
  throw badCursor()
}
