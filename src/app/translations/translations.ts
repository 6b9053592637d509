import { Forbidden, NOTHING_FOUND, NotFound, PurlinError } from '../../core/errors.ts'
import { refuseUnknownOptions } from '../../core/options.ts'
import { keyOf } from '../../i18n/catalogues/catalogue.ts'
import { SOURCE_LANGUAGE } from '../../i18n/phrasebook.ts'
import { baseLanguage } from '../../i18n/tags.ts'
import { refuseNarrowToken } from '../../model/acting.ts'
import type { HasDb } from '../../work/context.ts'
import { callerBehind, hostOf } from '../../work/host.ts'
import type { Runtime } from '../runtime.ts'
import { StoredTranslation } from './edits.ts'
import {
  categoriesOf,
  idOf,
  messagesOf,
  type PluralCategory,
  type TranslatedMessage,
  type Wording,
} from './messages.ts'
import { toPo } from './to-po.ts'
import { checkedWording } from './wording.ts'

export const MANAGE_TRANSLATIONS = 'translation.manage'

/** Which messages to list. */
export interface MessageFilter {
  /** Words that are all in the original, the context or a wording, in any case. */
  readonly search?: string | undefined
  readonly only?: 'untranslated' | 'edited' | undefined
}

/** A message by its English text or singular, with its context if it has one. */
export type MessageName = string | { readonly text: string; readonly context?: string | undefined }

/** One language's messages, and the edits to them. Made by `translations()`. */
export class LanguageEditor {
  readonly language: string
  readonly #ctx: HasDb
  readonly #runtime: Runtime

  /** @internal */
  constructor(ctx: HasDb, language: string) {
    this.language = language
    this.#ctx = ctx
    this.#runtime = hostOf<Runtime>(ctx)
  }

  /** The forms that a counted message has in this language. */
  get pluralCategories(): PluralCategory[] {
    return categoriesOf(this.language)
  }

  /** The messages that any catalogue names, the app's first. */
  async list(filter: MessageFilter = {}): Promise<TranslatedMessage[]> {
    const { search = '', only } = filter
    refuseUnknownOptions('list()', filter, ['search', 'only'])
    if (only) refuseUnknownOptions('"only" of list()', { [only]: true }, ['untranslated', 'edited'])
    const rows = await (await this.#stored('read')).all()
    const edits = new Map<string, Wording>(rows.map(({ source, wording }) => [source, JSON.parse(wording)]))
    const words = folded(search).match(/\S+/g) ?? []
    const isLacking = this.#lacking()
    return messagesOf(this.#runtime, this.language, edits).filter((one) => {
      if (only && !(only === 'edited' ? one.edit !== undefined : isLacking(one))) return false
      const texts = folded([one.text, one.plural, one.context, ...textsOf(one.file), ...textsOf(one.edit)].join('\n'))
      return words.every((word) => texts.includes(word))
    })
  }

  /** Stores a wording that wins over the catalogues. Throws `Invalid` if its `{gaps}` or plural forms are wrong. */
  async set(name: MessageName, wording: Wording): Promise<void> {
    await this.#stored('write')
    const source = keyNamed(name)
    const messageId = idOf(source)
    const about = (await this.list()).find(({ id }) => id === messageId)
    if (!about) {
      const problem = `No catalogue has the message ${JSON.stringify(name)}. Check its context, or run purlin i18n extract.`
      throw new NotFound(problem, NOTHING_FOUND)
    }
    const { language } = this
    const row = { language, messageId, source, wording: JSON.stringify(checkedWording(wording, about, language)) }
    await this.#runtime.edits.change(() => this.#runtime.app.db(StoredTranslation).upsert(row))
  }

  /** Forgets a message's edit, so that the catalogues count again. */
  async reset(name: MessageName): Promise<void> {
    const edit = (await this.#stored('write')).where({ messageId: idOf(keyNamed(name)) })
    await this.#runtime.edits.change(() => edit.deleteMany())
  }

  /** The text of the app's `.po` file for this language, with the edits merged. */
  async toPo(): Promise<string> {
    return toPo(this.#runtime.languages.catalogues.own, this.language, await this.list())
  }

  #lacking(): (one: TranslatedMessage) => boolean {
    if (baseLanguage(this.language) === SOURCE_LANGUAGE) return () => false
    const required = this.pluralCategories.filter(({ isRequired }) => isRequired)
    return ({ edit, file }) =>
      edit === undefined && (typeof file === 'object' ? required.some(({ name }) => !file[name]) : !file)
  }

  /** This language's edits, for a caller who may manage them. */
  async #stored(purpose: 'read' | 'write') {
    const { app, edits, languages } = this.#runtime
    const caller = callerBehind(this.#ctx)
    if (!caller.isSudo) {
      const user = await caller.actor()
      if (!user?.can(MANAGE_TRANSLATIONS)) throw new Forbidden()
      refuseNarrowToken(user, purpose)
    }
    if (!edits.areOn) {
      throw new PurlinError('translations_fixed', 'The translations of this app cannot be edited.', {
        fix: 'Give createApp editTranslations: true.',
      })
    }
    if (!languages.tags.includes(this.language)) {
      const problem = `This app does not offer "${this.language}". Use one of ${languages.tags.join(', ')}.`
      throw new NotFound(problem, NOTHING_FOUND)
    }
    return app.db(StoredTranslation).where({ language: this.language })
  }
}

function keyNamed(name: MessageName): string {
  return typeof name === 'string' ? name : keyOf(name.text, name.context)
}

function textsOf(wording: Wording | undefined): string[] {
  return typeof wording === 'string' ? [wording] : Object.values(wording ?? {})
}

function folded(text: string): string {
  return text.normalize().toLowerCase()
}

/**
 * Lists and edits a language's translations while the app runs. It needs the permission `translation.manage`.
 *
 * @example await translations(ctx, 'de').set('Save', 'Sichern')
 */
export function translations(ctx: HasDb, language: string): LanguageEditor {
  return new LanguageEditor(ctx, language)
}
