import { appendFileSync, mkdirSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, resolve } from 'node:path'
import { inspect } from 'node:util'
import type { Mode } from '../environment.ts'
import { PurlinError } from '../errors.ts'
import { type Logger, loggerOf } from '../logger.ts'

/** `stdout`, `stderr`, the path of a file from the app's root, or a logger. */
export type LogDestination = string | Logger

const FILE_OPTIONS = { mode: 0o640 }

/** Files get JSON lines. So do the process's own streams in production, which otherwise get lines for a person. */
export function openDestination(to: LogDestination, mode: Mode, root: string): Logger {
  if (typeof to === 'object' && typeof to?.error === 'function') return to
  if (typeof to !== 'string' || to === '') {
    throw new PurlinError('invalid_setting', `The log cannot go to ${inspect(to)}.`, {
      fix: 'Give "stdout", "stderr", the path of a file, or a logger.',
    })
  }
  if (to !== 'stdout' && to !== 'stderr') return jsonLines(appending(resolve(root, to)))
  if (mode === 'production') return jsonLines(to === 'stderr' ? process.stderr : undefined)
  return loggerOf((level) => (details, text) => process[to].write(plainLine(level, details, text)))
}

function jsonLines(stream: { write(line: string): unknown } | undefined): Logger {
  let logger: Logger | undefined
  return loggerOf((level) => (details, text) => {
    logger ??= (createRequire(import.meta.url)('pino') as typeof import('pino').pino)({ level: 'debug' }, stream)
    logger[level](details, text)
  })
}

/** The file is opened for each line, so it can be rotated without a signal and shared between processes. */
function appending(file: string): { write(line: string): void } {
  try {
    mkdirSync(dirname(file), { recursive: true })
    appendFileSync(file, '', FILE_OPTIONS)
  } catch (cause) {
    throw new PurlinError('invalid_setting', `The log file ${file} cannot be written.`, {
      fix: 'Choose a folder that the app may write to.',
      cause,
    })
  }
  return {
    write(line) {
      try {
        appendFileSync(file, line, FILE_OPTIONS)
      } catch {
        // A full disk must neither fail the request nor swallow the line.
        process.stderr.write(line)
      }
    },
  }
}

function plainLine(level: string, { err, category, ...details }: Record<string, unknown>, text: string): string {
  const facts = Object.entries(details).map(([name, value]) => ` ${name}=${inspect(value, { breakLength: Infinity })}`)
  const start = `${level}: ${category === undefined ? '' : `[${category}] `}`
  return `${start}${text}${facts.join('')}\n${err === undefined ? '' : `${inspect(err)}\n`}`
}
