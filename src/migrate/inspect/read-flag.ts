import { snakeCase } from '../../core/names.ts'
import type { FoundColumn } from '../../sql/catalog.ts'
import { isNumber, isText, type Reading } from './reading.ts'

const FLAG_NAME = /^(?:is|has|can|was)_|(?:^|_)(?:flag|active|enabled|disabled|deleted|visible|published|paid)$/
// biome-ignore format: one line reads better
const WORD_PAIRS = [['y', 'n'], ['t', 'f'], ['true', 'false'], ['yes', 'no'], ['1', '0']] as const

function inCaseOf(example: string, word: string): string {
  if (example === example.toUpperCase()) return word.toUpperCase()
  return example === example.toLowerCase() ? word : word.charAt(0).toUpperCase() + word.slice(1)
}

/** What a column without values may be judged by. `true` and `false` are SQL there, and not words to store. */
function defaultAsSample({ default: fallback, type }: FoundColumn): unknown[] {
  if (fallback?.is !== 'value' || (type?.type === 'boolean' && /^(?:true|false)$/.test(fallback.text))) return []
  return [type?.type !== 'text' && /^-?\d$/.test(fallback.text) ? Number(fallback.text) : fallback.text]
}

/** Recognises yes and no. Numbers, and one word alone, count only if the column's name or type says so. */
export function readFlag(column: FoundColumn, sample: readonly unknown[]): Reading | undefined {
  const isExpected = column.type?.type === 'boolean' || FLAG_NAME.test(snakeCase(column.name))
  const values = [...new Set(sample.length > 0 ? sample : defaultAsSample(column))]
  if (values.length === 0) return undefined
  if (values.every(isNumber)) {
    const yes = [1, -1].find((number) => values.every((value) => value === 0 || value === number))
    if (!isExpected || !yes) return undefined
    return { kind: 'boolean', storedAs: column.fit === 'loose' && yes === 1 ? undefined : { true: yes, false: 0 } }
  }
  if (!values.every(isText)) return undefined
  const words = new Set(values.map((value) => value.toLowerCase()))
  const pair = WORD_PAIRS.find((both) => [...words].every((word) => both.some((known) => known === word)))
  if (!pair || !(isExpected || (words.size === 2 && pair[0] !== '1'))) return undefined
  const [example = ''] = values
  return { kind: 'boolean', storedAs: { true: inCaseOf(example, pair[0]), false: inCaseOf(example, pair[1]) } }
}
