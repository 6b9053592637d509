import { extname, relative, sep } from 'node:path'
import { PurlinError } from '../core/errors.ts'
import { nearestName } from '../core/suggest.ts'
import { decodeHtmlFile, fileError, readSmallFile } from '../core/text-file.ts'
import { importDefault } from '../http/routing/pages-folder.ts'
import type { AppServices } from '../work/app-services.ts'
import { compileTemplate } from './compile/compile.ts'
import { compileWithEngine } from './compile/engine.ts'
import { CompiledTemplate } from './compile/template.ts'
import { Controller } from './controller.ts'
import type { ViewEngine } from './extensions.ts'
import type { TemplateFile } from './files.ts'
import { Library, type LibraryParts } from './library.ts'
import { Slips } from './slips.ts'
import { parseMarkup } from './syntax/markup.ts'
import { attributeOf, descendants, type Element, elementsIn, fixedText } from './syntax/nodes.ts'
import { Source } from './syntax/source.ts'

const WITH_LANGUAGE = /^(.+)\.([a-z]{2,3}(?:[-_][a-z\d]{2,8})*)$/i

/** The files of one template: its own under the empty language, and one for each other language. */
interface Versions {
  readonly files: Map<string, TemplateFile>
  /** The main files that have had this name, the one in force last. */
  readonly history: readonly TemplateFile[]
}

/** Of two folders with one name, the later replaces the template in all its languages. */
function choose(
  folders: readonly (readonly TemplateFile[])[],
  library: Library,
  mistakes: PurlinError[],
): Map<string, Versions> {
  const chosen = new Map<string, Versions>()
  for (const files of folders) {
    const seen = new Map<string, TemplateFile>()
    // The shorter name comes first, so a template is known before its languages.
    for (const file of files.toSorted((a, b) => a.name.length - b.name.length)) {
      const twin = seen.get(file.name)
      if (twin)
        mistakes.push(
          new PurlinError('invalid_file', `${twin.path} and ${file.path} are both the template "${file.name}".`, {
            fix: 'Remove one.',
          }),
        )
      seen.set(file.name, file)
      const [, name = '', language = ''] = WITH_LANGUAGE.exec(file.name) ?? []
      const original = chosen.get(name)
      library.filesOf(file.module).set(file.path, original ? undefined : file.name)
      if (original && file.script)
        mistakes.push(
          new PurlinError('invalid_file', `${file.script} would never run.`, {
            fix: 'All the languages of a template share the controller beside its main file.',
          }),
        )
      if (file.script) library.filesOf(file.module).set(file.script, undefined)
      if (original) original.files.set(language.toLowerCase().replaceAll('_', '-'), file)
      else
        chosen.set(file.name, {
          files: new Map([['', file]]),
          history: [...(chosen.get(file.name)?.history ?? []), file],
        })
    }
  }
  return chosen
}

function reportCircles(template: CompiledTemplate, library: Library): void {
  for (const site of template.outrightImports) {
    const reached = new Set([site.target])
    for (const name of reached) {
      if (name !== undefined && library.has(name))
        for (const { target } of library.get(name).outrightImports) reached.add(target)
    }
    if (reached.has(template.name))
      template.source.report(
        site.node.at,
        `"${template.name}" would import itself without end.`,
        'Put the import in a condition.',
      )
  }
}

/** A replaced template may leave out a slot, so only a fill that is near the name of an empty one is a mistake. */
function reportMisspeltFills({ imports, source }: CompiledTemplate, library: Library): void {
  const nameOf = (element: Element) => fixedText(attributeOf(element, 'name')) ?? ''
  for (const { node, target = '' } of imports.values()) {
    const fills = elementsIn(node.children, 'p:fill')
    if (fills.length === 0 || !library.has(target)) continue
    const slots = elementsIn(descendants(library.get(target).nodes), 'p:slot').map(nameOf)
    const empty = slots.filter((slot) => !fills.map(nameOf).includes(slot))
    for (const fill of fills) {
      const meant = !slots.includes(nameOf(fill)) && nearestName(nameOf(fill), empty)
      if (meant) source.report(fill.at, `"${target}" has no slot "${nameOf(fill)}".`, `Did you mean "${meant}"?`)
    }
  }
}

/** Without a main file, `about.de.html` would be a template of its own that nothing asks for. */
function reportLoneLanguage({ name, source }: CompiledTemplate, offers: (language: string) => boolean): void {
  const [, , language] = WITH_LANGUAGE.exec(name) ?? []
  if (!language || !offers(language)) return
  const main = source.file.replace(/\.[^.]+(\.\w+)$/, '$1')
  source.report(0, 'This is one language of a template that has no main file.', `Add ${main}, for all other readers.`)
}

/** A `require` that is passed over would leave open what its author thinks is closed. */
function reportIdleOptions({ controller, pageOptions, source }: CompiledTemplate): void {
  const [option] = Object.keys(controller?.options ?? {})
  if (option === undefined || controller?.options === pageOptions) return
  const fix = pageOptions
    ? "A page keeps the options of its first controller. Change those of a module's page with replace()."
    : 'Only a page has options. For a folder, use _filters.ts.'
  source.report(0, `The option "${option}" of this template's controller would have no effect.`, fix)
}

/** Compiles every template, and gives all their mistakes. `folders` are the files of each, the winning one last. */
export async function loadTemplates(
  folders: readonly (readonly TemplateFile[])[],
  parts: readonly LibraryParts[],
  { root, mode, logger }: AppServices,
  offers: (language: string) => boolean,
): Promise<{ library: Library; mistakes: PurlinError[] }> {
  const library = new Library(parts, mode === 'development' ? new Slips(logger) : undefined)
  const engines: Record<string, ViewEngine> = Object.assign({}, ...parts.map((part) => part.viewEngines))
  const mistakes: PurlinError[] = []
  const shown = (path: string) => relative(root, path).replaceAll(sep, '/')
  const note = (error: unknown): undefined => {
    if (!(error instanceof PurlinError)) throw error
    mistakes.push(error)
  }
  function read(path: string): string {
    try {
      return decodeHtmlFile(readSmallFile(path, shown(path)), shown(path))
    } catch (error) {
      return note(error) ?? ''
    }
  }

  async function controllerOf({ path, script, module }: TemplateFile): Promise<Controller | undefined> {
    const source = new Source(shown(path), read(path))
    const [tag] = /<p:controller/i.test(source.text) ? elementsIn(parseMarkup(source), 'p:controller') : []
    if (!script) return tag && library.controllers.get(fixedText(attributeOf(tag, 'name')) ?? '')
    if (tag) note(fileError(source.placeOf(tag.at), `Its controller is ${shown(script)} already.`, 'Remove one.'))
    return importDefault(script, shown(script), (value) => value instanceof Controller, 'controller(…)', module).catch(
      note,
    )
  }

  for (const [name, { files, history }] of choose(folders, library, mistakes)) {
    const controllers = (await Promise.all(history.map(controllerOf))).filter((one) => one !== undefined)
    const versions = [...files].map(([language, { path }]) => {
      const template = new CompiledTemplate(name, new Source(shown(path), read(path)))
      template.controller = controllers.at(-1)
      // New markup for a page does not change who may open it.
      if (history[0]?.isPage) template.pageOptions = controllers[0]?.options ?? {}
      return [language, template] as const
    })
    library.templates.set(name, new Map(versions))
  }

  const { all } = library
  for (const template of all) {
    const engine = engines[extname(template.source.file)]
    if (engine) compileWithEngine(template, engine)
    else compileTemplate(template, library)
  }
  for (const [tag, { template }] of library.tags) {
    if (template !== undefined && !library.has(template))
      note(
        new PurlinError('invalid_tag', `The tag "${tag}" names the template "${template}", which does not exist.`, {
          fix: library.suggest(template),
        }),
      )
  }
  for (const template of all) {
    reportCircles(template, library)
    reportIdleOptions(template)
    reportMisspeltFills(template, library)
    reportLoneLanguage(template, offers)
    mistakes.push(...template.source.mistakes)
  }
  return { library, mistakes: [...new Map(mistakes.map((mistake) => [mistake.message, mistake])).values()] }
}
