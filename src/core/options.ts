import { PurlinError } from './errors.ts'
import { suggest } from './suggest.ts'

/** `tsx` runs code without checking its types, so a misspelt option would otherwise be ignored in silence. */
export function refuseUnknownOptions(subject: string, options: object, known: readonly string[]): void {
  const unknown = Object.keys(options).find((name) => !known.includes(name))
  if (unknown === undefined) return
  throw new PurlinError('unknown_option', `${subject} has no option "${unknown}".`, { fix: suggest(unknown, known) })
}
