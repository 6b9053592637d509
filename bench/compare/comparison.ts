/** One figure, against its target. */
export interface Comparison {
  readonly measure: string
  /** The median of the ratios within each round. */
  readonly ratio: number
  /** Like `≥ 1.25`. Null for one that is given only for interest. */
  readonly target: string | null
  readonly met: boolean | null
  /** The least and the greatest ratio. */
  readonly spread: readonly [number, number]
}

/** Comparisons that are made together, and that `--only` chooses by name. */
export interface Suite {
  readonly name: string
  run(rounds: number): Promise<Comparison[]>
}

export type Target = { readonly least: number } | { readonly most: number } | undefined

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((one, other) => one - other)
  return ((sorted[(sorted.length - 1) >> 1] ?? Number.NaN) + (sorted[sorted.length >> 1] ?? Number.NaN)) / 2
}

export function compare(measure: string, ratios: readonly number[], target: Target): Comparison {
  const rounded = (value: number): number => Number(value.toFixed(3))
  const ratio = median(ratios)
  const spread = [rounded(Math.min(...ratios)), rounded(Math.max(...ratios))] as const
  const verdict = !target
    ? { target: null, met: null }
    : 'least' in target
      ? { target: `≥ ${target.least}`, met: ratio >= target.least }
      : { target: `≤ ${target.most}`, met: ratio <= target.most }
  return { measure, ratio: rounded(ratio), ...verdict, spread }
}
