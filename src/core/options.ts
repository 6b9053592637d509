import { PurlinError } from './errors.ts'
import { suggest } from './suggest.ts'

/** `tsx` runs code without checking its types, so a misspelt option would otherwise be ignored in silence. */
export function refuseUnknownOptions(subject: string, options: object, known: readonly string[]): void {
  if (typeof options === 'number' || typeof options === 'boolean') {
    throw new PurlinError('unknown_option', `${subject} takes an object of options, not ${options}.`, {
      fix: `It may hold: ${known.join(', ')}.`,
    })
  }
  const unknown = Object.keys(options).find((name) => !known.includes(name))
  if (unknown === undefined) return
  throw new PurlinError('unknown_option', `${subject} has no option "${unknown}".`, { fix: suggest(unknown, known) })
}

export function positiveOption(name: string, value: number): number {
  if (typeof value === 'number' && value > 0 && Number.isFinite(value)) return value
  throw new PurlinError('invalid_setting', `${name} cannot be ${String(value)}.`, { fix: 'Give a number above zero.' })
}

export function countOption(name: string, value: number): number {
  if (Number.isInteger(value) && value > 0) return value
  throw new PurlinError('invalid_setting', `${name} cannot be ${String(value)}.`, {
    fix: 'Give a whole number above zero.',
  })
}

/** Names end up in tables, variables and URLs. */
export function checkName(sort: string, name: string): string {
  if (typeof name === 'string' && /^[a-z][\w.-]{0,99}$/i.test(name)) return name
  throw new PurlinError('invalid_name', `${JSON.stringify(name)} cannot be the name of ${sort}.`, {
    fix: 'Start it with a letter, and use at most 100 letters, digits, dots, hyphens and underscores.',
  })
}

/** Things by their names, which must differ. The same thing may be listed twice. */
export function byName<T extends { readonly name: string }>(sort: string, things: readonly T[]): Map<string, T> {
  const named = new Map<string, T>()
  for (const thing of things) {
    if ((named.get(thing.name) ?? thing) !== thing) {
      throw new PurlinError('duplicate_name', `Two ${sort} are named "${thing.name}".`, {
        fix: "Give each its own name. In a module that is mounted twice, begin it with the module's name.",
      })
    }
    named.set(thing.name, thing)
  }
  return named
}

/** A lone text in place of a list would be read letter by letter. */
export function listOption<List extends readonly unknown[]>(name: string, value: List): List {
  if (Array.isArray(value)) return value
  throw new PurlinError('invalid_setting', `${name} must be a list.`, { fix: 'Put even a single one in [ ].' })
}
