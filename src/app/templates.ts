import { existsSync } from 'node:fs'
import type { Attempt } from '../core/attempt.ts'
import { PurlinError } from '../core/errors.ts'
import type { Component } from '../http/context.ts'
import type { ErrorPageProps } from '../http/errors/describe.ts'
import type { PageTemplates } from '../http/routing/pages-folder.ts'
import { Template } from '../templates/component.ts'
import { type TemplateFolder, templatesIn } from '../templates/files.ts'
import type { App } from './app.ts'
import { folderPath } from './option-values.ts'
import type { Runtime } from './runtime.ts'

/** The app's own folder comes last, so that its files replace the modules'. */
function foldersOf({ options, modules, root }: App): TemplateFolder[] {
  const missing = [...modules, options].find(({ templates }) => templates && !existsSync(folderPath(templates, root)))
  if (missing?.templates) {
    throw new PurlinError(
      'invalid_setting',
      `The templates folder ${folderPath(missing.templates, root)} does not exist.`,
      {
        fix: 'Correct the templates option, or leave it out.',
      },
    )
  }
  const folder = (given: string | URL | false | undefined, prefix: string, module?: object) =>
    given ? [{ path: folderPath(given, root), prefix, module, holdsPages: /[@/]pages\/$/.test(prefix) }] : []
  return [
    ...modules.flatMap((module) => [
      ...folder(module.pages, `${module.name}/pages/`, module),
      ...folder(module.templates, `${module.name}/`, module),
    ]),
    ...folder(options.pages ?? 'app/pages', '@pages/'),
    ...folder(options.templates ?? 'app/templates', ''),
  ]
}

/** Compiles the templates of an app and its modules. An app without any never loads the compiler. */
export async function assembleTemplates(runtime: Runtime, attempt: Attempt): Promise<PageTemplates | undefined> {
  const { app, parts } = runtime
  const extensions = ['.html', ...parts.flatMap((part) => Object.keys(part.viewEngines ?? {}))]
  const odd = extensions.find((extension) => !/^\.\w+$/.test(extension))
  if (odd !== undefined)
    throw new PurlinError('invalid_setting', `"${odd}" in viewEngines is not an extension.`, {
      fix: 'Write it like ".eta".',
    })
  const folders = foldersOf(app).map((folder) => templatesIn(folder, extensions))
  if (folders.every((files) => files.length === 0)) return undefined

  const [{ loadTemplates }, { pageTemplates }] = await Promise.all([
    import('../templates/load.ts'),
    import('../templates/pages.ts'),
  ])
  const offers = (language: string) =>
    runtime.languages.tags.some((tag) => tag.toLowerCase() === language.toLowerCase().replaceAll('_', '-'))
  const { library, mistakes } = await loadTemplates(folders, parts, app, offers)
  for (const mistake of mistakes) {
    attempt(() => {
      throw mistake
    })
  }
  runtime.templates = library
  return pageTemplates(library)
}

/** A misspelt name would otherwise show only when something else has gone wrong. */
export function errorPageOf({ app, templates }: Runtime, attempt: Attempt): Component<ErrorPageProps> | undefined {
  const name = app.options.errorPage
  if (typeof name !== 'string') return name
  attempt(() => {
    if (templates?.has(name)) return
    throw new PurlinError('unknown_template', `There is no template "${name}" for errorPage.`, {
      fix: templates?.suggest(name) ?? `Add app/templates/${name}.html.`,
    })
  })
  return (data, ctx) => Template({ name, data }, ctx)
}
