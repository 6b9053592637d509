import { crc32 } from 'node:zlib'
import { Parser } from 'saxen'
import yauzl, { type Entry, type ZipFile } from 'yauzl'
import { wideEncoding } from '../../core/decode-text.ts'
import { message } from '../../core/message.ts'
import { sizeText } from '../../fields/kinds/file.ts'
import { LONGEST_ROW, rowTooLarge, Unreadable } from '../sheet.ts'

const MOST_PARTS = 10_000
const DEEPEST = 100
const ENTITIES: Readonly<Record<string, string>> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" }

export type Attributes = Readonly<Record<string, string | undefined>>

/** Elements are named without their prefix. The values of attributes still need `unescaped`. */
export interface XmlHandlers {
  open(name: string, attributes: () => Attributes): void
  text?(text: string): void
  close?(name: string): void
}

export function damaged(): Unreadable {
  return new Unreadable(message('This workbook is damaged or incomplete. Open it, and save it again.'))
}

/** The parser's own decoder cuts off characters past U+FFFF. */
export function unescaped(xml = ''): string {
  if (!xml.includes('&')) return xml
  return xml.replace(/&(?:#(\d+|x[\da-fA-F]+)|(amp|lt|gt|quot|apos));/g, (_, code: string | undefined, name: string) =>
    code ? String.fromCodePoint(Number(`0${code}`)) : (ENTITIES[name] as string),
  )
}

const localName = (name: string): string => name.slice(name.indexOf(':') + 1)

/** The zip file that a workbook is. */
export class Archive {
  readonly #zip: ZipFile
  readonly #parts = new Map<string, Entry>()

  private constructor(zip: ZipFile) {
    this.#zip = zip
  }

  /** The sizes that it declares can be trusted, because the zip reader stops at a part that outgrows its own. */
  static async open(path: string, mostBytes: number): Promise<Archive> {
    const zip = await yauzl.openPromise(path, { autoClose: false }).catch(() => Promise.reject(damaged()))
    const archive = new Archive(zip)
    try {
      if (zip.entryCount > MOST_PARTS) throw damaged()
      let size = 0
      for await (const entry of zip.eachEntry()) {
        size += entry.uncompressedSize
        archive.#parts.set(entry.fileName.toLowerCase(), entry)
      }
      if (size <= mostBytes) return archive
      const problem = message('Unpacked, a workbook can be at most {max}. Split it, or save it as CSV.', {
        max: sizeText(mostBytes),
      })
      throw new Unreadable(problem, { option: 'limits' })
    } catch (error) {
      zip.close()
      throw error instanceof Unreadable ? error : damaged()
    }
  }

  sizeOf(part: string): number | undefined {
    return this.#parts.get(part.toLowerCase())?.uncompressedSize
  }

  /** Parses a part, and pauses after each piece, so that the caller can pass on what the handlers have gathered. */
  async *scan(part: string, { open, text, close }: XmlHandlers): AsyncGenerator<void> {
    const entry = this.#parts.get(part.toLowerCase())
    if (!entry) throw damaged()
    let [depth, sinceTag, checksum] = [0, 0, 0]
    const parser = new Parser()
      .on('openTag', (name, attributes) => {
        sinceTag = 0
        if (++depth > DEEPEST) throw damaged()
        open(localName(name), attributes)
      })
      .on('closeTag', (name) => {
        depth--
        close?.(localName(name))
      })
      .on('text', (xml) => text?.(unescaped(xml.replace(/\r\n?/g, '\n'))))
      .on('cdata', (plain) => text?.(plain))
    try {
      let decoder: InstanceType<typeof TextDecoder> | undefined
      for await (const piece of (await this.#zip.openReadStreamPromise(entry)) as AsyncIterable<Buffer>) {
        decoder ??= new TextDecoder(wideEncoding(piece), { fatal: true })
        checksum = crc32(piece, checksum)
        const xml = decoder.decode(piece, { stream: true })
        sinceTag += xml.length
        if (sinceTag > LONGEST_ROW) throw rowTooLarge()
        parser.write(xml)
        yield
      }
      if (parser.end() || depth !== 0 || checksum !== entry.crc32) throw damaged()
    } catch (error) {
      // A full disk is not the workbook's fault.
      throw error instanceof Unreadable || 'syscall' in (error as Error) ? error : damaged()
    }
  }

  async read(part: string, handlers: XmlHandlers): Promise<void> {
    for await (const _ of this.scan(part, handlers));
  }

  close(): void {
    this.#zip.close()
  }
}
