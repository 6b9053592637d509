import { NotFound } from '../../core/errors.ts'
import { type Kind, Refusal } from '../../fields/kind.ts'
import { fromJson } from '../../fields/record.ts'
import type { AnyRow } from '../../model/row-types.ts'
import type { Call } from './call.ts'
import type { Property, Resource } from './resources.ts'

/** A URL cannot hold these as a segment, so they go after a `=`. */
const NEEDS_MARK = /^(?:\.{0,2}$|=)/

/** The pattern of a row's address, after that of its model: one segment for each field of the key. */
export function keyPattern(length: number): string {
  return Array.from({ length }, (_, at) => `/:${parameterOf(at)}`).join('')
}

function parameterOf(at: number): string {
  return at === 0 ? 'key' : `key${at + 1}`
}

/** A value from a URL. Parsing would trim a text, whose spaces count. */
export function fromUrl(kind: Kind, text: string): unknown {
  return kind.column.type === 'text' ? text : kind.parse(text)
}

/** The row that the request's path names. */
export function keyInPath({ ctx, resource }: Call): AnyRow {
  const parts = resource.key.map(({ name, field }, at) => {
    const value = fromUrl(field.kind, String(ctx.params[parameterOf(at)]).replace(/^=/, ''))
    if (value instanceof Refusal) throw new NotFound()
    return [name, value]
  })
  return Object.fromEntries(parts)
}

/** Undefined if the visitor may not read the row's key. */
export function pathOfRow({ key }: Resource, row: AnyRow): string | undefined {
  if (!key.every(({ name }) => name in row)) return undefined
  const texts = key.map(({ name, field }) => field.kind.format(row[name]))
  return texts.map((text) => `/${NEEDS_MARK.test(text) ? '=' : ''}${encodeURIComponent(text)}`).join('')
}

/** In JSON, a key is a value, or a list of values if it has several fields. Undefined for anything else. */
export function keyInJson(key: readonly Property[], json: unknown): AnyRow | undefined {
  const parts = key.length === 1 ? [json] : json
  if (!Array.isArray(parts) || parts.length !== key.length) return undefined
  if (!parts.every((part) => ['string', 'number', 'boolean'].includes(typeof part))) return undefined
  return Object.fromEntries(key.map(({ name, field }, at) => [name, fromJson(field, parts[at])]))
}
