import { isDeepStrictEqual } from 'node:util'
import { NotFound } from '../../core/errors.ts'
import { chunks } from '../../core/objects.ts'
import type { Access } from '../access.ts'
import { snapshot } from '../history/snapshot.ts'
import { hasKey, KEYS_PER_STATEMENT, keyText, type Tuple, tupleOf } from '../query/keys.ts'
import { type Spec, specOf } from '../query/spec.ts'
import type { AnyRow } from '../row-types.ts'
import type { Column } from '../schema/column.ts'
import type { ManyToMany, Ref } from '../schema/relation.ts'
import type { Table } from '../schema/table.ts'
import { createRows } from '../write/create.ts'
import { deleteRows } from '../write/delete.ts'
import { invalidWrite } from '../write/input.ts'
import { readBack, wholeRows } from '../write/read-back.ts'
import { updateRow } from '../write/update.ts'
import { type Entry, editsOf, type IdentityMap } from './identity-map.ts'
import { linkChange, linkItems } from './link-change.ts'
import type { Plan } from './plan.ts'

/** Writes a plan in an order that the foreign keys accept. It touches no object, so a failure leaves them as they were. */
export class Flush {
  /** Each written row, as the database has it now. */
  readonly written = new Map<Entry, AnyRow>()
  readonly deleted = new Set<Entry>()
  /** New rows whose links went in with them. */
  readonly #linked = new Set<Entry>()
  /** Rows that nobody else has changed or can change now, so that a new version is this commit's own doing. */
  readonly #held = new Set<Entry>()
  readonly #access: Access
  readonly #identities: IdentityMap
  readonly #plan: Plan

  constructor(access: Access, identities: IdentityMap, plan: Plan) {
    this.#access = access
    this.#identities = identities
    this.#plan = plan
  }

  async run(saving: readonly Entry[], removing: readonly Entry[]): Promise<void> {
    const all = [...saving, ...removing]
    if (all.length > 1 && all.some((entry) => this.#mayWriteOthers(entry))) await this.#hold(all)

    // Deleting first frees unique values, but is safe only where it takes no other rows along.
    const isHarmless = ({ table }: Entry): boolean =>
      table.referrers.every(({ from, onDelete }) => from.implicit || onDelete !== 'cascade')
    await this.#deleteFree(removing.filter(isHarmless), this.#identities.entries)

    const waitsForNew = (entry: Entry): boolean =>
      this.#plan.links.has(entry) || this.#plan.pointersOf(entry).some(([, target]) => target && !target.key)
    for (const entry of saving) if (entry.key && !waitsForNew(entry)) await this.#update(entry)
    await this.#insert(saving.filter(({ key }) => !key))
    for (const entry of saving) if (!entry.key || waitsForNew(entry)) await this.#update(entry)

    await this.#deleteFree(removing, removing)
    for (const entry of removing) if (!this.deleted.has(entry)) await this.#delete(entry)
    await this.#readHeld()
  }

  #mayWriteOthers(entry: Entry): boolean {
    return (
      entry.table.hasSaveHooks ||
      entry.table.hooks.some((set) => set.beforeDelete || set.afterDelete) ||
      this.#plan.linksOf(entry).some(({ inverseOf }) => inverseOf)
    )
  }

  /** Checks versions before anything is written. A row that fails is left for its own write to refuse. */
  async #hold(entries: readonly Entry[]): Promise<void> {
    const versioned = entries.filter(({ table }) => table.version)
    for (const entry of versioned) if (!entry.key) this.#held.add(entry)
    for (const [table, some] of batches(versioned.filter(({ key }) => key))) {
      const versions = await snapshot(this.#access, table, this.#keysOf(some), [table.version as Column])
      for (const entry of some)
        if (versions.get(keyText(table.key, entry.key as Tuple))?.[0] === entry.stored.version) this.#held.add(entry)
    }
  }

  /** A later write may have changed a row again, and its object must not be left with a version that is past. */
  async #readHeld(): Promise<void> {
    for (const [table, some] of batches([...this.#held].filter((entry) => this.written.has(entry)))) {
      const rows = await readBack(this.#access, specOf(table), this.#keysOf(some))
      if (rows.length === some.length)
        for (const [at, entry] of some.entries()) this.written.set(entry, rows[at] as AnyRow)
    }
  }

  keyOf(entry: Entry): Tuple | undefined {
    const written = this.written.get(entry)
    return entry.key ?? (written && tupleOf(entry.table.key, written))
  }

  async #insert(entries: readonly Entry[]): Promise<void> {
    let waiting = entries
    while (waiting.length > 0) {
      const next = this.#insertable(waiting)
      for (const table of new Set(next.map((entry) => entry.table))) {
        const batch = next.filter((entry) => entry.table === table)
        const values = batch.map((entry) => this.#newValues(entry))
        const rows = await createRows(this.#access, specOf(table), values)
        for (const [at, entry] of batch.entries()) this.written.set(entry, rows[at] as AnyRow)
      }
      waiting = waiting.filter((entry) => !this.written.has(entry))
    }
  }

  /** In a circle, a row goes in without its links or an optional ref, and gets them in the update that follows. */
  #insertable(waiting: readonly Entry[]): Entry[] {
    const unmet = (entry: Entry): Ref[] =>
      this.#plan.pointersOf(entry).flatMap(([ref, target]) => (target && !this.keyOf(target) ? ref : []))
    const hasRefs = waiting.filter((entry) => unmet(entry).length === 0)
    const whole = hasRefs.filter((entry) => this.#canLink(entry))
    if (whole.length > 0) return whole
    const isOptional = ({ columns }: Ref): boolean => columns.some(({ nullable }) => nullable)
    const first = hasRefs[0] ?? waiting.find((entry) => unmet(entry).every(isOptional))
    if (first) return [first]
    throw invalidWrite(
      'New rows need each other, or a row that was removed, before they can be inserted.',
      'Make one of the refs optional.',
    )
  }

  #newValues(entry: Entry): AnyRow {
    const values = { ...editsOf(entry), ...this.#pointerValues(entry, true) }
    if (!this.#canLink(entry)) return values
    this.#linked.add(entry)
    for (const relation of this.#plan.linksOf(entry)) {
      values[relation.name] = [...linkItems(relation, this.#keysOf(this.#plan.kept(entry, relation))).values()]
    }
    return values
  }

  #canLink(entry: Entry): boolean {
    const members = this.#plan.linksOf(entry).flatMap((relation) => this.#plan.kept(entry, relation))
    return members.every((member) => this.keyOf(member))
  }

  #keysOf(entries: readonly Entry[]): Tuple[] {
    return entries.map((entry) => this.keyOf(entry)).filter((key) => key !== undefined)
  }

  #pointerValues(entry: Entry, mayWait: boolean): AnyRow {
    return Object.fromEntries(
      this.#plan.pointersOf(entry).flatMap(([{ columns, name }, target]): [string, unknown][] => {
        const key = target && this.keyOf(target)
        if (key) return columns.map((column, at) => [column.name, key[at]])
        if (target && !mayWait) throw invalidWrite(`${entry.table.name}.${name} points at a row that was removed.`)
        const optional = columns.filter(({ nullable }) => nullable)
        return (optional.length > 0 ? optional : columns).map((column) => [column.name, null])
      }),
    )
  }

  async #update(entry: Entry): Promise<void> {
    const current = this.written.get(entry) ?? entry.stored
    const values = { ...(entry.key && editsOf(entry)), ...this.#pointerValues(entry, false) }
    const changes = Object.fromEntries(
      Object.entries(values).filter(([name, value]) => !isDeepStrictEqual(value, current[name])),
    )
    for (const relation of this.#linked.has(entry) ? [] : this.#plan.linksOf(entry)) {
      changes[relation.name] = await this.#linkChange(entry, relation)
    }
    if (Object.keys(changes).length === 0) return
    const row = await updateRow(this.#access, this.#specOf(entry), changes, this.#versionOf(entry, current))
    this.written.set(entry, row as AnyRow)
  }

  #linkChange(entry: Entry, relation: ManyToMany): Promise<unknown> {
    const loaded = entry.members.get(relation)?.map((row) => this.#identities.entryOf(row))
    const edited = { before: loaded && this.#keysOf(loaded), now: this.#keysOf(this.#plan.kept(entry, relation)) }
    return linkChange(this.#access, relation, { table: entry.table, key: this.keyOf(entry) as Tuple }, edited)
  }

  /** Deletes those of `entries` that none of `holders` refers to, until there are no more such. */
  async #deleteFree(entries: readonly Entry[], holders: readonly Entry[]): Promise<void> {
    const isLeft = (entry: Entry): boolean => !this.deleted.has(entry)
    while (entries.some(isLeft)) {
      const held = new Set(holders.filter(isLeft).flatMap((holder) => this.#heldBy(holder)))
      const free = entries.filter((entry) => isLeft(entry) && !held.has(entry))
      if (free.length === 0) return
      for (const entry of free) await this.#delete(entry)
    }
  }

  /** The other rows that a row refers to in the database. */
  #heldBy(holder: Entry): Entry[] {
    return holder.table.refs
      .flatMap(({ to, columns }) => this.#identities.find(to, tupleOf(columns, holder.stored)) ?? [])
      .filter((target) => target !== holder)
  }

  async #delete(entry: Entry): Promise<void> {
    const { key, table } = entry
    try {
      if (key)
        await deleteRows(this.#access, this.#specOf(entry), 'delete', { version: this.#versionOf(entry, entry.stored) })
    } catch (error) {
      // Another delete may have taken it along.
      if (!(error instanceof NotFound) || (await wholeRows(this.#access, table, [key as Tuple])).length > 0) throw error
    }
    this.deleted.add(entry)
  }

  #specOf(entry: Entry): Spec {
    return specOf(entry.table, { where: hasKey(entry.table.key, [this.keyOf(entry) as Tuple]) })
  }

  #versionOf(entry: Entry, values: AnyRow): number | undefined {
    return entry.table.version && !this.#held.has(entry) ? (values.version as number | undefined) : undefined
  }
}

/** The entries by table, and no more at a time than one statement can name. */
function batches(entries: readonly Entry[]): [Table, Entry[]][] {
  return [...new Set(entries.map(({ table }) => table))].flatMap((table) => {
    const own = entries.filter((entry) => entry.table === table)
    return chunks(own, KEYS_PER_STATEMENT).map((some): [Table, Entry[]] => [table, some])
  })
}
