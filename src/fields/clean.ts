import { PurlinError } from '../core/errors.ts'
import { suggest } from '../core/suggest.ts'
import type { AnyField } from './value-field.ts'

const NAMED = {
  lowerCase: (text: string) => text.toLowerCase(),
  upperCase: (text: string) => text.toUpperCase(),
  singleSpaces: (text: string) => text.replace(/\s+/g, ' '),
  noSpaces: (text: string) => text.replace(/\s/g, ''),
  digits: (text: string) => text.normalize('NFKC').replace(/\D/g, ''),
  normalize: (text: string) => text.normalize('NFC').replace(/[\u00AD\u200B\uFEFF]/g, ''),
}

/** A clean-up filter: the name of one of Purlin's, or a function. */
export type Cleaner = keyof typeof NAMED | ((text: string) => string)

const CLEANER_NAMES = Object.keys(NAMED)

export function checkCleaners(cleaners: readonly Cleaner[]): readonly Cleaner[] {
  const unknown = cleaners.find((cleaner) => typeof cleaner !== 'function' && !Object.hasOwn(NAMED, cleaner))
  if (unknown === undefined) return cleaners
  throw new PurlinError('invalid_field', `There is no clean-up filter "${unknown}".`, {
    fix: suggest(String(unknown), CLEANER_NAMES),
  })
}

export function cleanText({ settings: { cleaners } }: AnyField, text: string): string {
  if (!cleaners || text === '') return text
  return cleaners.reduce((cleaned: string, next) => (typeof next === 'string' ? NAMED[next] : next)(cleaned), text)
}
