import { positiveOption, refuseUnknownOptions } from '../../core/options.ts'

/** What a model's history holds. */
export interface HistoryOptions {
  /** With `false`, it records which fields changed, but not their values. */
  readonly values?: boolean
  /** Also records which users read a row with `get` or `find`. */
  readonly views?: boolean
  /** Days after which an entry is removed. Default: never. */
  readonly keepDays?: number
}

export function historyOptionsOf(
  model: string,
  given: boolean | HistoryOptions | undefined,
): HistoryOptions | undefined {
  if (typeof given !== 'object') return given ? {} : undefined
  refuseUnknownOptions(`The history of "${model}"`, given, ['values', 'views', 'keepDays'])
  if (given.keepDays !== undefined) positiveOption('keepDays', given.keepDays)
  return given
}

/** Entries from before this moment are no longer kept. */
export function keptSince({ keepDays }: HistoryOptions, now: Date): Date | undefined {
  return keepDays === undefined ? undefined : new Date(now.getTime() - keepDays * 24 * 60 * 60_000)
}
