import { isUtf8 } from 'node:buffer'
import { Invalid, PurlinError } from '../../core/errors.ts'
import { inEnglish, type Message, message } from '../../core/message.ts'
import { isPlainObject } from '../../core/objects.ts'
import type { Context } from '../../http/context.ts'
import type { AnyQuery } from '../../model/reflect/rows.ts'
import type { AnyRow } from '../../model/row-types.ts'
import type { ApiLimits } from './options.ts'
import type { Resource } from './resources.ts'

/** One request about one model. */
export interface Call {
  readonly ctx: Context
  readonly resource: Resource
  readonly limits: ApiLimits
}

export const NOT_AN_OBJECT = message('Send an object.')
export const NOT_A_LIST = message('Send a list.')
export const NO_SUCH_FIELD = message('There is no such field.')

/** The visitor's own query. */
export function rowsOf({ ctx, resource }: Call): AnyQuery {
  return ctx.db.describe(resource.model).rows
}

/** An error whose text has a translation. */
export function refusal(code: string, brief: Message, status = 400): PurlinError {
  return new PurlinError(code, inEnglish(brief), { status, brief })
}

/** The JSON object that was sent. */
export async function bodyOf({ body }: Context<unknown, unknown>): Promise<AnyRow> {
  // Decoding would put U+FFFD in place of the letters, and that would be stored.
  if (body.isJson && !isUtf8(await body.bytes()))
    throw refusal('invalid_json', message('The body of the request is not in UTF-8. Send it in that encoding.'))
  const json = await body.json()
  if (isPlainObject(json)) return json
  throw new Invalid([{ message: NOT_AN_OBJECT }])
}
