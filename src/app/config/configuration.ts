import type { Environment, Mode } from '../../core/environment.ts'
import { PurlinError } from '../../core/errors.ts'
import { inEnglish, type Message } from '../../core/message.ts'
import { snakeCase } from '../../core/names.ts'
import { byName } from '../../core/options.ts'
import { nearestName, suggest } from '../../core/suggest.ts'
import { checkValue, defaultValue, readText, runValidators } from '../../fields/check.ts'
import { Refusal } from '../../fields/kind.ts'
import { isList } from '../../fields/kinds/list.ts'
import type { Fields, ValuesOf } from '../../fields/record.ts'
import type { AnyField } from '../../fields/value-field.ts'
import { SiteConfig } from './built-in.ts'
import type { Config } from './config.ts'
import { readConfigFile, siteFolders, type Written } from './files.ts'

/** Values by section and key. */
export type ConfigValues = Readonly<Record<string, Readonly<Record<string, unknown>>>>

export interface ConfigSources {
  readonly root: string
  readonly env: Environment
  readonly mode: Mode
  readonly given: ConfigValues | undefined
}

/** One field's value, with where it came from. */
interface Found {
  readonly key: string
  readonly field: AnyField
  readonly value: unknown
  readonly source: string | undefined
}

/** `api_key`, `API-KEY` and `apiKey` are one name. */
function same(one: string, other: string): boolean {
  return snakeCase(one).replaceAll('_', '') === snakeCase(other).replaceAll('_', '')
}

function variableName(...parts: readonly (string | undefined)[]): string {
  return parts.flatMap((part) => (part ? snakeCase(part).toUpperCase() : [])).join('_')
}

function read(field: AnyField, written: unknown): unknown {
  const { kind } = field
  if (typeof written === 'number' && kind.accept(written) instanceof Refusal) return readText(field, String(written))
  if (typeof written !== 'string') return checkValue(field, written)
  const isSeveral = isList(kind) || kind.name === 'choices'
  return readText(field, isSeveral ? written.split(',').map((item) => item.trim()) : written)
}

/** An app's configuration, layer upon layer. Values are never quoted in its messages, because they may be secrets. */
export class Configuration {
  readonly sites: readonly string[]
  readonly #sources: ConfigSources
  readonly #configs: ReadonlyMap<string, Config>
  /** What the files say, by site. */
  readonly #files = new Map<string | undefined, Written[]>()
  readonly #unreadable: unknown[] = []
  readonly #values = new Map<string, Readonly<Record<string, unknown>>>()

  constructor(configs: readonly Config[], sources: ConfigSources) {
    const { root, env, mode } = sources
    this.#sources = sources
    this.#configs = byName('sections of the configuration', [SiteConfig, ...configs])
    this.sites = this.#attempt(() => siteFolders(root))
    const environment = env.NODE_ENV && env.NODE_ENV !== 'development' && mode === 'production' ? env.NODE_ENV : mode
    for (const site of [undefined, ...this.sites]) {
      const folder = site ? `config/sites/${site}` : 'config'
      const written = ['app', environment].flatMap((stem) => this.#attempt(() => readConfigFile(root, folder, stem)))
      this.#files.set(site, written)
    }
  }

  valuesOf<F extends Fields>(config: Config<F>, site?: string): ValuesOf<F> {
    if (this.#configs.get(config.name)?.fields !== config.fields) {
      throw new PurlinError('unknown_config', `This app does not have the configuration "${config.name}".`, {
        fix: 'Add it to the configs of createApp.',
      })
    }
    const place = `${config.name} ${site ?? ''}`
    if (!this.#values.has(place)) {
      if (this.#unreadable.length > 0) throw this.#unreadable[0]
      const found = this.#find(config, site)
      const bad = found.find(({ value }) => value instanceof Refusal)
      if (bad) throw this.#refuse(config, bad, (bad.value as Refusal).message, site)
      this.#values.set(place, Object.freeze(Object.fromEntries(found.map(({ key, value }) => [key, value]))))
    }
    return this.#values.get(place) as ValuesOf<F>
  }

  /** All that is wrong with it. */
  async problems(): Promise<unknown[]> {
    const problems = [...this.#unreadable, ...this.#unknownNames()]
    for (const site of [undefined, ...this.sites]) {
      for (const config of this.#configs.values()) {
        for (const found of site || config !== SiteConfig ? this.#find(config, site) : []) {
          const { field, value, source } = found
          // What each site has for itself need not be there for none. And a file that cannot be read may well have it.
          const mayLack = (!site && this.sites.length > 0) || this.#unreadable.length > 0
          const complaint = value instanceof Refusal ? value.message : await runValidators(field, value)
          if (complaint && (source || !mayLack)) problems.push(this.#refuse(config, found, complaint, site))
        }
      }
    }
    return problems
  }

  /** Variables that look like misspelt ones. They stop nothing, since other programs share the environment. */
  doubts(): string[] {
    const sections = [undefined, ...this.sites].flatMap((site) =>
      [...this.#configs.values()]
        .filter((config) => site || config !== SiteConfig)
        .map(({ name, fields }) => ({ prefix: `${variableName(site, name)}_`, keys: Object.keys(fields) })),
    )
    const known = sections.flatMap(({ prefix, keys }) => keys.map((key) => prefix + variableName(key)))
    return Object.keys(this.#sources.env).flatMap((variable) => {
      if (known.includes(variable)) return []
      const [meant] = sections.flatMap(({ prefix, keys }) => {
        if (!variable.toUpperCase().startsWith(prefix)) return []
        const key = nearestName(
          variable.slice(prefix.length),
          keys.map((one) => variableName(one)),
        )
        return key === undefined || this.#sources.env[prefix + key] ? [] : prefix + key
      })
      return meant ? `The variable ${variable} is not used. Did you mean ${meant}?` : []
    })
  }

  #find({ name, fields }: Config, site: string | undefined): Found[] {
    const { env, given } = this.#sources
    const isSiteOnly = name === SiteConfig.name
    const files = [...(this.#files.get(undefined) ?? []), ...((site && this.#files.get(site)) || [])]
    return Object.entries(fields).map(([key, field]) => {
      const variables = [
        ...(isSiteOnly ? [] : [variableName(name, key)]),
        ...(site ? [variableName(site, name, key)] : []),
      ]
      const own = given?.[name]?.[key]
      const last = [
        ...files.filter((written) => same(written.section, name) && same(written.key, key)),
        ...variables.flatMap((source) => (env[source] ? { value: env[source], source } : [])),
        ...(own === undefined ? [] : [{ value: own, source: 'The config option' }]),
      ].at(-1)
      const value = last ? read(field, last.value) : checkValue(field, defaultValue(field))
      return { key, field, value, source: last?.source }
    })
  }

  #refuse(config: Config, { key, source }: Found, complaint: Message, asked: string | undefined): PurlinError {
    const { name } = config
    if (source)
      return new PurlinError('invalid_setting', `${source}: ${name}.${key} is not valid.`, {
        fix: inEnglish(complaint),
      })
    // What no site has is one problem, and most likely wants one value for all.
    const isGiven = (one: string) => this.#find(config, one).some((found) => found.key === key && found.source)
    const site = config === SiteConfig || this.sites.some(isGiven) ? asked : undefined
    const file = site ? `config/sites/${site}/app.json` : 'config/app.json'
    return new PurlinError('missing_setting', `${name}.${key} has no value${site ? ` for the site "${site}"` : ''}.`, {
      fix: `Set ${variableName(site, name, key)}, or add it to ${file}.`,
    })
  }

  *#unknownNames(): Iterable<PurlinError> {
    const given = Object.entries(this.#sources.given ?? {}).flatMap(([section, values]) =>
      Object.keys(values).map((key) => ({ section, key, source: 'The config option' })),
    )
    const reported = new Set<string>()
    for (const [site, files] of this.#files) {
      for (const { section, key, source } of site ? files : [...files, ...given]) {
        const config = [...this.#configs.values()].find(({ name }) => same(name, section))
        const keys = Object.keys(config?.fields ?? {})
        const refuse = (problem: string, fix?: string) =>
          new PurlinError('invalid_setting', `${source}: ${problem}`, { fix })
        if (config === SiteConfig && !site)
          yield refuse('Only a folder of config/sites has a "site".', 'Use PUBLIC_URL.')
        else if (config && !keys.some((known) => same(known, key)))
          yield refuse(`"${config.name}" has no "${key}".`, suggest(key, keys))
        else if (!config && !reported.has(section))
          yield refuse(`There is no section "${section}".`, suggest(section, this.#configs.keys()))
        reported.add(section)
      }
    }
  }

  #attempt<T>(work: () => T[]): T[] {
    try {
      return work()
    } catch (error) {
      this.#unreadable.push(error)
      return []
    }
  }
}
