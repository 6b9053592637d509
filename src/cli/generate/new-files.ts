import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, normalize } from 'node:path'
import { usageError } from '../command.ts'

/** Writes files that do not exist yet, and can take them all away again. */
export class NewFiles {
  readonly paths: string[] = []
  readonly #folders: string[] = []

  write(path: string, text: string): void {
    if (existsSync(path))
      throw usageError(`${normalize(path)} exists already.`, 'Move it away, or choose another name.')
    const made = mkdirSync(dirname(path), { recursive: true })
    if (made) this.#folders.push(made)
    writeFileSync(path, text, { flag: 'wx' })
    this.paths.push(normalize(path))
  }

  remove(): void {
    for (const path of [...this.paths, ...this.#folders]) rmSync(path, { recursive: true, force: true })
  }
}
