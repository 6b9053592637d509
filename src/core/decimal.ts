const DECIMAL = /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,3}))?$/i

/**
 * A decimal as a whole number of its smallest unit: `'12.5'` at scale 2 is `1250n`.
 * Further places are rounded half away from zero, as SQL does. Gives `undefined` for what is not a number.
 */
export function toUnits(text: string, scale: number): bigint | undefined {
  const [, sign, whole = '', fraction = '', exponent = '0'] = DECIMAL.exec(text) ?? []
  if (whole === '' && fraction === '') return undefined
  const digits = BigInt(whole + fraction)
  const shift = scale - fraction.length + Number(exponent)
  const units = shift >= 0 ? digits * 10n ** BigInt(shift) : divideRounding(digits, 10n ** BigInt(-shift))
  return sign === '-' ? -units : units
}

/** The one spelling of a decimal: no leading zeros, exactly `scale` places. */
export function fromUnits(units: bigint, scale: number): string {
  const digits = (units < 0n ? -units : units).toString().padStart(scale + 1, '0')
  const point = digits.length - scale
  return `${units < 0n ? '-' : ''}${digits.slice(0, point)}${scale > 0 ? '.' : ''}${digits.slice(point)}`
}

/** Divides by a positive number, rounding half away from zero. */
export function divideRounding(dividend: bigint, divisor: bigint): bigint {
  return (2n * dividend + (dividend < 0n ? -divisor : divisor)) / (2n * divisor)
}

/** A stored number, in whatever form its driver gave it, as a decimal with exactly `scale` places. */
export function toScale(value: unknown, scale: number): string {
  const text = String(value)
  const units = toUnits(text, scale)
  return units === undefined ? text : fromUnits(units, scale)
}
