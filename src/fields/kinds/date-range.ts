import { isPlainObject } from '../../core/objects.ts'
import { type Kind, Refusal, refuse } from '../kind.ts'
import type { Range } from './ordered.ts'
import { dateKind } from './time.ts'

/** Two days, both included. */
export interface DateRange {
  readonly from: string
  readonly to: string
}

export function dateRangeKind(range: Range<string>): Kind<DateRange> {
  const day = dateKind(range)
  const accept = (value: unknown): DateRange | Refusal => {
    if (!isPlainObject(value) || !value.from || !value.to) return refuse('Enter the first and the last day.')
    const [from, to] = [day.accept(value.from), day.accept(value.to)]
    if (from instanceof Refusal) return from
    if (to instanceof Refusal) return to
    return from <= to ? { from, to } : refuse('The last day cannot be before the first.')
  }
  return {
    name: 'dateRange',
    column: { type: 'json' },
    limits: day.limits,
    accept,
    limit: ({ from, to }) => day.limit(from) ?? day.limit(to),
    parse(text) {
      const [from, to] = text.split(/\/(.*)/s).map((part) => part.trim())
      return accept({ from, to })
    },
    format: ({ from, to }) => `${from}/${to}`,
  }
}
