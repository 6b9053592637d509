import { suggest } from '../../../core/suggest.ts'
import type { HasDb } from '../../../work/context.ts'
import { configOf } from '../config.ts'
import { type NamedRight, StoredDefinition } from '../models/people.ts'
import { type AnyDefinition, atLeast, invalidRight } from './declare.ts'

export const placeOf = ({ kind, name }: NamedRight): string => `${kind} ${name}`

/** One application's roles and sets, and what follows from each. */
export class Catalogue {
  readonly #definitions: ReadonlyMap<string, AnyDefinition>

  /** Of two with one name, the later counts. */
  constructor(definitions: readonly AnyDefinition[]) {
    this.#definitions = new Map(definitions.map((definition) => [placeOf(definition), definition]))
  }

  /** The declared ones, and those in the database. With `lock`, until the transaction ends. */
  static async load(ctx: HasDb, { lock = false } = {}): Promise<Catalogue> {
    const { application, roles } = configOf(ctx)
    const query = ctx.db.sudo()(StoredDefinition).where({ application })
    const stored = await (lock ? query.lock() : query).select('kind', 'name', 'label', 'rank', 'includes').all()
    return new Catalogue([...stored.map((row) => ({ ...row, declared: false })), ...roles])
  }

  /** The highest rank first, and then by name. */
  get all(): AnyDefinition[] {
    const rankOf = ({ rank }: AnyDefinition): number => rank ?? Number.MIN_SAFE_INTEGER
    return [...this.#definitions.values()].sort(
      (one, other) => rankOf(other) - rankOf(one) || (one.name < other.name ? -1 : 1),
    )
  }

  find(right: NamedRight): AnyDefinition | undefined {
    return this.#definitions.get(placeOf(right))
  }

  get(right: NamedRight): AnyDefinition {
    const found = this.find(right)
    if (found) return found
    throw invalidRight(`There is no ${right.kind} "${right.name.slice(0, 100)}".`, this.adviceOn(right))
  }

  /** What to do about a role or a set that is not here. */
  adviceOn(right: NamedRight): string {
    const known = this.all.flatMap(({ kind, name }) => (kind === right.kind ? name : []))
    return `${suggest(right.name, known) ?? ''} A new one must be listed under roles in auth(), or created first.`.trim()
  }

  /** A right, and all that is in it at any depth. A role that no longer exists gives nothing. */
  within(right: NamedRight): NamedRight[] {
    const reached = new Map([[placeOf(right), right]])
    for (const next of reached.values())
      for (const inner of this.find(next)?.includes ?? []) reached.set(placeOf(inner), inner)
    return [...reached.values()].filter((one) => one.kind === 'permission' || this.find(one))
  }

  /** Every name that `can` says yes to for the holder of a right. */
  permissionsOf(right: NamedRight): string[] {
    return this.within(right).flatMap((one) => {
      if (one.kind !== 'role') return one.kind === 'permission' ? one.name : []
      const { rank } = this.get(one)
      const outranked = [...this.#definitions.values()].filter(
        (other) => rank !== null && other.rank !== null && other.rank <= rank,
      )
      return [one, ...outranked].map(({ name }) => atLeast(name))
    })
  }

  /** Throws unless all that a definition names exists, and none of that leads back to it. */
  check(definition: AnyDefinition): void {
    for (const inner of definition.includes.filter(({ kind }) => kind !== 'permission')) {
      if (this.within(this.get(inner)).some((one) => placeOf(one) === placeOf(definition)))
        throw invalidRight(`"${definition.name}" cannot inherit from "${inner.name}", which leads back to it.`)
    }
  }
}
