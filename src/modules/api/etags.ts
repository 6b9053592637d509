import { createHash } from 'node:crypto'
import { message } from '../../core/message.ts'
import { toJson } from '../../fields/record.ts'
import type { Context } from '../../http/context.ts'
import { JSON_TYPE, Reply, type ReplyOptions } from '../../http/replies/reply.ts'
import type { AnyRow } from '../../model/row-types.ts'
import { refusal } from './call.ts'
import type { Resource } from './resources.ts'

// A row's tag is "STATE.BODY". If-None-Match compares all of it, and If-Match only the state, so that a write can rest
// on a read with any `fields` and `with`.

function digest(text: string): string {
  return createHash('sha256').update(text).digest('base64url').slice(0, 16)
}

/** The fields that a row's state is made from. A hidden one stays out, or its value could be found by trying. */
export function stateFields({ model, fields }: Resource): string[] {
  return [...new Set([...fields.keys(), ...(model.options.version ? ['version'] : [])])]
}

export function stateOf({ model, fields }: Resource, row: AnyRow): string {
  const stored = [...fields.values()].filter(({ name, field }) => !field.settings.computed && row[name] !== undefined)
  const values = stored.map(({ name, field }) => [name, toJson(field, row[name])])
  return digest(JSON.stringify([values, model.options.version && row.version]))
}

export function tagOf(body: string, state?: string): string {
  return `"${state ? `${state}.` : ''}${digest(body)}"`
}

/** A proxy that compresses marks a tag as weak, and people leave out the quotes. */
function tagsIn(header: string): string[] {
  return header.split(',').map((tag) => tag.trim().replace(/^(?:W\/)?"|"$/g, ''))
}

export function checkMatch(header: string, state: string): void {
  if (tagsIn(header).some((tag) => tag === '*' || tag.split('.')[0] === state)) return
  const problem = message('Someone changed this in the meantime. Load it again and repeat the change.')
  throw refusal('precondition_failed', problem, 412)
}

/** JSON with its ETag, or a 304 for a reader who has it already. */
export function taggedReply(ctx: Context, json: unknown, state?: string, options?: ReplyOptions): Reply {
  const body = JSON.stringify(json)
  const tag = tagOf(body, state)
  const held = ['GET', 'HEAD'].includes(ctx.method) ? tagsIn(ctx.headers['if-none-match'] ?? '') : []
  const reply = held.some((one) => one === '*' || `"${one}"` === tag)
    ? new Reply(null, undefined, { status: 304 })
    : new Reply(body, JSON_TYPE, options)
  return reply.header('etag', tag)
}
