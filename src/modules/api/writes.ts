import { Forbidden } from '../../core/errors.ts'
import { message } from '../../core/message.ts'
import type { Context } from '../../http/context.ts'
import type { AnyQuery } from '../../model/reflect/rows.ts'
import type { AnyRow } from '../../model/row-types.ts'
import { type Call, rowsOf } from './call.ts'
import { checkMatch, stateFields, stateOf } from './etags.ts'
import { readValues } from './input.ts'
import { byField } from './problems.ts'
import { type Selection, selecting } from './query/selection.ts'
import { Reader } from './values.ts'

const DEADLOCK_RETRIES = 3

export const WRITES = ['create', 'update', 'delete'] as const

/** One change, as a request or an operation of a batch asks for it. */
export interface Write {
  readonly action: (typeof WRITES)[number]
  readonly key?: AnyRow | undefined
  readonly values?: AnyRow | undefined
  readonly ifMatch?: string | undefined
  readonly version?: number | undefined
}

/** The query for one row in a selection, with all that its ETag is made from. */
export function oneRow(call: Call, selection: Selection): AnyQuery {
  return selecting(rowsOf(call), selection)
    .select(...stateFields(call.resource))
    .withAtMost(call.limits.related)
}

/** Reads the JSON of a write and stores its files, before the transaction starts and only if the visitor may write. */
export async function prepare(call: Call, write: Write): Promise<Write> {
  const { action, values: json = {} } = write
  if (action === 'delete') return write
  if (!(await rowsOf(call).may(action))) {
    // An empty write gets the policy's own refusal: a 404 for a hidden row, and the reasons in development.
    await (action === 'create' ? rowsOf(call).createMany([]) : rowsOf(call).update(write.key, {}))
    throw new Forbidden()
  }
  const reader = new Reader(call.ctx)
  const { version, ...rest } = json
  const isBased = action === 'update' && call.resource.model.options.version && version !== undefined
  if (isBased && !Number.isSafeInteger(version)) reader.refuse('version', message('Enter a whole number.'))
  const values = readValues(call, reader, isBased ? rest : json)
  await reader.finish()
  return { ...write, values, version: isBased ? (version as number) : undefined }
}

/** A write is plain data, so after a deadlock it can simply be tried again. */
export function inTransaction<T>(ctx: Context, connection: string | undefined, work: () => Promise<T>): Promise<T> {
  return ctx.db.transaction(work, { connection, retries: DEADLOCK_RETRIES })
}

/** Carries out a prepared write, inside a transaction. Gives the row as it is afterwards, unless it was deleted. */
export async function carryOut(call: Call, write: Write, selection: Selection): Promise<AnyRow | undefined> {
  const { action, key, values = {}, ifMatch, version } = write
  const rows = rowsOf(call)
  if (ifMatch !== undefined && key) {
    // The lock holds until the write is committed, so of two writers with one tag only the first passes.
    const current = rows.select(...stateFields(call.resource)).lock()
    checkMatch(ifMatch, stateOf(call.resource, await current.get(key)))
  }
  if (action === 'delete') return void (await rows.delete(key))
  try {
    const query = oneRow(call, selection)
    return await (action === 'create' ? query.create(values) : query.update(key, values, { version }))
  } catch (error) {
    throw byField(call.ctx, error)
  }
}
