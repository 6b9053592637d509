import { appendFileSync, mkdirSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { inspect } from 'node:util'
import type { Mode } from '../environment.ts'
import { PurlinError } from '../errors.ts'
import { type Logger, loggerOf } from '../logger.ts'
import { jsonLines } from './json-lines.ts'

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
  if (mode === 'production') return jsonLines(surviving(process[to]))
  return loggerOf((level) => (details, text) => process[to].write(plainLine(level, details, text)))
}

/**
 * Not pino's own writer, which holds lines back, so that a crash loses them, and which never ends once it cannot write.
 * A full disk, or a reader that has gone, costs the line and not the process.
 */
function surviving(stream: NodeJS.WriteStream): NodeJS.WriteStream {
  return stream.off('error', ignore).on('error', ignore)
}

function ignore(): void {}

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
        surviving(process.stderr).write(line)
      }
    },
  }
}

function plainLine(level: string, { err, category, ...details }: Record<string, unknown>, text: string): string {
  const facts = Object.entries(details).map(([name, value]) => ` ${name}=${inspect(value, { breakLength: Infinity })}`)
  const start = `${level}: ${category === undefined ? '' : `[${category}] `}`
  return `${start}${text}${facts.join('')}\n${err === undefined ? '' : `${inspect(err)}\n`}`
}
