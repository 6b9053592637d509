import type { Environment, Mode } from '../environment.ts'
import { PurlinError } from '../errors.ts'
import { type Logger, loggerOf } from '../logger.ts'
import { listOption, refuseUnknownOptions } from '../options.ts'
import { suggest } from '../suggest.ts'
import { type LogDestination, openDestination } from './destinations.ts'
import { Masker } from './mask.ts'

const LEVELS = ['debug', 'info', 'warn', 'error', 'silent'] as const
const REQUEST_LOGS = ['full', 'short', 'off'] as const

type LogLevel = (typeof LEVELS)[number]
export type RequestLog = (typeof REQUEST_LOGS)[number]

interface CategoryOptions {
  /** The lowest level that is written. */
  readonly level?: LogLevel
  readonly to?: LogDestination
}

/** The `log` option of an app. `LOG_LEVEL` and `LOG_REQUESTS` win over it. */
export interface LogOptions extends CategoryOptions {
  /** By the `category` among a line's details. `billing` also covers `billing.refunds`. */
  readonly categories?: Readonly<Record<string, CategoryOptions>>
  /** Default: `short` in development, and otherwise `off`. */
  readonly requests?: RequestLog
  /** Further names whose values are secret. */
  readonly mask?: readonly string[]
}

interface LogSources {
  readonly mode: Mode
  readonly root: string
  readonly env: Environment
  readonly options: { readonly log?: LogOptions; readonly logger?: Logger; readonly secret?: string | undefined }
}

/** An app's log, as its options and variables describe it. */
export interface Log {
  readonly logger: Logger
  readonly masker: Masker
  readonly requests: RequestLog
}

function oneOf<Choice extends string>(name: string, value: string, choices: readonly Choice[]): Choice {
  if (choices.includes(value as Choice)) return value as Choice
  throw new PurlinError('invalid_setting', `${name} cannot be "${value}".`, {
    fix: suggest(String(value), choices) ?? `Choose from ${choices.join(', ')}.`,
  })
}

/** The entry for a category, for the nearest one above it, or else that for the empty name. */
function closest<T>(entries: ReadonlyMap<string, T>, category: unknown): T {
  let name = typeof category === 'string' ? category : ''
  while (!entries.has(name)) name = name.slice(0, Math.max(0, name.lastIndexOf('.')))
  return entries.get(name) as T
}

export function openLog({ mode, root, env, options }: LogSources): Log {
  const { log = {}, logger: own } = options
  refuseUnknownOptions('log', log, ['level', 'to', 'categories', 'requests', 'mask'])
  const masker = new Masker(env, listOption('log.mask', log.mask ?? []), options.secret)
  const rank = (name: string, level: string) => LEVELS.indexOf(oneOf(name, level, LEVELS))
  const open = (to: LogDestination) => openDestination(to, mode, root)

  // The app's own logger has a level of its own.
  const usualLevel = own ? 'debug' : mode === 'test' ? 'error' : 'info'
  const lowest = new Map([['', rank('log.level', log.level ?? usualLevel)]])
  const destinations = new Map([['', open(log.to ?? own ?? (mode === 'production' ? 'stdout' : 'stderr'))]])
  for (const [name, category] of Object.entries(log.categories ?? {})) {
    const given = typeof category === 'string' ? { level: category } : category
    refuseUnknownOptions(`The log category "${name}"`, given, ['level', 'to'])
    if (given.level !== undefined) lowest.set(name, rank(`The level of "${name}"`, given.level))
    if (category.to !== undefined) destinations.set(name, open(category.to))
  }
  for (const part of env.LOG_LEVEL?.split(/[\s,]+/).filter(Boolean) ?? []) {
    const at = part.indexOf('=')
    lowest.set(part.slice(0, Math.max(0, at)), rank('LOG_LEVEL', part.slice(at + 1)))
  }

  const logger = loggerOf((level) => {
    const height = LEVELS.indexOf(level)
    return (details, text) => {
      const category = details?.category
      if (height < closest(lowest, category)) return
      closest(destinations, category)[level](masker.value(details), masker.value(text))
    }
  })
  const requests = env.LOG_REQUESTS
    ? oneOf('LOG_REQUESTS', env.LOG_REQUESTS, REQUEST_LOGS)
    : oneOf('log.requests', log.requests ?? (mode === 'development' ? 'short' : 'off'), REQUEST_LOGS)
  return { logger, masker, requests }
}

/** Plain lines on standard error, for a command that has no app. */
export function terminalLogger(level: LogLevel = 'info'): Logger {
  return openLog({ mode: 'development', root: '.', env: {}, options: { log: { level } } }).logger
}
