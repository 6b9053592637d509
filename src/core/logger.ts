type Write = (details: Record<string, unknown>, text: string) => void

/** The part of a pino logger that Purlin writes to. An error goes in `details.err`. */
export interface Logger {
  debug: Write
  info: Write
  warn: Write
  error: Write
}
