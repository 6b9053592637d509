import { PurlinError } from '../core/errors.ts'
import { isPlainObject } from '../core/objects.ts'

const COPIED_WHOLE: readonly unknown[] = [Date.prototype, RegExp.prototype, ArrayBuffer.prototype]

function classOf(value: object): string {
  return value.constructor?.name || 'a class'
}

/** A copy of an instance lacks its methods and private fields, though its type would still promise them. */
export function checkCacheable<T>(value: T): T {
  // A set visits what is added to it on the way, and each thing once.
  const reached = new Set<unknown>([value])
  for (const one of reached) {
    if (typeof one !== 'object' || one === null || ArrayBuffer.isView(one)) continue
    const prototype: unknown = Object.getPrototypeOf(one)
    if (COPIED_WHOLE.includes(prototype)) continue
    const isCollection = prototype === Map.prototype || prototype === Set.prototype
    if (!isCollection && !Array.isArray(one) && !isPlainObject(one)) {
      throw new PurlinError(
        'uncacheable',
        `An instance of ${classOf(one)} cannot be cached, since a copy is not one.`,
        {
          fix: 'Cache plain data, and make the instance from that. For a view, use <Cached>.',
        },
      )
    }
    for (const part of isCollection ? (one as Iterable<unknown>) : Object.values(one))
      if (typeof part === 'object') reached.add(part)
  }
  return value
}

/** For `JSON.stringify`, which writes every Map or URLSearchParams as `{}`: they would all name one entry. */
export function keyPart(_name: string, part: unknown): unknown {
  if (typeof part === 'bigint') return String(part)
  if (Object(part) !== part || Array.isArray(part) || isPlainObject(part)) return part
  throw new PurlinError('invalid_cache_key', `A cache key cannot hold an instance of ${classOf(part as object)}.`, {
    fix: 'Give a text, or a list of texts, numbers and dates.',
  })
}
