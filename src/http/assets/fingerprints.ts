import { createHash } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { LRUCache } from 'lru-cache'
import type { Clock } from '../../core/clock.ts'
import { decodeText } from '../../core/decode-text.ts'
import { encoded, locate, type StaticFile, type StaticFolder } from './folders.ts'
import { kindOf, referencesIn } from './references.ts'

/** A larger file is never read whole: it is known by its size and date, and streamed as it is. */
export const LARGEST_READ = 8_000_000
const MOST_REMEMBERED = 10_000
const TRUSTED_FOR_MS = 5000
const LENGTH = 12
const FINGERPRINTED = new RegExp(`^(.+)\\.([\\da-f]{${LENGTH}})(\\.[^./]*)?$`, 's')

/** A file together with all that it refers to. */
export interface Asset {
  readonly file: StaticFile
  readonly fingerprint: string
  /** Encoded, with the fingerprint. */
  readonly address: string
  /** Each path that went into the fingerprint, with its file if there is one. */
  readonly sources: ReadonlyMap<string, StaticFile | undefined>
}

interface Reading {
  readonly stamp: string
  readonly digest: string
  readonly references: readonly string[]
}

/** The path and the fingerprint within an address that has the form of a fingerprinted one. */
export function splitFingerprint(path: string): { path: string; fingerprint: string } | undefined {
  const [, stem, fingerprint, extension = ''] = FINGERPRINTED.exec(path) ?? []
  return fingerprint ? { path: stem + extension, fingerprint } : undefined
}

/** Fingerprints come from the sources and not from what is built of them, so a page never waits for a build. */
export class Fingerprints {
  readonly #folders: readonly StaticFolder[]
  readonly #clock: Clock
  readonly #readings = new LRUCache<string, Reading>({ max: MOST_REMEMBERED })
  readonly #recent = new LRUCache<string, { asset: Asset | undefined; at: number }>({ max: MOST_REMEMBERED })

  constructor(folders: readonly StaticFolder[], clock: Clock) {
    this.#folders = folders
    this.#clock = clock
  }

  /** As it was at most a few seconds ago, so that pages seldom touch the disk. */
  recent(path: string): Asset | undefined {
    const now = this.#clock.now().getTime()
    const known = this.#recent.get(path)
    if (known && Math.abs(now - known.at) < TRUSTED_FOR_MS) return known.asset
    const asset = this.current(path)
    this.#recent.set(path, { asset, at: now })
    return asset
  }

  current(path: string): Asset | undefined {
    const file = locate(this.#folders, path)
    if (!file) return undefined
    const sources = new Map<string, StaticFile | undefined>([[path, file]])
    const hash = createHash('sha256')
    // The loop also visits what it adds.
    for (const source of sources.values()) {
      const reading = source && this.#read(source)
      if (!reading) continue
      hash.update(`${source.path}\0${reading.digest}\0`)
      for (const next of reading.references) if (!sources.has(next)) sources.set(next, locate(this.#folders, next))
    }
    const fingerprint = hash.digest('hex').slice(0, LENGTH)
    const address = encoded(path).replace(/(?:\.[^./]*)?$/, (extension) => `.${fingerprint}${extension}`)
    return { file, fingerprint, address, sources }
  }

  #read({ path, location, size, modifiedAt, stamp }: StaticFile): Reading | undefined {
    const known = this.#readings.get(path)
    if (known?.stamp === stamp) return known
    if (size > LARGEST_READ) return { stamp, digest: `${size} ${modifiedAt}`, references: [] }
    try {
      const bytes = readFileSync(location)
      const references = kindOf(path) ? referencesIn(decodeText(bytes), path) : []
      const reading = { stamp, digest: createHash('sha256').update(bytes).digest('hex'), references }
      this.#readings.set(path, reading)
      return reading
    } catch {
      // The request for the file will fail and say why. The page that names it need not.
      return undefined
    }
  }
}
