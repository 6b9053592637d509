import { createReadStream } from 'node:fs'
import { mkdir, open, rm, writeFile } from 'node:fs/promises'
import { dirname, resolve } from 'node:path'
import { refuseUnknownOptions } from '../core/options.ts'
import type { FileStorage, StorageHost } from './storage.ts'

/** Keeps uploads in a folder: `data/uploads` under the app's root, unless another is given. */
export function diskStorage(options: { readonly folder?: string } = {}): FileStorage {
  refuseUnknownOptions('diskStorage()', options, ['folder'])
  const { folder = 'data/uploads' } = options
  const pathOf = (key: string, { root }: StorageHost): string => resolve(root, folder, key.slice(0, 2), key)
  return {
    async write(key, content, app) {
      const path = pathOf(key, app)
      await mkdir(dirname(path), { recursive: true })
      const file = await open(path, 'wx', 0o640)
      try {
        await writeFile(file, content)
        // A row is about to point here, and must not outlive the bytes in a power cut.
        await file.sync()
      } finally {
        await file.close()
      }
    },
    read: (key, range, app) => createReadStream(pathOf(key, app), range),
    delete: (key, app) => rm(pathOf(key, app), { force: true }),
  }
}
