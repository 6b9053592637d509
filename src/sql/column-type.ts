/** How a value is stored, in words that every dialect translates for its own database. */
export type ColumnType =
  | { readonly type: 'text'; readonly max?: number }
  | { readonly type: 'bytes'; readonly max?: number }
  | { readonly type: 'decimal'; readonly precision: number; readonly scale: number }
  | { readonly type: 'integer' | 'bigint' | 'float' | 'boolean' | 'date' | 'time' | 'instant' }
  | { readonly type: 'uuid' | 'json' }

export type DecimalType = Extract<ColumnType, { type: 'decimal' }>

/** The most digits that a decimal column keeps on every database. */
export const MAX_PRECISION = 38

/** The places that an average of decimals has beyond those of its column. */
export const AVERAGE_EXTRA_SCALE = 4
