import { type Kind, type Refusal, refuse } from '../kind.ts'

const SPELLINGS = new Map<string, boolean>([
  ...['true', '1', 'on', 'yes'].map((text) => [text, true] as const),
  ...['false', '0', 'off', 'no'].map((text) => [text, false] as const),
])

export function booleanKind(): Kind<boolean> {
  const accept = (value: unknown): boolean | Refusal =>
    typeof value === 'boolean' ? value : refuse('Choose yes or no.')
  return {
    name: 'boolean',
    column: { type: 'boolean' },
    limits: {},
    accept,
    limit: () => undefined,
    parse: (text) => accept(SPELLINGS.get(text.trim().toLowerCase())),
    format: String,
  }
}
