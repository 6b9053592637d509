import { isUtf8 } from 'node:buffer'
import { readFileSync, statSync } from 'node:fs'
import { decodeText, encodingIsGuessed } from './decode-text.ts'
import { PurlinError } from './errors.ts'

const LARGEST_FILE = 10_000_000
/** What Cyrillic, Chinese, Japanese or UTF-8 looks like when it is read as Windows-1252. */
const GARBLED = /[¡-ÿ]{4}|ƒ.ƒ|Ã[¡-¿]/

/** Where something stands in a file that a person wrote. */
export interface Place {
  readonly file: string
  readonly line: number
  readonly column?: number | undefined
}

export function placeName({ file, line, column }: Place): string {
  return `${file}, line ${line}${column ? `, column ${column}` : ''}`
}

/** `problem` is a whole sentence. */
export function fileError(place: Place, problem: string, fix?: string): PurlinError {
  return new PurlinError('invalid_file', `${placeName(place)}: ${problem}`, { fix })
}

/** Runs `work`, and puts the place before the message of any error of Purlin's own. */
export function at<T>(place: Place, work: () => T): T {
  try {
    return work()
  } catch (error) {
    throw error instanceof PurlinError && error.code !== 'invalid_file' ? fileError(place, error.message) : error
  }
}

export function splitLines(text: string): string[] {
  return text.split(/\r\n?|\n/)
}

/** The number of the line that holds the character at `offset`. */
export function lineAt(text: string, offset: number): number {
  return splitLines(text.slice(0, offset)).length
}

/** Like `lineAt`, for many places in one text. */
export function lineFinder(text: string): (offset: number) => number {
  const ends = [...text.matchAll(/\r\n?|\n/g)].map(({ index }) => index)
  return (offset) => {
    let [low, high] = [0, ends.length]
    while (low < high) {
      const middle = (low + high) >> 1
      if ((ends[middle] as number) < offset) low = middle + 1
      else high = middle
    }
    return low + 1
  }
}

/** The bytes of a file of settings or texts. `shown` is what messages call it. */
export function readSmallFile(path: string | URL, shown = String(path)): Uint8Array {
  const facts = statSync(path, { throwIfNoEntry: false })
  if (!facts?.isFile()) throw new PurlinError('invalid_file', `There is no file ${shown}.`, { fix: 'Check its path.' })
  if (facts.size > LARGEST_FILE) throw new PurlinError('invalid_file', `${shown} is larger than 10 MB.`)
  return readFileSync(path)
}

export function readTextFile(path: string | URL, shown = String(path)): string {
  return decodeFile(readSmallFile(path, shown), shown)
}

/** Like `decodeText`, but it refuses what is no text, or does not fit the charset that is declared or guessed. */
export function decodeFile(bytes: Uint8Array, file: string, charset?: string): string {
  const text = decodeText(bytes, charset)
  if (!text.includes('\0') && encodingIsGuessed(bytes, charset)) refuseGarbled(text, file)
  const offset = text.search(charset && !isUtf8(bytes) ? /[\0\uFFFD]/ : /\0/)
  if (offset === -1) return text
  const problem = text[offset] === '\0' ? 'This is not text.' : `This is not written in ${charset}.`
  throw fileError({ file, line: lineAt(text, offset) }, problem, 'Save the file as UTF-8.')
}

/** Like `decodeFile`, in the charset that a `<meta>` near the start declares. */
export function decodeHtmlFile(bytes: Uint8Array, file: string): string {
  const start = Buffer.from(bytes.subarray(0, 4096)).toString('latin1')
  const declared = isUtf8(bytes) ? undefined : /<meta\s[^<>]*?charset\s*=\s*["']?([\w-]+)/i.exec(start)?.[1]
  // A file that says UTF-8 and is not was saved again by an editor that left the tag alone.
  const charset = /^utf-?8$/i.test(declared ?? '') ? undefined : declared
  return at({ file, line: 1 }, () => decodeFile(bytes, file, charset))
}

/** A garbled comment does no harm. */
function refuseGarbled(text: string, file: string): void {
  const index = splitLines(text).findIndex((line) => GARBLED.test(line) && !/^\s*(?:[#;]|\/\/)/.test(line))
  if (index === -1) return
  throw fileError({ file, line: index + 1 }, 'This is neither UTF-8 nor Windows-1252.', 'Save the file as UTF-8.')
}
