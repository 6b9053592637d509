import type { Db } from '../model/db.ts'
import { keyText, tupleOf } from '../model/query/keys.ts'
import type { Row } from '../model/row-types.ts'
import type { Schema } from '../model/schema/schema.ts'
import type { Table } from '../model/schema/table.ts'
import { Upload } from './models.ts'
import { findHeld, heldBy, nextCheck, possibleOwners } from './owners.ts'
import type { FileShelf } from './shelf.ts'

const BATCH = 1000
const RETRY_MS = 60_000

type UploadRecord = Row<typeof Upload>

/** The key of the row that holds each of these files, for those that one does. */
async function holdersOf(
  db: Db,
  schema: Schema,
  records: readonly UploadRecord[],
): Promise<Map<string, string | null>> {
  const holders = new Map<string, string | null>()
  const lost = new Map<Table, Set<string>>()
  for (const { key, state, model, rowKey } of records) {
    if (state !== 'stored' || model === null) continue
    const table = schema.find(model)
    // Another app, or a newer version of this one, may have a model that is unknown here.
    if (!table || (await findHeld(db, table, rowKey ?? '', key))) holders.set(key, rowKey)
    else lost.set(table, (lost.get(table) ?? new Set()).add(key))
  }
  // No write let go of these. Their rows went in a cascade, or else a migration gave them other keys.
  for (const [table, ids] of lost) {
    for await (const row of possibleOwners(db, table).stream()) {
      for (const { file } of heldBy(table, row)) {
        if (ids.has(file.id)) holders.set(file.id, keyText(table.key, tupleOf(table.key, row)))
      }
    }
  }
  return holders
}

/** Removes the uploads that no row took, and the files that their rows have let go of. Several servers may do so at once. */
export async function sweepFiles(shelf: FileShelf, schema: Schema): Promise<number> {
  const { db, clock } = shelf.app
  const now = clock.now()
  const due = db(Upload).where({ checkAt: { lte: now } })
  let removed = 0
  let failure: unknown
  for (let batch = await due.limit(BATCH).all(); batch.length > 0; batch = await due.limit(BATCH).all()) {
    const holders = await holdersOf(db, schema, batch)
    for (const record of batch) {
      // A row that takes or releases the file meanwhile moves its check, and then neither write finds it.
      const unchanged = db(Upload).where({ key: record.key, checkAt: record.checkAt })
      if (holders.has(record.key))
        await unchanged.updateMany({ rowKey: holders.get(record.key), checkAt: nextCheck(now) })
      else if (await unchanged.updateMany({ state: 'leaving' })) {
        try {
          await shelf.remove(record.key)
          removed++
        } catch (error) {
          // Left due, it would stand before the others in every sweep.
          await unchanged.updateMany({ checkAt: new Date(now.getTime() + RETRY_MS) })
          failure ??= error
        }
      }
    }
  }
  if (failure) throw failure
  return removed
}
