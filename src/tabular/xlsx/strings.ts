import { closeSync, openSync, readSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { LRUCache } from 'lru-cache'
import { LONGEST_ROW, rowTooLarge } from '../sheet.ts'
import { type Archive, damaged, type XmlHandlers } from './archive.ts'

const BLOCK = 4096
const KEPT_BLOCKS = 512

/** A file that is written once and then read anywhere, with its most used blocks in memory. */
class Spill {
  size = 0
  readonly #file: number
  readonly #blocks = new LRUCache<number, Buffer>({ max: KEPT_BLOCKS })

  constructor(path: string) {
    this.#file = openSync(path, 'w+')
  }

  append(bytes: Uint8Array): void {
    writeFileSync(this.#file, bytes)
    this.size += bytes.length
  }

  read(start: number, end: number): Buffer {
    const first = start - (start % BLOCK)
    if (end > first + BLOCK) return this.#fetch(start, end - start)
    const block = this.#blocks.get(first) ?? this.#fetch(first, BLOCK)
    this.#blocks.set(first, block)
    return block.subarray(start - first, end - first)
  }

  #fetch(start: number, length: number): Buffer {
    const bytes = Buffer.alloc(length)
    readSync(this.#file, bytes, 0, length, start)
    return bytes
  }

  close(): void {
    closeSync(this.#file)
  }
}

/** Gathers a text from its formatted runs, without the reading aids of Japanese. */
export class RichText implements XmlHandlers {
  #text = ''
  #isInText = false
  #isInAid = false

  open(name: string): void {
    if (name === 'rPh') this.#isInAid = true
    else if (name === 't' || name === 'v') this.#isInText = !this.#isInAid
  }

  text(text: string): void {
    if (this.#isInText) this.#text += text
    if (this.#text.length > LONGEST_ROW) throw rowTooLarge()
  }

  close(name: string): void {
    this.#isInText = false
    if (name === 'rPh') this.#isInAid = false
  }

  /** XML cannot hold most control characters, so a workbook writes them like `_x000D_`. */
  take(): string {
    const text = this.#text
    this.#text = ''
    if (!text.includes('_x')) return text
    return text.replace(/_x([\da-fA-F]{4})_/g, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)))
  }
}

/** The texts that cells refer to by number. There can be as many as cells, so they are kept on disk. */
export class SharedStrings {
  readonly #texts: Spill
  /** Where each text begins, and the last one ends. */
  readonly #bounds: Spill

  constructor(folder: string) {
    this.#texts = new Spill(join(folder, 'texts'))
    this.#bounds = new Spill(join(folder, 'bounds'))
  }

  async load(archive: Archive, part: string): Promise<void> {
    const rich = new RichText()
    const texts: string[] = []
    const bounds = [0]
    let end = 0
    const pieces = archive.scan(part, {
      open: (name) => rich.open(name),
      text: (text) => rich.text(text),
      close(name) {
        if (name !== 'si') return rich.close(name)
        const text = rich.take()
        texts.push(text)
        end += text.length * 2
        bounds.push(end)
      },
    })
    for await (const _ of pieces) {
      this.#texts.append(Buffer.from(texts.splice(0).join(''), 'utf16le'))
      const numbers = Buffer.alloc(bounds.length * 8)
      for (const [at, bound] of bounds.splice(0).entries()) numbers.writeDoubleLE(bound, at * 8)
      this.#bounds.append(numbers)
    }
  }

  get(index: number): string {
    if (!Number.isInteger(index) || index < 0 || index * 8 + 16 > this.#bounds.size) throw damaged()
    const bounds = this.#bounds.read(index * 8, index * 8 + 16)
    return this.#texts.read(bounds.readDoubleLE(0), bounds.readDoubleLE(8)).toString('utf16le')
  }

  close(): void {
    this.#texts.close()
    this.#bounds.close()
  }
}
