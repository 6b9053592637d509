import { sentenceCase } from '../../core/names.ts'
import type { KindName } from '../../fields/kind.ts'
import type { Column } from '../../model/schema/column.ts'

const USUAL: Partial<Record<KindName, string>> = {
  email: 'ann@example.com',
  url: 'https://example.com',
  uuid: '0190b3c4-5d6e-7f80-9a1b-2c3d4e5f6a7b',
  date: '2027-01-31',
  time: '09:30:00',
  instant: '2027-01-31T09:30:00Z',
  boolean: 'true',
  json: '{}',
  bytes: 'AQ==',
}

/** A value that the column's own limits allow. */
export function sampleOf({ kind, declared, type }: Column): unknown {
  const { min, max, choices } = kind.limits
  if (kind.name === 'text' || kind.name === 'longText') {
    return `Sample ${sentenceCase(declared).toLowerCase()}`
      .padEnd(Number(min ?? 0), '.')
      .slice(0, Number(max))
      .replace(/ $/, '.')
  }
  const bound = type.type === 'text' || type.type === 'json' || type.type === 'bytes' ? undefined : (min ?? max)
  const number = type.type === 'decimal' && type.scale === type.precision ? '0' : '1'
  return bound ?? kind.parse(choices?.[0]?.value ?? USUAL[kind.name] ?? number)
}
