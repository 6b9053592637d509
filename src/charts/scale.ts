import { formatNameOf, formatted, type ValueFormat } from '../ui/value-format.ts'
import type { Reader } from './values.ts'

export interface Scale {
  readonly ticks: readonly { readonly value: number; readonly text: string }[]
  /** From 0 at the first tick to 1 at the last. */
  share(value: number): number
}

export interface Extent {
  readonly least: number
  readonly most: number
  /** Counts get no ticks between whole numbers. */
  readonly whole: boolean
}

const [MINUTE, HOUR, DAY] = [60, 3600, 86_400]
const CLOCK_STEPS = [
  ...[1, MINUTE].flatMap((span) => [1, 2, 5, 10, 15, 30].map((count) => count * span)),
  ...[1, 2, 3, 6, 12].map((count) => count * HOUR),
]
/** Beyond these, the arithmetic of floats fails. */
const [LEAST_STEP, MOST_VALUE] = [1e-300, 1e307]

function roundStep(least: number): number {
  const exponent = Math.floor(Math.log10(least))
  return (
    [1, 2, 5].map((digit) => Number(`${digit}e${exponent}`)).find((step) => step >= least) ??
    Number(`1e${exponent + 1}`)
  )
}

function stepOf(least: number, format: ValueFormat): number {
  if (formatNameOf(format) !== 'duration' || least < 1) return roundStep(least)
  return CLOCK_STEPS.find((step) => step >= least) ?? roundStep(Math.max(least / DAY, 1)) * DAY
}

/** How to write numbers of about this size briefly. */
export function briefly(size: number, maximumSignificantDigits: number): Intl.NumberFormatOptions {
  const extreme = size >= 1e15 || (size > 0 && size < 1e-5)
  const notation = extreme ? 'scientific' : size >= 100_000 ? 'compact' : 'standard'
  return { notation, maximumSignificantDigits }
}

/** An axis of round values that takes in the extent, in about this many steps. */
export function scaleOf(ctx: Reader, format: ValueFormat, extent: Extent, steps: number): Scale {
  const within = (value: number): number => Math.max(-MOST_VALUE, Math.min(value, MOST_VALUE))
  const least = within(extent.least)
  const most = extent.most === extent.least ? least + 1 : within(extent.most)
  const whole = extent.whole && formatNameOf(format) !== 'percent'
  const step = stepOf(Math.max((most - least) / steps, whole ? 1 : LEAST_STEP), format)
  // The margin keeps 0.1 + 0.2 from getting a step beyond 0.3.
  const first = Math.floor(least / step + 1e-9)
  const count = Math.max(Math.ceil(most / step - 1e-9) - first, 1)
  const values = Array.from({ length: count + 1 }, (_, index) => Number(((first + index) * step).toPrecision(15)))
  const options = briefly(Math.max(-least, most), 15)
  return {
    ticks: values.map((value) => ({
      value,
      text: formatted(ctx, format, value, value === 0 ? briefly(0, 1) : options),
    })),
    share: (value) => Math.max(0, Math.min((value / step - first) / count, 1)),
  }
}
