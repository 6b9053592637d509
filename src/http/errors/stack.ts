import { readFile } from 'node:fs/promises'
import { isAbsolute, relative } from 'node:path'
import { fileURLToPath } from 'node:url'

const FRAME = /^\s+at (?:async )?(?:(.+?) \()?(.+?):(\d+):\d+\)?$/
const UNPARSED = /^Transform failed with \d+ errors?:\n(.+?):(\d+):\d+: ERROR: /
const SOURCE_FILE = /\.[cm]?[jt]sx?$/
const LINES_AROUND = 5
const PURLIN = fileURLToPath(new URL('../..', import.meta.url))

export interface Frame {
  readonly callee: string | undefined
  /** From the app's root, for a file that is under it. */
  readonly file: string
  readonly line: number
  /** Whether the file is the application's, rather than Purlin's, Node's or a package's. */
  readonly isOwn: boolean
  readonly excerpt: readonly { readonly number: number; readonly text: string }[]
}

/** The calls that led to an error, innermost first, each with the lines around it. */
export function framesOf({ stack = '', message, name }: Error, root: string): Promise<Frame[]> {
  // The compiler's own calls say nothing about a file that it cannot parse.
  const [, file, at] = (name === 'TransformError' && UNPARSED.exec(message)) || []
  if (file) return Promise.all([toFrame(undefined, file, Number(at), root)])
  // The message may quote a visitor, whose text must not pass for a frame and get a file shown.
  const start = stack.indexOf(message)
  const calls = (start === -1 ? stack : stack.slice(start + message.length)).split('\n')
  return Promise.all(
    calls.flatMap((call) => {
      const [, callee, location, line] = call.match(FRAME) ?? []
      return location ? toFrame(callee, location, Number(line), root) : []
    }),
  )
}

async function toFrame(callee: string | undefined, location: string, line: number, root: string): Promise<Frame> {
  const path = location.startsWith('file:') ? fileURLToPath(location) : location
  const isSource = isAbsolute(path) && SOURCE_FILE.test(path)
  const source = isSource ? await readFile(path, 'utf8').catch(() => undefined) : undefined
  const first = Math.max(1, line - LINES_AROUND)
  const lines = source?.split(/\r?\n/).slice(first - 1, line + LINES_AROUND) ?? []
  return {
    callee,
    file: path.startsWith(root) ? relative(root, path) : path,
    line,
    isOwn: isSource && !path.startsWith(PURLIN) && !path.includes('node_modules'),
    excerpt: lines.map((text, offset) => ({ number: first + offset, text: text.slice(0, 300) })),
  }
}
