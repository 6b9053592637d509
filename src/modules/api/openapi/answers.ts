import { type Message, message } from '../../../core/message.ts'
import type { Translate } from '../../../i18n/translator.ts'
import { type Answer, type Content, listOf, type Operation, objectOf, ref, type Schema } from './types.ts'

const TEXT: Schema = { type: 'string' }

const PROBLEMS = {
  400: ['BadRequest', message('A parameter or the JSON cannot be read, or is past a limit.')],
  401: ['Unauthorized', message('It needs a signed-in user or a token that works.')],
  403: ['Forbidden', message('The caller is not allowed to do this.')],
  404: ['NotFound', message('The row does not exist, or the caller may not see it.')],
  409: ['Conflict', message('A unique value is taken, the version is stale, or other rows depend on this one.')],
  412: ['PreconditionFailed', message('The row has changed since the ETag in If-Match.')],
  422: ['Invalid', message('Some values are not valid. "errors" lists them by field.')],
  default: ['Failure', message('Any other error.')],
} as const satisfies Record<string, readonly [string, Message]>

export const PROBLEM_SCHEMA = objectOf(
  {
    type: { ...TEXT, examples: ['about:blank'] },
    title: TEXT,
    status: { type: 'integer' },
    detail: TEXT,
    code: TEXT,
    errors: listOf(objectOf({ field: TEXT, detail: TEXT }, ['detail'])),
    operation: { type: 'integer' },
    requestId: TEXT,
  },
  ['type', 'title', 'status', 'detail', 'code'],
)

export function problemAnswers(t: Translate): Record<string, Answer> {
  const content = { 'application/problem+json': { schema: ref('purlin.Problem') } }
  return Object.fromEntries(Object.values(PROBLEMS).map(([name, text]) => [name, { description: t(text), content }]))
}

/** The errors that any operation can have, and these. */
export function problems(...statuses: (keyof typeof PROBLEMS)[]): Operation['responses'] {
  const all = [400, 401, 403, ...statuses, 'default'] as const
  return Object.fromEntries(all.map((status) => [status, { $ref: `#/components/responses/${PROBLEMS[status][0]}` }]))
}

function json(schema: Schema): Content {
  return { 'application/json': { schema } }
}

export function body(schema: Schema): Operation['requestBody'] {
  return { required: true, content: json(schema) }
}

export function success(t: Translate, schema?: Schema, ...headers: string[]): Answer {
  return {
    description: t('It worked.'),
    ...(headers.length > 0 && { headers: Object.fromEntries(headers.map((name) => [name, { schema: TEXT }])) }),
    ...(schema && { content: json(schema) }),
  }
}

export function unchanged(t: Translate): Answer {
  return { description: t('Nothing has changed since the ETag in If-None-Match.') }
}
