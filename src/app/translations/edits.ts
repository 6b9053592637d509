import { randomToken } from '../../core/random.ts'
import { field } from '../../fields/field.ts'
import { translationOf } from '../../i18n/catalogues/written.ts'
import { SOURCE_LANGUAGE } from '../../i18n/phrasebook.ts'
import { model } from '../../model/model.ts'
import type { Runtime } from '../runtime.ts'
import { StoredSetting } from '../settings.ts'

const INTERVAL_MS = 4000
/** A value that every change replaces, so that asking whether there is news reads one row. */
const REVISION = { owner: '', section: 'purlin.translations', name: 'revision' }

/** One message's edited wording in one language. `source` is the message's key, and `wording` is JSON. */
export const StoredTranslation = model(
  'purlinTranslation',
  {
    language: field.text({ max: 40 }),
    messageId: field.text({ max: 32 }),
    source: field.longText(),
    wording: field.longText(),
  },
  { table: 'purlin_translations', key: ['language', 'messageId'] },
)

/** Keeps the languages of this process in step with the edits in the database. */
export class TranslationEdits {
  readonly #runtime: Runtime
  #loading: Promise<void> = Promise.resolve()
  #timer: NodeJS.Timeout | undefined
  #isStopped = false
  #isFailing = false

  constructor(runtime: Runtime) {
    this.#runtime = runtime
  }

  get areOn(): boolean {
    const { options, modules } = this.#runtime.app
    const translates = () => this.#runtime.languages.tags.some((tag) => tag !== SOURCE_LANGUAGE)
    return options.editTranslations ?? (modules.some((module) => module.editTranslations) && translates())
  }

  /** Loads the edits now and, if other processes can change them, again whenever they have. */
  async start(isShared: boolean): Promise<void> {
    if (!this.areOn) return
    await this.#refresh()
    if (!isShared || this.#isStopped) return
    this.#timer = this.#runtime.apart(() => setTimeout(() => this.start(true), INTERVAL_MS).unref())
  }

  stop(): Promise<void> {
    this.#isStopped = true
    clearTimeout(this.#timer)
    return this.#loading
  }

  /** Runs a write to the edits. Once that is committed, this process has it and the others will notice. */
  async change(write: () => Promise<unknown>): Promise<void> {
    const { db } = this.#runtime.app
    await db.transaction(async () => {
      await db(StoredSetting).upsert({ ...REVISION, value: randomToken(12) })
      await write()
      await db.afterCommit(() => this.#refresh())
    })
  }

  /** One after another, so that a slow load cannot undo a later one. It never rejects. */
  #refresh(): Promise<void> {
    this.#loading = this.#loading
      .then(() => this.#runtime.apart(() => this.#load()))
      .catch((err: unknown) => {
        if (!this.#isFailing) this.#runtime.app.logger.warn({ err }, 'The edited translations could not be loaded.')
        this.#isFailing = true
      })
    return this.#loading
  }

  async #load(): Promise<void> {
    const { app, languages } = this.#runtime
    const revision = (await app.db(StoredSetting).where(REVISION).first())?.value ?? ''
    if (revision !== languages.revision) {
      const rows = await app.db(StoredTranslation).all()
      const edits = [...new Set(rows.map(({ language }) => language))].map((language) => {
        const entries = rows
          .filter((row) => row.language === language)
          .map(({ source, wording }) => [source, translationOf(source, JSON.parse(wording), language)] as const)
        return { language, catalogue: new Map(entries) }
      })
      languages.useEdits(edits, revision)
    }
    this.#isFailing = false
  }
}
