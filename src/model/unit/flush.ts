import { isDeepStrictEqual } from 'node:util'
import { NotFound } from '../../core/errors.ts'
import type { Access } from '../access.ts'
import { hasKey, keyText, type Tuple, tupleOf } from '../query/keys.ts'
import { type Spec, specOf } from '../query/spec.ts'
import type { AnyRow } from '../row-types.ts'
import type { ManyToMany, Ref } from '../schema/relation.ts'
import { createRows } from '../write/create.ts'
import { deleteRows } from '../write/delete.ts'
import { invalidWrite } from '../write/input.ts'
import { readBack, wholeRows } from '../write/read-back.ts'
import { updateRow } from '../write/update.ts'
import { type Entry, editsOf, type IdentityMap } from './identity-map.ts'
import type { Plan } from './plan.ts'

/** Writes a plan in an order that the foreign keys accept. It touches no object, so a failure leaves them as they were. */
export class Flush {
  /** Each written row, as the database has it now. */
  readonly written = new Map<Entry, AnyRow>()
  readonly deleted = new Set<Entry>()
  readonly #access: Access
  readonly #identities: IdentityMap
  readonly #plan: Plan

  constructor(access: Access, identities: IdentityMap, plan: Plan) {
    this.#access = access
    this.#identities = identities
    this.#plan = plan
  }

  async run(saving: readonly Entry[], removing: readonly Entry[]): Promise<void> {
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
  }

  keyOf(entry: Entry): Tuple | undefined {
    const written = this.written.get(entry)
    return entry.key ?? (written && tupleOf(entry.table.key, written))
  }

  async #insert(entries: readonly Entry[]): Promise<void> {
    const unmet = (entry: Entry): Ref[] =>
      this.#plan.pointersOf(entry).flatMap(([ref, target]) => (target && !this.keyOf(target) ? ref : []))
    for (let waiting = entries; waiting.length > 0; waiting = waiting.filter((entry) => !this.written.has(entry))) {
      const ready = waiting.filter((entry) => unmet(entry).length === 0)
      // In a circle, one row goes in without its optional ref, and gets it in the update that follows.
      const next =
        ready.length > 0
          ? ready
          : waiting
              .filter((entry) => unmet(entry).every(({ columns }) => columns.some(({ nullable }) => nullable)))
              .slice(0, 1)
      if (next.length === 0)
        throw invalidWrite(
          'New rows need each other, or a row that was removed, before they can be inserted.',
          'Make one of the refs optional.',
        )
      for (const table of new Set(next.map((entry) => entry.table))) {
        const batch = next.filter((entry) => entry.table === table)
        const rows = await createRows(
          this.#access,
          specOf(table),
          batch.map((entry) => ({ ...editsOf(entry), ...this.#pointerValues(entry, true) })),
        )
        for (const [at, entry] of batch.entries()) this.written.set(entry, rows[at] as AnyRow)
      }
    }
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
    for (const relation of this.#plan.links.get(entry) ?? [])
      changes[relation.name] = await this.#linkChange(entry, relation)
    if (Object.keys(changes).length === 0) return
    this.written.set(
      entry,
      (await updateRow(this.#access, this.#specOf(entry), changes, this.#versionOf(entry, current))) as AnyRow,
    )
  }

  /** A collection may have been loaded with a filter, so only the links that it showed are touched. */
  async #linkChange(entry: Entry, relation: ManyToMany): Promise<unknown> {
    const { key } = relation.target
    const byText = (keys: readonly Tuple[]): Map<string, AnyRow> =>
      new Map(
        keys.map((tuple) => [keyText(key, tuple), Object.fromEntries(key.map(({ name }, at) => [name, tuple[at]]))]),
      )
    const keysOf = (entries: readonly Entry[]): Tuple[] =>
      entries.map((member) => this.keyOf(member)).filter((tuple) => tuple !== undefined)
    const before = byText(keysOf((entry.members.get(relation) ?? []).map((row) => this.#identities.entryOf(row))))
    const now = byText(keysOf(this.#plan.members(entry, relation).filter((member) => !this.#plan.removed.has(member))))
    const only = (these: Map<string, AnyRow>, those: Map<string, AnyRow>): AnyRow[] =>
      [...these].flatMap(([text, item]) => (those.has(text) ? [] : [item]))
    if (!relation.position) return { add: only(now, before), remove: only(before, now) }

    const includes = [{ relation, spec: specOf(relation.target, { selected: key }) }]
    const [owner] = await readBack(this.#access, specOf(entry.table, { selected: entry.table.key, includes }), [
      this.keyOf(entry) as Tuple,
    ])
    const whole = byText(((owner?.[relation.name] ?? []) as AnyRow[]).map((row) => tupleOf(key, row)))
    const queue = [...now.values()]
    return [
      ...[...whole].flatMap(([text, item]) => (before.has(text) || now.has(text) ? (queue.shift() ?? []) : item)),
      ...queue,
    ]
  }

  /** Deletes those of `entries` that none of `holders` refers to, until there are no more such. */
  async #deleteFree(entries: readonly Entry[], holders: readonly Entry[]): Promise<void> {
    for (
      let left = entries.filter((entry) => !this.deleted.has(entry));
      left.length > 0;
      left = left.filter((entry) => !this.deleted.has(entry))
    ) {
      const held = new Set(
        holders.flatMap((holder) =>
          this.deleted.has(holder)
            ? []
            : holder.table.refs
                .map((ref) => this.#identities.find(ref.to, tupleOf(ref.columns, holder.stored)))
                .filter((target) => target !== holder),
        ),
      )
      const free = left.filter((entry) => !held.has(entry))
      if (free.length === 0) return
      for (const entry of free) await this.#delete(entry)
    }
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

  #versionOf({ table }: Entry, values: AnyRow): number | undefined {
    return table.version && (values.version as number | undefined)
  }
}
