import { message } from '../core/message.ts'
import { Refusal } from '../fields/kind.ts'
import type { ModelInfo } from '../model/reflect/model-info.ts'
import type { AnyRow } from '../model/row-types.ts'
import type { SeenKeys } from '../sql/dialects.ts'
import { changesOf, type Entry, refuseCell } from './changes.ts'
import type { Column } from './columns.ts'
import type { ImportOptions } from './options.ts'
import { problemsBehind } from './refusals.ts'
import type { Outcome } from './report.ts'

export interface Plan {
  readonly info: ModelInfo
  readonly columns: readonly Column[]
  readonly by: readonly string[]
  readonly mode: ImportOptions['mode']
  /** Whether the database's own words may be passed on. */
  readonly showsCauses: boolean
  readonly seen: SeenKeys
}

/** Writes batches of rows in the order of the file. Each write is a savepoint, so the rest go on after one is refused. */
export class Writer {
  readonly #plan: Plan
  /** The places of the matching fields among the columns. */
  readonly #matching: readonly number[]

  constructor(plan: Plan) {
    const { columns, by } = plan
    this.#plan = plan
    this.#matching = by.map((name) => columns.findIndex(({ target }) => target.property === name))
  }

  /** Gives what became of each. For one that has problems afterwards, that is what was meant to. */
  async write(entries: readonly Entry[]): Promise<Outcome[]> {
    const keys = entries.map((entry) => this.#keyOf(entry))
    const existing = await this.#load(entries.filter((_, at) => keys[at] !== undefined))
    const outcomes: Outcome[] = []
    const waiting: [Entry, AnyRow][] = []
    for (const [at, entry] of entries.entries()) {
      const key = keys[at]
      const stored = key === undefined ? undefined : existing.get(key)
      if (!stored && entry.problems.length === 0) this.#checkNew(entry, key)
      // Without knowing which row is meant, every other complaint would be a guess.
      const changes = entry.problems.length > 0 ? {} : changesOf(entry, this.#plan.columns, stored)
      const outcome = !stored ? 'created' : Object.keys(changes).length > 0 ? 'updated' : 'unchanged'
      outcomes.push(outcome)
      if (entry.problems.length > 0 || outcome === 'unchanged') continue
      if (!stored) waiting.push([entry, changes])
      else {
        await this.#create(waiting.splice(0))
        await this.#update(entry, stored, changes)
      }
    }
    await this.#create(waiting)
    return outcomes
  }

  #keyText(values: readonly unknown[]): string {
    const { info, by } = this.#plan
    return JSON.stringify(by.map((name, at) => info.field(name).field.kind.format(values[at])))
  }

  /** The text of the values that it is matched by, if it has them all. */
  #keyOf(entry: Entry): string | undefined {
    if (entry.problems.length > 0 || this.#matching.length === 0) return undefined
    const values = this.#matching.map((at) => entry.values[at])
    for (const [at, value] of values.entries()) if (value instanceof Refusal) this.#refuseKey(entry, value, at)
    if (entry.problems.length > 0 || values.includes(null)) return undefined
    const key = this.#keyText(values)
    const row = this.#plan.seen.add(key, entry.number)
    if (row === undefined) return key
    this.#refuseKey(entry, new Refusal(message('Row {row} of the file has this too.', { row })))
    return undefined
  }

  #refuseKey(entry: Entry, refusal: Refusal, part = 0): void {
    refuseCell(entry, this.#plan.columns[this.#matching[part] as number] as Column, refusal)
  }

  #checkNew(entry: Entry, key: string | undefined): void {
    const { mode, columns } = this.#plan
    const fixed = this.#matching.findIndex((at) => columns[at]?.target.writes === 'never')
    if (mode === 'update') this.#refuseKey(entry, new Refusal(message('There is no such row to update.')))
    else if (key !== undefined && fixed >= 0)
      this.#refuseKey(
        entry,
        new Refusal(message('There is no such row to update. To add one, leave this empty.')),
        fixed,
      )
  }

  async #load(entries: readonly Entry[]): Promise<Map<string, AnyRow>> {
    if (entries.length === 0) return new Map()
    const { info, columns, by } = this.#plan
    const access = await info.access()
    const names = columns
      .map(({ target }) => target.property)
      .filter((name) => (access[name]?.read ?? 'none') !== 'none')
    let query = info.rows.select(...info.key, ...by, ...names)
    for (const { target } of columns.filter(({ isList }) => isList))
      query = query.with(target.property, (related) => related.select(...(target.relation?.target.key ?? [])))
    const tuples = entries.map(({ values }) => this.#matching.map((at) => values[at]))
    const filter =
      by.length === 1
        ? { [by[0] as string]: { in: tuples.map(([value]) => value) } }
        : { OR: tuples.map((tuple) => Object.fromEntries(by.map((name, at) => [name, tuple[at]]))) }
    const rows = await query.where(filter).all()
    return new Map(rows.map((row) => [this.#keyText(by.map((name) => row[name])), row]))
  }

  /** A batch that is refused is halved until the rows at fault stand alone. */
  async #create(waiting: readonly [Entry, AnyRow][]): Promise<void> {
    const [first, second] = waiting
    if (!first) return
    try {
      await this.#plan.info.rows.createMany(waiting.map(([, values]) => values))
    } catch (error) {
      const problems = problemsBehind(error, this.#plan.showsCauses)
      if (!second) return void first[0].problems.push(...problems)
      await this.#create(waiting.slice(0, waiting.length >> 1))
      await this.#create(waiting.slice(waiting.length >> 1))
    }
  }

  async #update(entry: Entry, stored: AnyRow, changes: AnyRow): Promise<void> {
    const { info, columns, by, showsCauses } = this.#plan
    const lookup = Object.fromEntries((info.key.length > 0 ? info.key : by).map((name) => [name, stored[name]]))
    const at = info.model.options.version ? columns.findIndex(({ target }) => target.name === 'version') : -1
    const version = entry.values[at]
    try {
      await info.rows.update(lookup, changes, typeof version === 'number' ? { version } : {})
    } catch (error) {
      entry.problems.push(...problemsBehind(error, showsCauses))
    }
  }
}
