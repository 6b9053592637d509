import { suggest } from '../core/suggest.ts'
import type { WorkContext } from '../work/context.ts'
import type { CompiledTemplate } from './compile/template.ts'
import type { Controller } from './controller.ts'
import type { Helper, TemplateParts } from './extensions.ts'
import { STANDARD_HELPERS } from './helpers.ts'
import type { Slips } from './slips.ts'
import { type Registered, registerTags } from './tags/registry.ts'

/** What the library takes from an app or a module. */
export type LibraryParts = TemplateParts & { readonly controls?: object }

/** The templates of one app, and all that they can name. */
export class Library {
  readonly tags: ReadonlyMap<string, Registered>
  readonly helpers: ReadonlyMap<string, Helper>
  readonly controllers: ReadonlyMap<string, Controller>
  /** The names of the app's own form controls. */
  readonly controls: readonly string[]
  /** By name, and then by language in lower case. The one for everyone else is under the empty language. */
  readonly templates = new Map<string, Map<string, CompiledTemplate>>()
  /** Only in development. */
  readonly slips: Slips | undefined
  readonly #files = new Map<object | undefined, Map<string, string | undefined>>()

  constructor(parts: readonly LibraryParts[], slips: Slips | undefined) {
    this.slips = slips
    this.tags = registerTags(parts)
    this.helpers = new Map(
      [{ helpers: STANDARD_HELPERS }, ...parts].flatMap((part) => Object.entries(part.helpers ?? {})),
    )
    this.controllers = new Map(parts.flatMap((part) => Object.entries(part.controllers ?? {})))
    this.controls = parts.flatMap((part) => Object.keys(part.controls ?? {}))
  }

  /** Every template in every language. */
  get all(): CompiledTemplate[] {
    return [...this.templates.values()].flatMap((versions) => [...versions.values()])
  }

  get names(): string[] {
    return [...this.templates.keys()]
  }

  /** The files that a module or the app has for templates, each with the template's name if it is the main file. */
  filesOf(module: object | undefined): Map<string, string | undefined> {
    const files = this.#files.get(module) ?? new Map()
    this.#files.set(module, files)
    return files
  }

  has(name: string): boolean {
    return this.templates.has(name)
  }

  /** A template that exists, in the reader's language if it has a file for that. */
  get(name: string, reader?: Pick<WorkContext, 'locale'>): CompiledTemplate {
    const versions = this.templates.get(name) as Map<string, CompiledTemplate>
    let language = versions.size > 1 && reader ? reader.locale.toLowerCase() : ''
    while (!versions.has(language)) language = language.replace(/-?[^-]*$/, '')
    return versions.get(language) as CompiledTemplate
  }

  suggest(name: string): string {
    const stem = name.replace(/\.html$/, '')
    return (
      suggest(
        stem,
        this.names.filter((one) => !one.startsWith('@')),
      ) ?? `Add app/templates/${stem}.html.`
    )
  }
}
