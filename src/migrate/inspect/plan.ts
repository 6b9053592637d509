import type { ModelOptions } from '../../model/model.ts'

/** Stands for another model among the arguments of a call. */
export class ModelName {
  readonly name: string

  constructor(name: string) {
    this.name = name
  }
}

/** A function among the arguments of a call, with the source to write for it. */
export class Code {
  readonly source: string
  readonly value: () => unknown

  constructor(source: string, value: () => unknown) {
    this.source = source
    this.value = value
  }
}

/** A method with its arguments. The first of a chain is called on `field`. */
export type Call = readonly [method: string, ...given: unknown[]]

/** A model as plain data, from which both its source and the model itself can be made. */
export interface ModelPlan {
  readonly name: string
  readonly fields: ReadonlyMap<string, readonly Call[]>
  readonly options: ModelOptions
}

/** Something that was left out, or mapped in a way that its owner should know of. */
export interface Note {
  /** A table, or `table.column`. */
  readonly place: string
  readonly text: string
}
