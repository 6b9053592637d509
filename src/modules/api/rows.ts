import { Reply } from '../../http/replies/reply.ts'
import { bodyOf, type Call } from './call.ts'
import { stateOf, taggedReply } from './etags.ts'
import { keyInPath, pathOfRow } from './keys.ts'
import { presenter, readSelection, refuseOtherParameters, SELECTING } from './query/selection.ts'
import { carryOut, inTransaction, oneRow, prepare, type Write } from './writes.ts'

export async function readRow(call: Call): Promise<Reply> {
  const { ctx, resource, limits } = call
  refuseOtherParameters(ctx, SELECTING)
  const selection = readSelection(call)
  const row = await oneRow(call, selection).get(keyInPath(call))
  return taggedReply(ctx, presenter(ctx, limits)(selection, row), stateOf(resource, row))
}

export async function writeRow(call: Call, action: Write['action']): Promise<Reply> {
  const { ctx, resource, limits } = call
  refuseOtherParameters(ctx, action === 'delete' ? [] : SELECTING)
  const selection = readSelection(call)
  const write = await prepare(call, {
    action,
    key: action === 'create' ? undefined : keyInPath(call),
    values: action === 'delete' ? undefined : await bodyOf(ctx),
    ifMatch: ctx.headers['if-match'],
  })
  // The answer is made inside too, so that an error always means that nothing was written.
  async function answer(): Promise<Reply> {
    const row = await carryOut(call, write, selection)
    if (!row) return new Reply(null, undefined, { status: 204 })
    const status = action === 'create' ? 201 : 200
    const reply = taggedReply(ctx, presenter(ctx, limits)(selection, row), stateOf(resource, row), { status })
    const path = action === 'create' && pathOfRow(resource, row)
    return path ? reply.header('location', ctx.localPath(ctx.path.replace(/\/$/, '') + path)) : reply
  }
  return inTransaction(ctx, resource.connection, answer)
}
