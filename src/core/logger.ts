type Write = (details: Record<string, unknown>, text: string) => void

/** The part of a pino logger that Purlin writes to. An error goes in `details.err`. */
export interface Logger {
  debug: Write
  info: Write
  warn: Write
  error: Write
}

/** A logger that adds these details to every line. */
export function loggerWith(added: Record<string, unknown>, logger: Logger): Logger {
  const writer =
    (level: keyof Logger): Write =>
    (details, text) =>
      logger[level]({ ...added, ...details }, text)
  return { debug: writer('debug'), info: writer('info'), warn: writer('warn'), error: writer('error') }
}
