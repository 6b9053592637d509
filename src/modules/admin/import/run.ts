import { randomBytes } from 'node:crypto'
import { json } from 'node:stream/consumers'
import { appOf } from '../../../app/app-of.ts'
import { shelfOf } from '../../../app/uploads.ts'
import { importFile } from '../../../importer/import.ts'
import type { ImportOptions } from '../../../importer/options.ts'
import { ImportFailed, type ImportReport } from '../../../importer/report.ts'
import { contentOf, orSwept, type Source } from './source.ts'

const PROGRESS_SECONDS = 3600

export type RunState =
  | { readonly is: 'running'; readonly done?: number; readonly total?: number }
  | { readonly is: 'ended'; readonly report: ImportReport }
  | { readonly is: 'broken' }
  /** Another process has it, or had it when it stopped. */
  | { readonly is: 'unknown' }

/**
 * One import, which goes on after the reply. Its progress is in the cache, because nobody would see a row that its
 * transaction wrote. Its end is stored beside the file, as a thumbnail is: all servers see it, and one sweep takes both.
 */
export class Run {
  readonly id: string
  readonly #source: Source
  readonly #key: string

  constructor(source: Source, id = randomBytes(8).toString('hex')) {
    this.id = id
    this.#source = source
    this.#key = `${source.file.id}-${id}`
  }

  async start(options: ImportOptions): Promise<void> {
    await this.#tell({ is: 'running' })
    this.#source.resource.ctx.defer(async () => {
      const state = await this.#attempt(options)
      await this.#tell(state)
      const shelf = shelfOf(appOf(this.#source.resource.ctx))
      await shelf.write(this.#key, 'application/json', Buffer.from(JSON.stringify(state)), null)
    })
  }

  async state(): Promise<RunState> {
    const { app } = this.#source.resource.ctx
    const told = await app.cache.get<RunState>(['import', this.#key])
    if (told && told.is !== 'running') return told
    const stored = await orSwept(app.uploads.open({ ...this.#source.file, id: this.#key }))
    return stored ? ((await json(stored)) as RunState) : (told ?? { is: 'unknown' })
  }

  /** An import must not fail, or lose its result, because the cache is away. */
  async #tell(state: RunState): Promise<void> {
    const { app, log } = this.#source.resource.ctx
    await app.cache
      .set(['import', this.#key], state, { ttl: PROGRESS_SECONDS })
      .catch((err: unknown) => log.warn({ err }, 'The progress of an import could not be noted.'))
  }

  async #attempt(options: ImportOptions): Promise<RunState> {
    const { ctx, info } = this.#source.resource
    try {
      const report = await importFile(ctx, info.model, contentOf(this.#source), {
        ...options,
        onProgress: (progress) => this.#tell({ is: 'running', ...progress }),
      })
      return { is: 'ended', report }
    } catch (error) {
      if (error instanceof ImportFailed) return { is: 'ended', report: error.report }
      ctx.log.error({ err: error }, 'An import from the admin has failed.')
      return { is: 'broken' }
    }
  }
}
