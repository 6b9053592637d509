import type { Decisions, Prompts } from '../../migrate/decisions.ts'
import { usageError } from '../command.ts'
import { ask, isInteractive } from '../terminal.ts'

export const FILL_FLAG = {
  value: 'TABLE.COLUMN=VALUE',
  repeats: true,
  help: 'The value for rows that lack one in a required column',
} as const

/** The flags that `up` and `down` share. */
export const RUN_FLAGS = {
  sql: { help: 'Print the SQL, and run nothing' },
  'allow-data-loss': { help: 'Consent to steps that drop or cut data' },
  fill: FILL_FLAG,
} as const

export function terminalPrompts(): Prompts | undefined {
  if (!isInteractive()) return undefined
  return {
    confirm: async (question) => /^y(?:es)?$/i.test((await ask(`${question} [y/N] `)).trim()),
    ask: (question) => ask(`${question} `),
  }
}

/** Reads the values of a flag that is given as `--flag NAME=VALUE`. */
export function pairs(flag: string, given: readonly string[]): Record<string, string> {
  return Object.fromEntries(
    given.map((pair) => {
      const at = pair.indexOf('=')
      if (at < 1) throw usageError(`--${flag} cannot be "${pair}".`, 'Give a name, "=" and a value.')
      return [pair.slice(0, at), pair.slice(at + 1)]
    }),
  )
}

export function decisions(flags: { readonly 'allow-data-loss': boolean; readonly fill: string[] }): Decisions {
  return { allowDataLoss: flags['allow-data-loss'], fill: pairs('fill', flags.fill), prompts: terminalPrompts() }
}
