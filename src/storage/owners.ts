import { Invalid } from '../core/errors.ts'
import { message } from '../core/message.ts'
import { type FileKind, filesIn, isFile, type StoredFile } from '../fields/kinds/file.ts'
import type { Database } from '../model/database.ts'
import type { Db } from '../model/db.ts'
import type { AnyHooks } from '../model/hooks.ts'
import { invalidModel } from '../model/model.ts'
import { keyText, lookupFromText, tupleOf } from '../model/query/keys.ts'
import type { Query } from '../model/query/query.ts'
import type { AnyRow } from '../model/row-types.ts'
import type { Table } from '../model/schema/table.ts'
import { Upload, WHOLE } from './models.ts'

const WEEK = 7 * 24 * 60 * 60_000

export interface Held {
  readonly field: string
  readonly kind: FileKind
  readonly file: StoredFile
}

/** A delete that cascades runs no hook, so even a file with an owner is asked about now and then. */
export function nextCheck(now: Date): Date {
  return new Date(now.getTime() + WEEK)
}

export function heldBy(table: Table, row: AnyRow | undefined): Held[] {
  return table.stored.flatMap(({ name, kind }) =>
    isFile(kind) ? filesIn(row?.[name]).map((file) => ({ field: name, kind, file })) : [],
  )
}

/** A row in the trash keeps its files. */
export function possibleOwners(db: Db, table: Table): Pick<Query<never, AnyRow>, 'find' | 'stream'> {
  const live = db(table.model) as unknown as Query<never, AnyRow>
  const rows = table.deletedAt ? live.withDeleted() : live
  return table.shardKey ? rows.acrossShards() : rows
}

/** The file as its row holds it, if `db` can read that row and that field. */
export async function findHeld(db: Db, table: Table, rowKey: string, id: string): Promise<Held | undefined> {
  const row = await possibleOwners(db, table).find(lookupFromText(table.key, rowKey) as never)
  return heldBy(table, row).find(({ file }) => file.id === id)
}

function gone({ field }: Held): Invalid {
  return new Invalid([{ field, message: message('This file is no longer there. Upload it again.') }])
}

function ownershipHooks(table: Table, database: Database): AnyHooks {
  const records = () => database.sudo()(Upload)
  const ownerOf = (row: AnyRow) => ({ model: table.name, rowKey: keyText(table.key, tupleOf(table.key, row)) })
  // A transaction covers one connection, so from any other the records follow the commit.
  const alongside = (work: () => Promise<unknown>): Promise<unknown> =>
    table.connection === database.connections.get() ? work() : database.connections.transactions.afterCommit(work)
  const without = (some: readonly Held[], others: readonly Held[], isSame: (a: StoredFile, b: StoredFile) => boolean) =>
    some.filter(({ file }) => !others.some((other) => isSame(file, other.file)))

  async function release(held: readonly Held[], row: AnyRow): Promise<void> {
    const released = records().where({ key: { in: held.map(({ file }) => file.id) }, ...ownerOf(row) })
    if (held.length > 0)
      await alongside(() => released.updateMany({ state: 'released', checkAt: database.clock.now() }))
  }

  /** Knowing a file's id must not be enough to read it, so a file that another row holds cannot be taken. */
  async function claim(held: Held, row: AnyRow): Promise<void> {
    const { id, type, size } = held.file
    const free = records().where({ key: id, type, size, ...WHOLE, OR: [{ model: null }, ownerOf(row)] })
    if (!(await free.exists())) throw gone(held)
    await alongside(async () => {
      if (!(await free.updateMany({ ...ownerOf(row), state: 'stored', checkAt: nextCheck(database.clock.now()) })))
        throw gone(held)
    })
  }

  return {
    async afterSave(row, { previous }) {
      const [now, before] = [heldBy(table, row), heldBy(table, previous)]
      const added = without(now, before, (a, b) => a.id === b.id && a.type === b.type && a.size === b.size)
      for (const held of added) await claim(held, row)
      await release(
        without(before, now, (a, b) => a.id === b.id),
        row,
      )
    },
    afterDelete: (row, { soft }) => soft || release(heldBy(table, row), row),
  }
}

/** Makes every write to a model with a file field record which row holds which file. */
export function trackingFiles(database: Database): Database {
  for (const table of database.schema.tables) {
    const columns = table.stored.filter(({ kind }) => isFile(kind))
    const secret = columns.find(({ field }) => field.settings.secret)
    if (secret) throw invalidModel(table.name, `cannot keep the file "${secret.name}" secret.`, 'Use restricted().')
    if (columns.length > 0) table.hooks.push(ownershipHooks(table, database))
  }
  return database
}
