import type { Token } from './tokens.ts'

/** A path, or a function of one. An empty path is `*`. */
export interface Value {
  readonly at: number
  readonly path: readonly Token[]
  readonly call?: Token
  readonly distinct?: boolean
  readonly timeZone?: Token
}

export type Expression =
  | { readonly is: 'and' | 'or'; readonly parts: readonly Expression[] }
  | { readonly is: 'not'; readonly part: Expression }
  | { readonly is: 'some' | 'every' | 'none'; readonly relation: Token; readonly part: Expression | undefined }
  | {
      readonly is: 'test'
      readonly value: Value
      readonly operator: string
      readonly operands: readonly Token[]
      readonly at: number
    }

/** A query in text, read but not yet checked against a model. */
export interface Syntax {
  readonly select?: readonly { readonly value: Value; readonly alias: string | undefined }[]
  readonly where?: Expression
  readonly groupBy?: readonly Value[]
  readonly having?: Expression
  readonly orderBy?: readonly { readonly value: Value; readonly descending: boolean }[]
  readonly limit?: number
  readonly offset?: number
  /** Where the first clause stands that changes the shape of the result. */
  readonly reshapesAt?: number
}
