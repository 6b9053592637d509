import { createRequire } from 'node:module'
import { inspect } from 'node:util'
import type { Mode } from './environment.ts'
import { PurlinError } from './errors.ts'
import type { Logger } from './logger.ts'
import { suggest } from './suggest.ts'

const LEVELS = ['debug', 'info', 'warn', 'error', 'silent']

type Level = keyof Logger

/** JSON lines from pino in production, and plain lines for a person to read otherwise. */
export function defaultLogger(mode: Mode, lowest: string = mode === 'test' ? 'error' : 'info'): Logger {
  if (!LEVELS.includes(lowest)) {
    throw new PurlinError('bad_setting', `LOG_LEVEL cannot be "${lowest}".`, { fix: suggest(lowest, LEVELS) })
  }
  let pino: Logger | undefined

  function writer(level: Level): Logger[Level] {
    if (LEVELS.indexOf(level) < LEVELS.indexOf(lowest)) return () => {}
    if (mode !== 'production') return (details, text) => writePlainly(level, details, text)
    return (details, text) => {
      pino ??= loadPino()
      pino[level](details, text)
    }
  }

  return { debug: writer('debug'), info: writer('info'), warn: writer('warn'), error: writer('error') }
}

function loadPino(): Logger {
  const pino: typeof import('pino').pino = createRequire(import.meta.url)('pino')
  return pino({ level: 'debug' })
}

function writePlainly(level: Level, { err, ...details }: Record<string, unknown>, text: string): void {
  const facts = Object.entries(details).map(([name, value]) => ` ${name}=${inspect(value, { breakLength: Infinity })}`)
  process.stderr.write(`${level}: ${text}${facts.join('')}\n${err === undefined ? '' : `${inspect(err)}\n`}`)
}
