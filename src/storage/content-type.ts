import { decodeText } from '../core/decode-text.ts'

/** Enough to reach the entry of a zip file that marks it as an office document. */
export const SNIFFED_BYTES = 64 * 1024

const UNKNOWN = 'application/octet-stream'
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what tells other data from text
const NOT_TEXT = /[\0-\x08\x0E-\x19\x1C-\x1F]/
const PROLOGUE = /^(?:\s|<\?[^>]*>|<!--[\s\S]*?-->)*/

/** Plain text carries no mark of what it is for, so among these the name decides. */
const TEXTS = new Map(
  Object.entries({ csv: 'text/csv', tsv: 'text/tab-separated-values', md: 'text/markdown', json: 'application/json' }),
)

/** Older office documents share one container, which does not say early on which it holds. */
const COMPOUNDS = new Map(
  Object.entries({ doc: 'application/msword', xls: 'application/vnd.ms-excel', ppt: 'application/vnd.ms-powerpoint' }),
)

function typeOfText(text: string, extension: string): string {
  const start = text.replace(PROLOGUE, '')
  if (/^<(?:!doctype\s+)?(?:\w+:)?svg[\s>/]/i.test(start)) return 'image/svg+xml'
  if (/^<(?:!doctype\s+)?(?:html|head|body|script|iframe)[\s>]/i.test(start)) return 'text/html'
  return /^\s*<\?xml\s/.test(text) ? 'application/xml' : (TEXTS.get(extension) ?? 'text/plain')
}

/** The media type that a file's first bytes show. What the browser claimed plays no part. */
export async function contentType(head: Uint8Array, name: string): Promise<string> {
  const { fileTypeFromBuffer } = await import('file-type')
  const extension = /\.(\w+)$/.exec(name)?.[1]?.toLowerCase() ?? ''
  const text = decodeText(head)
  const isText = !NOT_TEXT.test(text)
  const found = (await fileTypeFromBuffer(head).catch(() => undefined))?.mime.replace(/;.*/, '')
  // Some marks are so short that a text can begin with one by chance: "BM" of a bitmap, or UTF-16's own.
  if (isText && !/^(?:text\/|application\/(?:pdf|rtf|postscript|eps))/.test(found ?? ''))
    return typeOfText(text, extension)
  return (found === 'application/x-cfb' && COMPOUNDS.get(extension)) || (found ?? UNKNOWN)
}
