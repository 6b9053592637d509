import { decodeFile, fileError, splitLines } from './text-file.ts'

const NAME = /^\s*(?:export\s+)?([a-z_][\w.-]*)\s*=(.*)$/is
const QUOTED = /^(["'`])(.*?)\1\s*(?:#[^\n]*)?$/s

/**
 * The variables of a `.env` file. Node's `parseEnv` and dotenv pass over what they cannot read, and cut a password at
 * its `#`; a setting that is lost without a word is worse than a start that stops.
 */
export function parseEnvFile(bytes: Uint8Array, file: string): Record<string, string> {
  const lines = splitLines(decodeFile(bytes, file))
  const variables: Record<string, string> = {}
  for (let index = 0; index < lines.length; index++) {
    const line = lines[index] ?? ''
    if (/^\s*(#|$)/.test(line)) continue
    // The line itself is never quoted, because it may hold a secret.
    const place = { file, line: index + 1 }
    const [, name, written = ''] = line.match(NAME) ?? []
    if (name === undefined) {
      throw fileError(place, 'This is not a setting.', 'Write it like NAME=value, or start it with #.')
    }
    let value = written.trimStart()
    const quote = value.match(/^["'`]/)?.[0]
    if (!quote) {
      variables[name] = written.replace(/\s#.*/s, '').trim()
      continue
    }
    while (!value.includes(quote, 1) && index + 1 < lines.length) value += `\n${lines[++index]}`
    const text = value.match(QUOTED)?.[2]
    if (text === undefined || text.includes(quote)) {
      const fix = 'Close them, with a kind that the value does not hold.'
      throw fileError(place, `The quotes around ${name} do not match.`, fix)
    }
    variables[name] = quote === '"' ? text.replaceAll('\\n', '\n') : text
  }
  return variables
}
