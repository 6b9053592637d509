import { isUtf8 } from 'node:buffer'
import { createReadStream } from 'node:fs'
import { decodeMixed, encodingNamed, wideEncoding } from '../../core/decode-text.ts'
import { type Message, message } from '../../core/message.ts'
import { LONGEST_ROW, notTabular, rowTooLarge, Unreadable } from '../sheet.ts'

/** Words with a character outside ASCII. */
const FOREIGN_WORD = /[A-Za-z]{0,20}[^\p{ASCII}][A-Za-z\P{ASCII}]{0,20}/gu
/** What other code pages look like as Windows-1252: runs of accents, or signs and capitals within a word. */
const GARBLED = /[^\p{ASCII}\s€–—…•]{4}|[\x80-\x9f]|\p{L}[^\p{ASCII}\p{L}\s’‘´–—…·°®™×\xad]\p{L}|\p{Ll}[ŠŒŽŸƒˆ]/u
const SAMPLED_WORDS = 200

export interface Decoding {
  readonly encoding: string
  readonly notes: readonly Message[]
  text(): AsyncIterable<string>
}

/** The file in pieces that end with a line, so that no character of UTF-8 is cut. */
async function* wholeLines(path: string): AsyncGenerator<Buffer> {
  let waiting: Buffer[] = []
  let size = 0
  for await (const piece of createReadStream(path) as AsyncIterable<Buffer>) {
    const end = Math.max(piece.lastIndexOf(10), piece.lastIndexOf(13)) + 1
    if (end > 0) {
      yield Buffer.concat([...waiting, piece.subarray(0, end)])
      waiting = []
      size = 0
    }
    waiting.push(piece.subarray(end))
    size += piece.length - end
    if (size > LONGEST_ROW * 3) throw rowTooLarge()
  }
  yield Buffer.concat(waiting)
}

function strictly(path: string, encoding: string): Decoding {
  async function* text(): AsyncGenerator<string> {
    const decoder = new TextDecoder(encoding, { fatal: true })
    function decode(piece?: Buffer): string {
      try {
        return decoder.decode(piece, { stream: piece !== undefined })
      } catch {
        const problem = message('This file is not valid {encoding}. Choose the encoding that it has.', { encoding })
        throw new Unreadable(problem, { option: 'encoding' })
      }
    }
    for await (const piece of createReadStream(path)) yield decode(piece)
    yield decode()
  }
  return { encoding, notes: [], text }
}

/** Whatever is not Unicode is taken for Windows-1252, unless its words then look garbled. */
export async function decodingOf(path: string, head: Buffer, given: string | undefined): Promise<Decoding> {
  if (given !== undefined) {
    const encoding = encodingNamed(given)
    if (encoding) return strictly(path, encoding)
    throw new Unreadable(message('There is no encoding "{name}".', { name: given }), { option: 'encoding' })
  }
  if (head.includes(Buffer.alloc(3))) throw notTabular()
  const wide = wideEncoding(head)
  if (wide) return strictly(path, wide)

  const words: string[] = []
  for await (const lines of wholeLines(path)) {
    if (!isUtf8(lines)) words.push(...(decodeMixed(lines).match(FOREIGN_WORD) ?? []).slice(0, SAMPLED_WORDS))
    if (words.length >= SAMPLED_WORDS) break
  }
  if (words.length === 0) return strictly(path, 'utf-8')
  const garbled = words.filter((word) => GARBLED.test(word))
  if (garbled.length * 8 > words.length) {
    const problem = message(
      'This file is not UTF-8, and as Windows-1252 it has words like "{word}". Choose its encoding, or save it as UTF-8.',
      { word: garbled[0] as string },
    )
    throw new Unreadable(problem, { option: 'encoding' })
  }
  const note = message('This file is not UTF-8, and is read as Windows-1252. Check that "{word}" is spelt correctly.', {
    word: words[0] as string,
  })
  async function* text(): AsyncGenerator<string> {
    for await (const lines of wholeLines(path)) yield decodeMixed(lines)
  }
  return { encoding: 'windows-1252', notes: [note], text }
}
