import { isAscii, isUtf8 } from 'node:buffer'
import { PurlinError } from './errors.ts'

/** Names that gettext and Windows use, and `TextDecoder` knows otherwise. */
const ALIASES: Readonly<Record<string, string>> = {
  cp874: 'windows-874',
  cp932: 'shift_jis',
  cp936: 'gbk',
  cp949: 'euc-kr',
  cp950: 'big5',
}

/** What `É’` or `ß“` in Windows-1252 would mean as UTF-8. */
const UTF8_BY_CHANCE = /[\u0240-\u02ff\u07c0-\u07ff]/

/** The encoding that a byte order mark names, or that the zero bytes of mostly Latin text give away. */
export function wideEncoding(bytes: Uint8Array): string | undefined {
  const [first, second] = bytes
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le'
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be'
  return undefined
}

/**
 * A text file as people save it: UTF-8 or UTF-16, with or without a byte order mark, or else in the charset that it
 * declares, or else Windows-1252. Editors convert a file and leave its declaration, so the bytes count for more.
 */
export function decodeText(bytes: Uint8Array, declared?: string): string {
  const wide = wideEncoding(bytes)
  if (wide) return new TextDecoder(wide).decode(bytes)
  const legacy = legacyEncoding(declared)
  // ISO-2022-JP is made of ASCII bytes.
  if (isUtf8(bytes) && !(legacy && isAscii(bytes))) return new TextDecoder().decode(bytes)
  return legacy ? decodeAs(legacy, bytes) : decodeMixed(bytes)
}

/** Whether `decodeText` has nothing to go by, and takes Windows-1252. */
export function encodingIsGuessed(bytes: Uint8Array, declared?: string): boolean {
  return !wideEncoding(bytes) && !isUtf8(bytes) && !legacyEncoding(declared)
}

function legacyEncoding(declared: string | undefined): string | undefined {
  if (!declared || /^(?:us-)?ascii$/i.test(declared)) return undefined
  const encoding = encodingNamed(declared)
  if (encoding) return encoding.startsWith('utf-') ? undefined : encoding
  throw new PurlinError('invalid_charset', `The charset "${declared}" is not known.`, {
    fix: 'Save the file as UTF-8, and declare that.',
  })
}

/** The name that `TextDecoder` has for a charset, if it knows it. */
export function encodingNamed(charset: string): string | undefined {
  try {
    return new TextDecoder(ALIASES[charset.toLowerCase()] ?? charset).encoding
  } catch {
    return undefined
  }
}

function decodeAs(encoding: string, bytes: Uint8Array): string {
  // In one piece, some releases of Node read Windows-1252 as Latin-1 and lose € and the curly quotes.
  const decoder = new TextDecoder(encoding)
  return decoder.decode(bytes, { stream: true }) + decoder.decode()
}

/** Line by line, because one line that another editor added must not garble the UTF-8 of the rest. */
export function decodeMixed(bytes: Uint8Array): string {
  const unicode = new TextDecoder()
  let offset = 0
  return decodeAs('windows-1252', bytes).replace(/[^\r\n]+|[\r\n]+/g, (western) => {
    // Windows-1252 has one character for each byte.
    const line = bytes.subarray(offset, offset + western.length)
    offset += western.length
    const text = isUtf8(line) ? unicode.decode(line) : undefined
    return text === undefined || UTF8_BY_CHANCE.test(text) ? western.replace(/^ï»¿/, '') : text
  })
}
