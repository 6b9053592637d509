import { readConnectionsFile } from '../app/connections.ts'
import { folderPath } from '../app/option-values.ts'
import type { AppOptions, ConnectionSetting } from '../app/options.ts'
import type { ScratchDatabase } from '../sql/dialect.ts'
import { createScratchDatabase } from '../sql/scratch.ts'

/** The scratch databases of one test app. */
export class Scratch {
  readonly #options: AppOptions
  readonly #root: string
  readonly #made: ScratchDatabase[] = []

  constructor(options: AppOptions) {
    this.#options = options
    this.#root = folderPath(options.root ?? '.')
  }

  /** A new and empty database for each of the app's connections. */
  async connections(): Promise<Record<string, ConnectionSetting>> {
    const { database, connections } = this.#options
    // The file names real servers, so only its names are used. Their tables go beside those of the main connection.
    const fromFile = Object.keys(readConnectionsFile(this.#root)).map((name) => [name, database])
    const wanted: Record<string, ConnectionSetting | undefined> = {
      main: database,
      ...Object.fromEntries(fromFile),
      ...connections,
    }
    const made: Record<string, ConnectionSetting> = {}
    for (const [name, setting] of Object.entries(wanted)) made[name] = await this.#like(setting || undefined)
    return made
  }

  async drop(): Promise<void> {
    await Promise.all(this.#made.splice(0).map((database) => database.drop()))
  }

  async #like(setting: ConnectionSetting | undefined): Promise<ConnectionSetting> {
    const made = await createScratchDatabase(setting, { dialects: this.#options.dialects, root: this.#root })
    this.#made.push(made)
    // The replicas are those of the real database.
    return typeof setting === 'object' ? { ...setting, url: made.url, replicas: [] } : made.url
  }
}
