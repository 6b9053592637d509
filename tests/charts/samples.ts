const times = (length, make) => Array.from({ length }, (_, index) => make(index))
const day = (index, options) =>
  new Date(Date.UTC(2025, 0, 1 + index)).toLocaleDateString('en', { ...options, timeZone: 'UTC' })
const months = (count) => times(count, (index) => day(index * 30.5 + 5, { month: 'short', year: 'numeric' }))
const wave = (count, seed, size = 100) =>
  times(count, (index) =>
    Math.round(size * (1.3 + Math.sin(index / 3 + seed) / 2 + Math.sin(index * 1.7 * (seed + 1)) / 5)),
  )
const one = (labels, values) => ({ labels, series: [{ label: 'Sales', values }] })
const many = (labels, names) => ({
  labels,
  series: names.map((label, index) => ({ label, values: wave(labels.length, index, 100 + ((index * 37) % 90)) })),
})

const COUNTRIES = [
  'USA',
  'Canada',
  'France',
  'Brazil',
  'Germany',
  'United Kingdom',
  'Czech Republic',
  'Portugal',
  'India',
  'Chile',
]
const LONG = [
  'Sir Topham and the Philharmonic Orchestra of the Northern Lowlands, live',
  'Donaudampfschifffahrtsgesellschaftskapitän',
  'Short',
  'Academy of the Fields & Chamber Choir',
]

/** The data that a chart finds hard, by title. */
export const SAMPLES = {
  Months: { ...one(months(24), wave(24, 0, 900)), currency: 'EUR', labelsTitle: 'Month' },
  Regions: { ...many(months(6), ['North', 'South', 'Overseas']), unit: 'kilogram' },
  Countries: {
    ...one(
      COUNTRIES,
      times(10, (index) => (523.06 / (index + 1)).toFixed(2)),
    ),
    currency: 'USD',
    labelsTitle: 'Country',
  },
  Empty: one([], []),
  Zeros: one(['A', 'B', 'C'], [0, 0, 0]),
  Single: one(['2025'], [42]),
  Negative: { ...one(COUNTRIES.slice(0, 7), [0.12, -0.3, 0.45, -0.05, 0.2, 0, -0.4]), format: 'percent' },
  Gaps: { ...one(months(9), [3000, 4200, null, 9100, null, Number.NaN, 5000, 7400, 6000]), format: 'duration' },
  Days: one(
    times(400, (index) => day(index, { dateStyle: 'medium' })),
    wave(400, 0),
  ),
  Crowd: many(
    months(8),
    times(30, (index) => `Branch ${index + 1}`),
  ),
  Huge: { ...one(['A', 'B', 'C'], [9007199254740993n, '123456789012345678.90', 4e16]), currency: 'USD' },
  Tiny: one(['A', 'B', 'C'], [0.0000012, 0.0000031, 0.00000007]),
  Long: one(LONG, [1_200_000, 3_400_000, 800_000, 2_100_000]),
  'Long series': many(LONG, LONG),
}

export const samplesOf = (type) =>
  Object.entries(SAMPLES).map(([title, data]) => ({
    ...data,
    type,
    title,
    series: type === 'pie' ? data.series.slice(0, 1) : data.series,
  }))
