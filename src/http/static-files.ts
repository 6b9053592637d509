import type { IncomingMessage } from 'node:http'
import { sendFromFolder } from './replies/file.ts'
import type { Reply } from './replies/reply.ts'

export interface StaticFolder {
  /** The path that it is served under, ending in a slash. */
  readonly prefix: string
  readonly folder: string
}

const HIDDEN = /[\\/]\.(?!well-known\/)/

/** Folders that are served as they are. The first that holds a file wins. */
export class StaticFiles {
  readonly #folders: readonly StaticFolder[]

  constructor(folders: readonly StaticFolder[]) {
    this.#folders = folders
  }

  async find(request: IncomingMessage, encodedPath: string): Promise<Reply | undefined> {
    const path = decoded(encodedPath)
    if (path === undefined || HIDDEN.test(path)) return undefined
    for (const { prefix, folder } of this.#folders) {
      const reply = path.startsWith(prefix) && (await sendFromFolder(request, folder, path.slice(prefix.length)))
      if (reply) return reply
    }
    return undefined
  }
}

/** Whether to look on disk before a route with parameters, such as `/:slug`, takes the request. */
export function looksLikeFile(path: string): boolean {
  return path.lastIndexOf('.') > path.lastIndexOf('/') || path.startsWith('/.well-known/')
}

function decoded(path: string): string | undefined {
  try {
    return decodeURIComponent(path)
  } catch {
    return undefined
  }
}
