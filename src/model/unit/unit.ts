import { PurlinError } from '../../core/errors.ts'
import type { Flat } from '../../core/objects.ts'
import { Mutex } from '../../sql/mutex.ts'
import type { Transaction } from '../../sql/transaction.ts'
import { Access, type Caller } from '../access.ts'
import type { AnyModel } from '../model.ts'
import { Query } from '../query/query.ts'
import { specOf } from '../query/spec.ts'
import type {
  AnyRow,
  Mode,
  Related,
  RelationName,
  Row,
  ToManyName,
  Tracked,
  Values,
  WritableName,
} from '../row-types.ts'
import { isToMany } from '../schema/relation.ts'
import { Flush } from './flush.ts'
import { type Entry, editsOf, IdentityMap } from './identity-map.ts'
import { Plan } from './plan.ts'
import { settle } from './settle.ts'

type TrackedRow<M extends AnyModel, As extends Mode> = Row<M, As | 'tracked'>

type Relations<M extends AnyModel, As extends Mode> = {
  [Name in RelationName<M>]: Name extends ToManyName<M>
    ? TrackedRow<Related<M, Name>, As>[]
    : TrackedRow<Related<M, Name>, As> | null
}

/** Rows as objects that remember their changes. Made by `db.unit()`. */
export interface Unit<As extends Mode = never> {
  /** A query whose rows are tracked. However a row is reached, it is the same object. */
  <M extends AnyModel>(model: M): Query<M, TrackedRow<M, As>, As | 'tracked'>
  /** Makes a row for `commit()` to insert. Until then it has only the values given, and empty collections. */
  add<M extends AnyModel>(
    model: M,
    values?: Partial<Values<M, WritableName<M, As>> & Relations<M, As>>,
  ): Flat<TrackedRow<M, As> & Pick<Relations<M, As>, ToManyName<M> & RelationName<M>> & Partial<Relations<M, As>>>
  /** Marks a row for `commit()` to delete. */
  remove(row: Tracked): void
  /** Writes every change in one transaction. If that fails, the objects keep their edits. */
  commit(): Promise<void>
  /** Makes every object as it was loaded or last written, and forgets the added ones. */
  rollback(): void
}

export function createUnit(base: Caller): Unit {
  const { schema, connections } = base.database
  const identities = new IdentityMap(equip)
  const caller: Caller = { ...base, identities }
  const turn = new Mutex()
  /** The caller's own transactions that its writes were made in. */
  const relied = new Set<Transaction>()

  function equip(entry: Entry): void {
    const methods: Tracked = {
      save: () => write((plan) => ({ saving: withNewTargets(identities.entryOf(entry.row), plan), removing: [] })),
      delete: () => write(() => ({ saving: [], removing: [identities.entryOf(entry.row)] })),
    }
    for (const [name, value] of Object.entries(methods)) {
      if (!entry.table.find(name) && !entry.table.relations.has(name)) Object.defineProperty(entry.row, name, { value })
    }
  }

  function write(choose: (plan: Plan) => { saving: Entry[]; removing: Entry[] }): Promise<void> {
    return turn.run(async () => {
      if ([...relied].some(isUndone)) throw undone()
      const access = new Access(caller, await caller.actor(), caller.isSudo)
      const plan = new Plan(identities)
      const { saving, removing } = choose(plan)
      const connection = (saving[0] ?? removing[0])?.table.connection
      const flush = new Flush(access.untracked, identities, plan)
      await connection?.atomically(() => flush.run(saving, removing))
      const around = connection && connections.transactions.current()
      if (around) relied.add(around)
      await settle(access, identities, flush, saving)
    })
  }

  const methods = {
    add(model: AnyModel, values: AnyRow = {}): AnyRow {
      const table = schema.table(model)
      for (const name of Object.keys(values)) if (!table.relations.has(name)) table.column(name)
      const collections = [...table.relations.values()].filter(isToMany)
      const entry = identities.add(table, { ...values })
      for (const relation of collections) {
        entry.row[relation.name] ??= []
        entry.members.set(relation, [])
      }
      return entry.row
    },
    remove(row: Tracked): void {
      identities.entryOf(row).removed = true
    },
    commit: () =>
      write((plan) => {
        const isChanged = (entry: Entry): boolean =>
          !entry.key || plan.pointers.has(entry) || plan.links.has(entry) || Object.keys(editsOf(entry)).length > 0
        return {
          saving: identities.entries.filter((entry) => !plan.removed.has(entry) && isChanged(entry)),
          removing: [...plan.removed],
        }
      }),
    rollback(): void {
      for (const entry of identities.entries) {
        if (entry.key) identities.restore(entry)
        else identities.forget(entry)
      }
    },
  }
  const query = (model: AnyModel): unknown => new Query(caller, specOf(schema.table(model)))
  return Object.assign(query, methods) as unknown as Unit
}

function isUndone({ state, parent }: Transaction): boolean {
  return state === 'rolled back' || (parent !== undefined && isUndone(parent))
}

/** The objects believe that their changes are stored, so going on would lose those in silence. */
function undone(): PurlinError {
  return new PurlinError('invalid_write', 'This unit of work wrote inside a transaction that was then rolled back.', {
    fix: 'Start a new unit, and load its rows again. To retry a transaction, make the unit inside it.',
  })
}

/** A row, and the new rows that it cannot be written without. */
function withNewTargets(entry: Entry, plan: Plan): Entry[] {
  const needed = new Set([entry])
  for (const next of needed) {
    const linked = plan.linksOf(next).flatMap((relation) => plan.members(next, relation))
    for (const target of [...plan.pointersOf(next).map(([, other]) => other), ...linked])
      if (target && !target.key) needed.add(target)
  }
  return [...needed]
}
