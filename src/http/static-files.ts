import { readFile } from 'node:fs/promises'
import type { IncomingMessage } from 'node:http'
import { basename, dirname } from 'node:path'
import { decodeText } from '../core/decode-text.ts'
import type { AppServices } from '../work/app-services.ts'
import { Fingerprints, LARGEST_READ, splitFingerprint } from './assets/fingerprints.ts'
import { decoded, HIDDEN, locate, type StaticFolder } from './assets/folders.ts'
import { PreparedFiles } from './assets/prepared.ts'
import { kindOf } from './assets/references.ts'
import type { BasePath } from './base-path.ts'
import { mediaType, sendFromFolder } from './replies/file.ts'
import { Reply } from './replies/reply.ts'

const FOR_GOOD = 'public, max-age=31536000, immutable'

interface Production {
  readonly fingerprints: Fingerprints
  readonly prepared: PreparedFiles
}

/** The folders that are served. The first that holds a file wins. Outside production, files are sent as they are. */
export class StaticFiles {
  readonly #folders: readonly StaticFolder[]
  readonly #app: AppServices
  readonly #base: BasePath | undefined
  #made: Production | undefined

  constructor(folders: readonly StaticFolder[], app: AppServices, base?: BasePath) {
    this.#base = base
    this.#folders = folders
    this.#app = app
  }

  get #production(): Production | undefined {
    if (this.#made || this.#app.mode !== 'production') return this.#made
    const fingerprints = new Fingerprints(this.#folders, this.#app.clock)
    this.#made = { fingerprints, prepared: new PreparedFiles(fingerprints, this.#app) }
    return this.#made
  }

  /** The address with a fingerprint, if it is that of a file here. */
  addressOf(address: string): string {
    const fingerprints = this.#production?.fingerprints
    if (!fingerprints || !address.startsWith('/')) return address
    const end = address.search(/[?#]|$/)
    const written = address.slice(0, end)
    const asset = fingerprints.recent(decoded(written) ?? written)
    return asset ? asset.address + address.slice(end) : address
  }

  async find(request: IncomingMessage, encodedPath: string): Promise<Reply | undefined> {
    const path = decoded(encodedPath)
    if (path === undefined || HIDDEN.test(path)) return undefined
    const moved = this.#base && (await this.#underBase(path, this.#base))
    if (moved) return moved
    const production = this.#production
    if (!production) return this.#fromDisk(request, path)
    const file = locate(this.#folders, path)
    if (!file) return (await fingerprinted(request, path, production)) ?? this.#fromDisk(request, path)
    return (await production.prepared.reply(request, file)) ?? this.#fromDisk(request, path)
  }

  /** A page, or a stylesheet or script at its plain address, in which there are paths to change. */
  async #underBase(path: string, base: BasePath): Promise<Reply | undefined> {
    const kind = /\.html?$/i.test(path) ? 'html' : kindOf(path)
    const file = kind && locate(this.#folders, path)
    if (!file || file.size > LARGEST_READ) return undefined
    const text = decodeText(await readFile(file.location))
    // A page that is sent as a string is changed on its way out, like any other.
    const moved = kind === 'html' ? text : base.inFile(text, kind)
    if (kind !== 'html' && moved === text) return undefined
    return new Reply(moved, await mediaType(undefined, path), { headers: { 'cache-control': 'public, max-age=0' } })
  }

  async #fromDisk(request: IncomingMessage, path: string): Promise<Reply | undefined> {
    for (const { prefix, folder } of this.#folders) {
      const reply = path.startsWith(prefix) && (await sendFromFolder(request, folder, path.slice(prefix.length)))
      if (reply) return reply
    }
    return undefined
  }
}

async function fingerprinted(
  request: IncomingMessage,
  path: string,
  { fingerprints, prepared }: Production,
): Promise<Reply | undefined> {
  const asked = splitFingerprint(path)
  const asset = asked && fingerprints.current(asked.path)
  if (!asset) return undefined
  const { location } = asset.file
  const reply =
    (await prepared.reply(request, asset.file, asset)) ??
    (await sendFromFolder(request, dirname(location), basename(location)))
  if (!reply || reply.status >= 400) return reply
  // A page from before or after a release still gets the file, but nobody may keep it under that name. The second
  // look is for a file that changed while it was being read.
  const matches = [asset, fingerprints.current(asked.path)].every((one) => one?.fingerprint === asked.fingerprint)
  return reply.header('cache-control', matches ? FOR_GOOD : 'no-store')
}

/** Whether to look on disk before a route with parameters, such as `/:slug`, takes the request. */
export function looksLikeFile(path: string): boolean {
  return path.lastIndexOf('.') > path.lastIndexOf('/') || path.startsWith('/.well-known/')
}
