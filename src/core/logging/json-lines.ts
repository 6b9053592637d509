import { createRequire } from 'node:module'
import { isNativeError } from 'node:util/types'
import { type Logger, loggerOf } from '../logger.ts'

/** pino would write such a detail beside the line's own, and whoever parses the line keeps only one of the two. */
const OWN_NAMES = ['level', 'time', 'msg']

const isError = (value: unknown): value is Error => value instanceof Error || isNativeError(value)

/** A logger that writes a line of JSON for each call. */
export function jsonLines(stream: { write(line: string): unknown }): Logger {
  let logger: Logger | undefined
  return loggerOf((level) => (details, text) => {
    logger ??= (createRequire(import.meta.url)('pino') as typeof import('pino').pino)(
      // pino's own serializer knows only `err`, and throws at an error that is frozen.
      { level: 'debug', formatters: { log: writable }, serializers: { err: (err) => err } },
      stream,
    )
    logger[level](details, text)
  })
}

function writable(details: Record<string, unknown>): Record<string, unknown> {
  const line: Record<string, unknown> = {}
  for (const name of Object.keys(details)) line[OWN_NAMES.includes(name) ? `_${name}` : name] = shown(details[name])
  return line
}

/** An error in pino's shape. Of its causes it gives only the message and the stack, since a driver's hold values of rows. */
function shown(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(shown)
  if (!isError(value)) return value
  const chain = withCauses(value)
  const own = Object.entries(value).filter(([name, part]) => name !== 'cause' || !isError(part))
  return {
    ...Object.fromEntries(own.map(([name, part]) => [name, shown(part)])),
    type: value.constructor.name,
    message: chain.map(({ message }) => String(message ?? '')).reduce(withReason),
    stack: chain.map(({ stack }) => stack).join('\ncaused by: '),
  }
}

/** An error often quotes its cause, as those of the database do. */
function withReason(told: string, reason: string): string {
  if (told.includes(reason.replace(/\.$/, ''))) return told
  return told ? `${told.replace(/\.$/, '')}: ${reason}` : reason
}

/** Where a host has several addresses, Node tells why none answered only in the `errors` of an AggregateError. */
function withCauses(error: Error): Error[] {
  const chain = new Set([error])
  for (const { cause, errors } of chain as Set<Partial<AggregateError>>)
    for (const one of [cause, errors].flat()) if (isError(one)) chain.add(one)
  return [...chain]
}
