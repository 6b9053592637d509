import type { Column } from './column.ts'

/** The best first. Beside a person's name, `title` is their job. */
const NAMING = ['name', 'fullName', 'lastName', 'surname', 'title']
const CONTACT_DETAIL = /(?:address|street|city|state|country|postalCode|zip|phone|fax)$/i

function isPlainLine({ kind, managed, field: { settings } }: Column): boolean {
  const isHidden = settings.secret || settings.restricted?.read
  const isLine = ['text', 'email'].includes(kind.name) || (kind.name === 'translated' && !kind.limits.long)
  return isLine && !managed && !settings.reference && !isHidden
}

/** An invoice is not known by its billing address. */
function isIncidental({ name, field }: Column): boolean {
  return field.settings.optional === true && CONTACT_DETAIL.test(name) && !/mail/i.test(name)
}

/** The text that best stands for a row, for a model that names none. */
export function usualDisplay(columns: readonly Column[]): Column | undefined {
  const lines = columns.filter(isPlainLine)
  const [named] = NAMING.flatMap((name) => lines.filter((line) => line.name === name))
  return named ?? lines.find((line) => !isIncidental(line))
}
