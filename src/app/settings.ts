import { Forbidden, PurlinError } from '../core/errors.ts'
import { checkName, refuseUnknownOptions } from '../core/options.ts'
import { suggest } from '../core/suggest.ts'
import { checkValue, defaultValue } from '../fields/check.ts'
import { field } from '../fields/field.ts'
import { Refusal } from '../fields/kind.ts'
import { checkRecord, type Fields, fromJson, toJson, type ValuesOf } from '../fields/record.ts'
import type { AnyField } from '../fields/value-field.ts'
import { refuseNarrowToken } from '../model/acting.ts'
import { model } from '../model/model.ts'
import type { HasDb } from '../work/context.ts'
import { callerBehind, hostOf, originOf } from '../work/host.ts'
import type { Runtime } from './runtime.ts'

const PURPOSE = 'purlin.setting'

/** One value that somebody has set. `owner` is empty for the whole app, or like `site shop` or `user 7`. */
export const StoredSetting = model(
  'purlinSetting',
  {
    owner: field.text({ min: 0, max: 120 }),
    section: field.text({ max: 100 }),
    name: field.text({ max: 100 }),
    value: field.longText({ max: 3_000_000 }),
  },
  { table: 'purlin_settings', key: ['owner', 'section', 'name'] },
)

export interface SettingsOptions {
  /** Who has values of their own. A site has the app's until it sets its own. Default: `app`. */
  readonly per?: 'app' | 'site' | 'user'
  /** The permission needed to change them, or another user's. Default: `settings.manage`. */
  readonly require?: string
  /** What people call them. The default is made from the name. */
  readonly label?: string
}

/** Whose values are meant, if not those of the visitor or of the request's site. */
export interface SettingsOwner {
  readonly user?: { readonly id: number } | undefined
  /** `null` is for the values that sites fall back to. */
  readonly site?: string | null | undefined
}

type Changes<F> = { readonly [Name in keyof F]?: ValuesOf<F>[Name] | undefined }

/** Values that can be changed while the app runs. Made by `settings()`. */
export class Settings<F extends Fields = Fields> {
  readonly name: string
  readonly fields: F
  readonly options: SettingsOptions & Required<Pick<SettingsOptions, 'per' | 'require'>>

  constructor(name: string, fields: F, options: SettingsOptions) {
    this.name = checkName('settings', name)
    this.fields = fields
    this.options = { ...options, per: options.per ?? 'app', require: options.require ?? 'settings.manage' }
    refuseUnknownOptions(`The settings "${name}"`, options, ['per', 'require', 'label'])
    refuseUnknownOptions(`"per" of the settings "${name}"`, { [this.options.per]: true }, ['app', 'site', 'user'])
    const file = Object.keys(fields).find((one) => fields[one]?.kind.name === 'file')
    if (file) {
      throw new PurlinError(
        'invalid_setting',
        `The setting ${name}.${file} cannot be a file, which only a row can keep.`,
        {
          fix: 'Put the file in a model.',
        },
      )
    }
    const bare = Object.entries(fields).find(([, one]) => !one.settings.optional && one.settings.default === undefined)
    if (!bare) return
    throw new PurlinError('invalid_setting', `The setting ${name}.${bare[0]} has no value until somebody sets one.`, {
      fix: 'Give it default() or optional().',
    })
  }

  /** All the values, with defaults for those that nobody has set. */
  async get(ctx: HasDb, whose: SettingsOwner = {}): Promise<ValuesOf<F>> {
    const { app, database, cacheEngine } = hostOf<Runtime>(ctx)
    const owners = await this.#owners(ctx, whose, 'read')
    const load = () =>
      app
        .db(StoredSetting)
        .where({ section: this.name, owner: { in: owners } })
        .all()
    // Once per request, unless a transaction or a cached value needs to see the query.
    const isPlain = !database.connections.transactions.current() && !cacheEngine.isComputing
    const memo = isPlain ? memoOf(ctx) : undefined
    const place = `${this.name} ${owners}`
    const loading = memo?.get(place) ?? load()
    memo?.set(place, loading)
    const rows = (await loading).toSorted((one, other) => other.owner.length - one.owner.length)
    const values = Object.entries(this.fields).map(([name, declared]) => {
      const stored = rows.find((row) => row.name === name)
      const value = stored && decode(declared, stored.value, app)
      if (stored && !(value instanceof Refusal)) return [name, value]
      if (stored) app.logger.warn({ setting: `${this.name}.${name}` }, 'A stored setting no longer fits its field.')
      return [name, checkValue(declared, defaultValue(declared))]
    })
    return Object.fromEntries(values)
  }

  /** Stores the values that are given, all or none, and throws `Invalid` if one breaks its field's rules. */
  async set(ctx: HasDb, changes: Changes<F>, whose: SettingsOwner = {}): Promise<void> {
    const { app } = hostOf(ctx)
    const [owner = ''] = await this.#owners(ctx, whose, 'write')
    const names = Object.keys(changes).filter((name) => changes[name] !== undefined)
    const values = await checkRecord(this.fields, changes, `The settings "${this.name}"`, names)
    await this.#write(ctx, async () => {
      for (const [name, value] of Object.entries(values)) {
        const declared = this.fields[name] as AnyField
        const text = JSON.stringify(toJson(declared, value))
        const stored = declared.settings.secret ? `sealed:${app.keyring.encrypt(PURPOSE, text)}` : text
        await app.db(StoredSetting).upsert({ owner, section: this.name, name, value: stored })
      }
    })
  }

  /** Forgets what was set for these names, or for all. */
  async reset(ctx: HasDb, names?: readonly (keyof F & string)[], whose: SettingsOwner = {}): Promise<void> {
    const [owner = ''] = await this.#owners(ctx, whose, 'write')
    const own = hostOf(ctx)
      .app.db(StoredSetting)
      .where({ owner, section: this.name, ...(names && { name: { in: names } }) })
    await this.#write(ctx, () => own.deleteMany())
  }

  async #write(ctx: HasDb, work: () => Promise<unknown>): Promise<void> {
    const { db } = hostOf(ctx).app
    await db.transaction(async () => {
      await work()
      await db.afterCommit(() => memoOf(ctx)?.clear())
    })
  }

  /** Whose rows count, the most particular first. */
  async #owners(ctx: HasDb, { user, site, ...rest }: SettingsOwner, purpose: 'read' | 'write'): Promise<string[]> {
    const { per, require } = this.options
    const runtime = hostOf<Runtime>(ctx)
    const caller = callerBehind(ctx)
    refuseUnknownOptions(`The owner of "${this.name}"`, rest, ['user', 'site'])
    const misplaced = (user && per !== 'user' && 'user') || (site && per !== 'site' && 'site')
    if (misplaced) {
      throw new PurlinError('unknown_option', `The settings "${this.name}" are not kept for each ${misplaced}.`, {
        fix: `Leave out { ${misplaced} }, or declare them with { per: '${misplaced}' }.`,
      })
    }
    const { sites } = runtime.configuration
    if (site && !sites.includes(site)) {
      throw new PurlinError('unknown_site', `There is no site "${site}".`, {
        fix: suggest(site, sites) ?? 'Give it a folder in config/sites.',
      })
    }
    if (runtime.settings.get(this.name) !== this) {
      throw new PurlinError('unknown_settings', `This app does not have the settings "${this.name}".`, {
        fix: 'Add them to the settings of createApp.',
      })
    }
    const visitor = per === 'user' || purpose === 'write' ? await caller.actor() : null
    const id = user?.id ?? visitor?.id
    const isFree = per === 'user' ? id === visitor?.id && (visitor || purpose === 'read') : purpose === 'read'
    if (!isFree && !caller.isSudo && !visitor?.can(require)) throw new Forbidden()
    if (!caller.isSudo && (!isFree || purpose === 'write')) refuseNarrowToken(visitor, purpose)
    if (per === 'user' && id === undefined && purpose === 'write')
      throw new PurlinError('no_user', `"${this.name}" are a user's settings.`, { fix: 'Say whose, with { user }.' })
    if (per === 'user') return id === undefined ? [] : [`user ${id}`]
    const siteName = per === 'site' && (site === undefined ? originOf(ctx)?.siteName : site)
    return siteName ? [`site ${siteName}`, ''] : ['']
  }
}

type Stored = { readonly owner: string; readonly name: string; readonly value: string }

const memos = new WeakMap<object, Map<string, Promise<Stored[]>>>()

function memoOf(ctx: HasDb): Map<string, Promise<Stored[]>> | undefined {
  const origin = originOf(ctx)
  if (origin && !memos.has(origin)) memos.set(origin, new Map())
  return origin && memos.get(origin)
}

function decode(declared: AnyField, stored: string, app: Runtime['app']): unknown {
  const text = stored.startsWith('sealed:') ? app.keyring.decrypt(PURPOSE, stored.slice('sealed:'.length)) : stored
  return text === undefined ? new Refusal({ text: '' }) : checkValue(declared, fromJson(declared, JSON.parse(text)))
}

/**
 * Declares values that live in the database, for the `settings` of an app or a module.
 *
 * @example const Shop = settings('shop', { open: field.boolean().default(true) })
 */
export function settings<F extends Fields>(name: string, fields: F, options: SettingsOptions = {}): Settings<F> {
  return new Settings(name, fields, options)
}
