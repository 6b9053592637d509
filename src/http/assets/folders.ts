import { type Stats, statSync } from 'node:fs'
import { join } from 'node:path'

export interface StaticFolder {
  /** The path that it is served under, ending in a slash. */
  readonly prefix: string
  readonly folder: string
}

/** A file that is served, as it was when it was looked at. */
export interface StaticFile {
  /** Its address, decoded. */
  readonly path: string
  readonly location: string
  readonly size: number
  readonly modifiedAt: number
  /** Differs once the file has been written or replaced. */
  readonly stamp: string
}

export const HIDDEN = /[\\/]\.(?!well-known\/)/
const IRREGULAR = /\/\/|[\\\0]/

/** The first folder that holds a file wins. */
export function locate(folders: readonly StaticFolder[], path: string): StaticFile | undefined {
  if (HIDDEN.test(path) || IRREGULAR.test(path)) return undefined
  for (const { prefix, folder } of folders) {
    if (!path.startsWith(prefix)) continue
    const location = join(folder, path.slice(prefix.length))
    const facts = factsOf(location)
    if (!facts?.isFile()) continue
    const { size, mtimeMs, ctimeMs, ino } = facts
    return { path, location, size, modifiedAt: mtimeMs, stamp: `${ino} ${size} ${mtimeMs} ${ctimeMs}` }
  }
  return undefined
}

function factsOf(location: string): Stats | undefined {
  try {
    return statSync(location, { throwIfNoEntry: false })
  } catch {
    // A name that is too long, or that goes on beneath a file.
    return undefined
  }
}

export function decoded(path: string): string | undefined {
  try {
    return decodeURIComponent(path)
  } catch {
    return undefined
  }
}

export function encoded(path: string): string {
  return encodeURI(path).replace(/[?#]/g, encodeURIComponent)
}
