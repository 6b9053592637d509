import { createReadStream, createWriteStream } from 'node:fs'
import { mkdtemp, rm, stat } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { buffer } from 'node:stream/consumers'
import { pipeline } from 'node:stream/promises'
import { PurlinError } from '../core/errors.ts'
import { message } from '../core/message.ts'
import { sizeRefusal } from '../fields/kinds/file.ts'
import { type IsKnown, notTabular, type ReadOptions, type Sheet, Unreadable } from './sheet.ts'

/** A file's path, its bytes, or a stream of them. */
export type FileSource = string | Uint8Array | AsyncIterable<Uint8Array>

export interface SizeLimits {
  readonly bytes: number
  readonly unpackedBytes: number
}

/** How files begin that are given the name of a spreadsheet, read as Latin-1. */
const OTHER_TYPES =
  /^(?:%PDF-|.\x8b\p{Cc}|\x89PNG|\xff\xd8\xff|(?:\xef\xbb\xbf)?\s*(?:<[?!]|<html|<table|\[\s*\{|\{\s*"))/iu

/** A file is read more than once, and a workbook from its end, so a stream is written to disk first. */
async function onDisk(source: FileSource, folder: string, most: number): Promise<string> {
  const tooLarge = (): Unreadable => new Unreadable(sizeRefusal(most).message, { option: 'limits' })
  if (typeof source === 'string') {
    const found = await stat(source).catch(() => undefined)
    if (!found || found.isDirectory())
      throw new PurlinError('no_file', `There is no file ${source}.`, { fix: 'Check its path.' })
    if (found.size > most) throw tooLarge()
    return found.isFile() ? source : onDisk(createReadStream(source), folder, most)
  }
  const pieces = source instanceof Uint8Array ? [source] : source
  async function* limited(): AsyncGenerator<Uint8Array> {
    let size = 0
    for await (const piece of pieces) {
      size += piece.length
      if (size > most) throw tooLarge()
      yield piece
    }
  }
  const path = join(folder, 'file')
  await pipeline(limited, createWriteStream(path))
  return path
}

/** Gives `work` the table in a CSV or XLSX file. Which of them it is, the content tells. */
export async function withSheet<T>(
  source: FileSource,
  options: ReadOptions & {
    readonly limits: SizeLimits
    readonly isKnown: IsKnown
    readonly keepSpaces?: boolean | undefined
  },
  work: (sheet: Sheet) => Promise<T>,
): Promise<T> {
  const folder = await mkdtemp(join(tmpdir(), 'purlin-import-'))
  try {
    const path = await onDisk(source, folder, options.limits.bytes)
    const head = await buffer(createReadStream(path, { end: 511 }))
    const start = head.toString('latin1')
    if (start.startsWith('\xd0\xcf\x11\xe0')) {
      throw new Unreadable(
        message('This workbook has the old XLS format, or a password. Save it as XLSX, without a password.'),
      )
    }
    if (OTHER_TYPES.test(start)) throw notTabular()
    if (start.startsWith('PK\x03\x04'))
      return await (await import('./xlsx/open.ts')).withWorkbook(path, folder, options, work)
    return await work(await (await import('./csv/open.ts')).openCsv(path, head, options))
  } finally {
    await rm(folder, { recursive: true, force: true })
  }
}
