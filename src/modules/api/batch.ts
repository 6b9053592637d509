import { Invalid } from '../../core/errors.ts'
import { type Message, message } from '../../core/message.ts'
import { isPlainObject } from '../../core/objects.ts'
import type { Context } from '../../http/context.ts'
import type { Reply } from '../../http/replies/reply.ts'
import { bodyOf, type Call, NOT_A_LIST, NOT_AN_OBJECT } from './call.ts'
import { stateOf, tagOf } from './etags.ts'
import { NOT_A_KEY, unknownField } from './input.ts'
import { keyInJson } from './keys.ts'
import type { ApiLimits } from './options.ts'
import { details } from './problems.ts'
import { presenter, refuseOtherParameters, wholeRow } from './query/selection.ts'
import type { Resource } from './resources.ts'
import { carryOut, inTransaction, prepare, WRITES, type Write } from './writes.ts'

/** A model's name starts with a letter, so none can take this path. */
export const BATCH_PATH = '/_batch'

const MEMBERS = {
  create: ['action', 'model', 'values'],
  update: ['action', 'model', 'key', 'values', 'ifMatch'],
  delete: ['action', 'model', 'key', 'ifMatch'],
}

interface Operation {
  readonly call: Call
  readonly write: Write
}

function refuse(field: string, problem: Message): never {
  throw new Invalid([{ field, message: problem }])
}

function refuseOtherMembers(json: object, known: readonly string[]): void {
  for (const name of Object.keys(json)) if (!known.includes(name)) refuse(name, unknownField(name, known))
}

function readOperation(json: unknown, resources: readonly Resource[]): { resource: Resource; write: Write } {
  if (!isPlainObject(json)) return refuse('operations', NOT_AN_OBJECT)
  const { model, values, ifMatch } = json
  const action =
    WRITES.find((one) => one === json.action) ??
    refuse('action', message('Send one of these: {values}.', { values: WRITES.join(', ') }))
  refuseOtherMembers(json, MEMBERS[action])
  const resource =
    resources.find(({ name, actions }) => name === model && actions.includes(action)) ??
    refuse('model', message('The API offers this action for no model of this name.'))
  const key = action === 'create' ? undefined : (keyInJson(resource.key, json.key) ?? refuse('key', NOT_A_KEY))
  if (ifMatch !== undefined && typeof ifMatch !== 'string') return refuse('ifMatch', message('Enter text.'))
  if (action === 'delete') return { resource, write: { action, key, ifMatch } }
  return isPlainObject(values) ? { resource, write: { action, key, values, ifMatch } } : refuse('values', NOT_AN_OBJECT)
}

/** Works through a list, so that an error is told with the position at which it happened. */
async function inTurn<Item, Result>(
  ctx: Context,
  items: readonly Item[],
  work: (item: Item) => Promise<Result> | Result,
): Promise<Result[]> {
  const results: Result[] = []
  for (const [at, item] of items.entries()) {
    details.get(ctx).operation = at
    results.push(await work(item))
  }
  delete details.get(ctx).operation
  return results
}

async function resultOf({ call, write }: Operation): Promise<object> {
  const selection = wholeRow(call.resource)
  const stored = await carryOut(call, write, selection)
  if (!stored) return { status: 204 }
  const row = presenter(call.ctx, call.limits)(selection, stored)
  const etag = tagOf(JSON.stringify(row), stateOf(call.resource, stored))
  return { status: write.action === 'create' ? 201 : 200, etag, row }
}

/** Carries out all the operations in order, or none. */
export async function runBatch(ctx: Context, resources: readonly Resource[], limits: ApiLimits): Promise<Reply> {
  refuseOtherParameters(ctx, [])
  const body = await bodyOf(ctx)
  refuseOtherMembers(body, ['operations'])
  const { operations } = body
  if (!Array.isArray(operations)) return refuse('operations', NOT_A_LIST)
  if (operations.length > limits.batch)
    refuse('operations', message('Send at most {max} items.', { max: limits.batch }))

  const asked = await inTurn(ctx, operations, (json) => readOperation(json, resources))
  const connection = asked[0]?.resource.connection
  const prepared = await inTurn(ctx, asked, async ({ resource, write }) => {
    if (resource.connection !== connection)
      refuse('model', message('This model is in another database than the first. Send it in a batch of its own.'))
    const call = { ctx, resource, limits }
    return { call, write: await prepare(call, write) }
  })
  return ctx.json({ results: await inTransaction(ctx, connection, () => inTurn(ctx, prepared, resultOf)) })
}
