import type { Layout, TableLayout } from '../layout.ts'
import { evolve } from '../steps/evolve.ts'
import type { Step } from '../steps/types.ts'

/** A migration as it is being put together. Each step is tried on the tables as it is added. */
export class Draft {
  readonly steps: Step[] = []
  /** What whoever runs it should know. */
  readonly notes: string[] = []
  layout: Layout
  readonly #module: string | undefined
  readonly #unmanaged: readonly string[]

  /** `unmanaged` are tables to leave alone, even if an earlier migration made them. */
  constructor(layout: Layout, module: string | undefined, unmanaged: readonly string[]) {
    this.#unmanaged = unmanaged
    this.layout = layout
    this.#module = module
  }

  /** The tables of the app or module that the migration is for. */
  get own(): TableLayout[] {
    return [...this.layout.values()].filter(
      (table) => table.module === this.#module && !this.#unmanaged.includes(table.name),
    )
  }

  find(name: string): TableLayout | undefined {
    return this.own.find((table) => table.name === name)
  }

  add(step: Step): void {
    this.layout = evolve(this.layout, step, this.#module)
    this.steps.push(step)
  }
}
