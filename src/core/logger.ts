type Write = (details: Record<string, unknown>, text: string) => void

/** The part of a pino logger that Purlin writes to. `details` may hold an `err` and a `category`. */
export interface Logger {
  debug: Write
  info: Write
  warn: Write
  error: Write
}

export function loggerOf(writer: (level: keyof Logger) => Write): Logger {
  return { debug: writer('debug'), info: writer('info'), warn: writer('warn'), error: writer('error') }
}

/** A logger that adds these details to every line. */
export function loggerWith(added: Record<string, unknown>, logger: Logger): Logger {
  return loggerOf((level) => (details, text) => logger[level]({ ...added, ...details }, text))
}
