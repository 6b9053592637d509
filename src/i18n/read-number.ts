/** What a text can mean. More than one reading makes it ambiguous, and none makes it unreadable. */
export type Readings = readonly string[]

const LONGEST = 500
const INVISIBLE = /[\u061C\u200E\u200F\u202A-\u202E\u2066-\u2069]/g
const PLAIN = /^(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d{1,3})?$/i
/** In threes, or as in India. */
const GROUPED = /^[1-9]\d{0,2}(?:(?:_\d{3})+|(?:_\d{2})+_\d{3})$/

/** Digits of any script as 0 to 9, and each sort of space and dash as the plain one. */
export function plainCharacters(text: string): string {
  return text
    .slice(0, LONGEST + 1)
    .normalize('NFKC')
    .replace(INVISIBLE, '')
    .replace(/[\u2010-\u2013\u2212]/g, '-')
    .replace(/\s+/g, ' ')
    .replace(/(?!\d)\p{Nd}/gu, (digit) => {
      // Unicode keeps each script's digits in runs of ten, from zero.
      const code = digit.codePointAt(0) as number
      let zero = code
      while (/\p{Nd}/u.test(String.fromCodePoint(zero - 1))) zero--
      return String((code - zero) % 10)
    })
    .trim()
}

export function marksOf(locale: string): { decimal: string; group: string } {
  const parts = new Intl.NumberFormat(locale, { numberingSystem: 'latn' }).formatToParts(1_000_000.5)
  const mark = (type: string): string => parts.find((part) => part.type === type)?.value ?? ''
  return { decimal: mark('decimal'), group: mark('group') }
}

/** The number that `text` is if `decimal` is its decimal mark, and `group` or spaces or apostrophes part its thousands. */
export function readWith(text: string, decimal: string, group: string): string | undefined {
  const [whole = '', fraction = '', stray] = text.split(decimal)
  const marked = [...whole].map((mark) => (mark === group || " '’".includes(mark) ? '_' : mark)).join('')
  const isWhole = /^\d*$/.test(whole) || (GROUPED.test(marked) && !whole.includes('_'))
  if (!isWhole || stray !== undefined || !/^\d*$/.test(fraction) || whole + fraction === '') return undefined
  return `${marked.replaceAll('_', '') || '0'}${fraction && `.${fraction}`}`
}

/** What a typed number can mean in a locale, each in the plain spelling, which is always read too. */
export function readNumber(typed: string, locale: string): Readings {
  if (typed.length > LONGEST) return []
  const { decimal, group } = marksOf(locale)
  const [, sign = '', digits = ''] = /^([+-]?) ?(.*)$/.exec(plainCharacters(typed)) ?? []
  const text = digits.replaceAll('\u066B', decimal).replaceAll('\u066C', ' ')
  const plain = readWith(text, '.', ' ') ?? (PLAIN.test(text) ? text : undefined)
  const readings = new Set([readWith(text, decimal, group), plain])
  return [...readings].flatMap((reading) => (reading === undefined ? [] : `${sign === '-' ? sign : ''}${reading}`))
}

/** A plain number as a person in the locale would type it. It has no groups, so it reads back in one way only. */
export function writeNumber(plain: string, locale: string): string {
  return plain.includes('e') ? plain : plain.replace('.', marksOf(locale).decimal)
}
