import { wideEncoding } from './decode-text.ts'
import { PurlinError } from './errors.ts'

const NAME = /^\s*(?:export\s+)?([a-z_][\w.-]*)\s*=(.*)$/is
const QUOTED = /^(["'`])(.*?)\1\s*(?:#[^\n]*)?$/s

/**
 * The variables of a `.env` file. Node's `parseEnv` and dotenv pass over what they cannot read, and cut a password at
 * its `#`; a setting that is lost without a word is worse than a start that stops.
 */
export function parseEnvFile(bytes: Uint8Array, file: string): Record<string, string> {
  const lines = new TextDecoder(wideEncoding(bytes)).decode(bytes).split(/\r\n?|\n/)
  const variables: Record<string, string> = {}
  for (let index = 0; index < lines.length; index++) {
    const line = lines[index] ?? ''
    if (/^\s*(#|$)/.test(line)) continue
    // The line itself is never quoted, because it may hold a secret.
    const place = `Line ${index + 1} of ${file}`
    const refuse = (cause: string, fix: string) => new PurlinError('bad_env_file', `${place} ${cause}.`, { fix })
    if (/[\0\uFFFD]/.test(line)) throw refuse('is not UTF-8', 'Save the file as UTF-8.')

    const [, name, written = ''] = line.match(NAME) ?? []
    if (name === undefined) throw refuse('is not a setting', 'Write it like NAME=value, or start it with #.')
    let value = written.trimStart()
    const quote = value.match(/^["'`]/)?.[0]
    if (!quote) {
      variables[name] = written.replace(/\s#.*/s, '').trim()
      continue
    }
    while (!value.includes(quote, 1) && index + 1 < lines.length) value += `\n${lines[++index]}`
    const text = value.match(QUOTED)?.[2]
    if (text === undefined || text.includes(quote)) {
      throw refuse(
        `has quotes around ${name} that do not match`,
        'Close them, with a kind that the value does not hold.',
      )
    }
    variables[name] = quote === '"' ? text.replaceAll('\\n', '\n') : text
  }
  return variables
}
