import { PurlinError } from '../core/errors.ts'
import { boundedMemo } from './memo.ts'

const LONGEST_HEADER = 256
const TAG = /^[a-z]{2,3}(?:[-_][a-z\d]{2,8}){0,3}$/i
const REGION = /-([a-z]{2}|\d{3})(?:-|$)/i
const RIGHT_TO_LEFT_SCRIPTS = ['Adlm', 'Arab', 'Hebr', 'Mand', 'Nkoo', 'Rohg', 'Samr', 'Syrc', 'Thaa']
const scripts = boundedMemo<string | undefined>(500)
const ownNames = boundedMemo<string>(500)

export type Direction = 'ltr' | 'rtl'

/** `pt_br` as `pt-BR`, or undefined if it is no language tag. */
export function tagNamed(written: string): string | undefined {
  try {
    return TAG.test(written) ? new Intl.Locale(written.replaceAll('_', '-')).baseName : undefined
  } catch {
    return undefined
  }
}

export function requireTag(written: string): string {
  const tag = tagNamed(written)
  if (tag) return tag
  throw new PurlinError('invalid_locale', `"${written}" is not a language tag.`, {
    fix: 'Write it like "de" or "pt-BR".',
  })
}

/** `app` has the form of a tag, but names no language. */
export function isKnownLanguage(tag: string): boolean {
  return englishName(baseLanguage(tag)) !== undefined
}

function englishName(tag: string): string | undefined {
  return new Intl.DisplayNames('en', { type: 'language', fallback: 'none' }).of(tag)
}

/** What a language's own speakers call it, as the first word of a sentence: `Français`. */
export function ownName(tag: string): string {
  return ownNames(tag, () => {
    const name = new Intl.DisplayNames([tag, 'en'], { type: 'language' }).of(tag) ?? tag
    return name.replace(/^\p{Changes_When_Titlecased}/u, (first) => first.toLocaleUpperCase(tag))
  })
}

/** `zh-Hant-TW`, then `zh-Hant`, then `zh`. */
export function widening(tag: string): string[] {
  const parts = tag.split('-')
  return parts.map((_, dropped) => parts.slice(0, parts.length - dropped).join('-'))
}

export function baseLanguage(tag: string): string {
  return tag.split('-', 1)[0] as string
}

export function regionOf(tag: string): string | undefined {
  return REGION.exec(tag)?.[1]?.toUpperCase()
}

/** The script that a tag names or implies: `Hant` for `zh-TW`. */
export function scriptOf(tag: string): string | undefined {
  return scripts(tag, () => new Intl.Locale(tag).maximize().script)
}

export function directionOf(tag: string): Direction {
  return RIGHT_TO_LEFT_SCRIPTS.includes(scriptOf(tag) ?? '') ? 'rtl' : 'ltr'
}

/** The day that a week starts with there: 1 is Monday, and 7 is Sunday. */
export function firstWeekday(tag: string): number {
  type Week = { firstDay: number }
  const locale = new Intl.Locale(tag) as Intl.Locale & { weekInfo?: Week; getWeekInfo?(): Week }
  return (locale.getWeekInfo?.() ?? locale.weekInfo)?.firstDay ?? 1
}

/** The part of an Accept-Language header that is read. */
export function clipHeader(header: string): string {
  return header.slice(0, LONGEST_HEADER)
}

/** The tags of an Accept-Language header, the most wanted first. */
export function byPreference(header: string): string[] {
  return clipHeader(header)
    .split(',')
    .map((entry) => {
      const [tag = '', weight = '1'] = entry.split(/;\s*q=/i)
      return { tag: tag.trim(), weight: Number(weight) }
    })
    .filter(({ weight }) => weight > 0)
    .sort((a, b) => b.weight - a.weight)
    .flatMap(({ tag }) => tagNamed(tag) ?? [])
}

/** The tag among `offered` that serves a reader of `wanted`: itself, a wider one, or that of another region. */
export function closestTag(wanted: string, offered: readonly string[]): string | undefined {
  if (offered.includes(wanted)) return wanted
  const related = offered.filter((tag) => baseLanguage(tag) === baseLanguage(wanted))
  const readable = related.filter((tag) => scriptOf(tag) === scriptOf(wanted))
  const candidates = readable.length > 0 ? readable : related
  return widening(wanted).find((tag) => candidates.includes(tag)) ?? candidates[0]
}
