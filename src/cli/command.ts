import { inspect } from 'node:util'
import { PurlinError } from '../core/errors.ts'

export interface Flag {
  readonly help: string
  /** What the help calls its value, such as `EMAIL`. A flag without one is a switch. */
  readonly value?: string
  /** May be given several times. */
  readonly repeats?: boolean
}

type FlagValues<Flags> = {
  readonly [Name in keyof Flags]: Flags[Name] extends { repeats: true }
    ? string[]
    : Flags[Name] extends { value: string }
      ? string | undefined
      : boolean
}

export interface Command<Flags = Readonly<Record<string, Flag>>> {
  /** Said in its help, after its summary. */
  readonly details?: string
  /** The names of its arguments, such as `DIR`. One in square brackets may be left out, and `...` takes the rest. */
  readonly args?: readonly string[]
  readonly flags?: Flags
  /** All that follows its first argument is for another program, flags included. */
  readonly passesOn?: boolean
  /** Throws to fail. It may also give an exit code. */
  run(flags: FlagValues<Flags>, ...args: string[]): Promise<unknown>
}

/** Declares a command. Its name and summary are in `catalogue.ts`. */
export function command<const Flags extends Readonly<Record<string, Flag>> = Record<never, never>>(
  definition: Command<Flags>,
): Command {
  return definition as Command
}

export function usageError(problem: string, fix?: string): PurlinError {
  return new PurlinError('invalid_usage', problem, { fix })
}

/** The value of a flag that counts something, if it was given. */
export function wholeNumber(flag: string, text: string | undefined, least: number, most: number): number | undefined {
  if (text === undefined) return undefined
  if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text)
  throw usageError(`--${flag} cannot be "${text}".`, `Give a number from ${least} to ${most}.`)
}

/** Purlin's own errors say all there is to say. Any other needs its stack. */
export function described(error: unknown): string {
  return error instanceof PurlinError ? error.message : inspect(error)
}
