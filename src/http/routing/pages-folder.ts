import { existsSync } from 'node:fs'
import { readdir, stat } from 'node:fs/promises'
import { join, relative, sep } from 'node:path'
import { pathToFileURL } from 'node:url'
import { PurlinError } from '../../core/errors.ts'
import type { Layout } from '../context.ts'
import type { Filter } from '../filter.ts'
import { Page } from './page.ts'
import { group, type Route, route } from './table.ts'

export const CODE = /\.(tsx?|jsx?|mts|mjs)$/
const NOT_A_PAGE = /^[_.]|\.(d|test|spec)\.\w+$/

export interface PagesFolder {
  readonly layout: Layout | undefined
  readonly filters: readonly Filter[]
  readonly routes: readonly Route[]
}

/** The files of a pages folder that are templates, or belong to one. */
export interface PageTemplates {
  owns(path: string, module: object | undefined): boolean
  /** Undefined for a controller, and for a template's other languages. */
  pageAt(path: string, module: object | undefined): Page | undefined
  layoutAt(path: string, module: object | undefined): Layout | undefined
}

/**
 * Imports every page under `folder`. `root` only serves to name files briefly. In a module, a page's file may export a
 * function that makes the page for that instance.
 */
export async function loadPages(
  folder: string,
  root: string,
  module?: object,
  templates?: PageTemplates,
): Promise<PagesFolder> {
  let layout: Layout | undefined
  let filters: Filter[] = []
  const routes: Route[] = []

  for (const name of existsSync(folder) ? (await readdir(folder)).sort() : []) {
    const path = join(folder, name)
    const source = relative(root, path).replaceAll(sep, '/')
    const template = templates?.owns(path, module) ? templates : undefined
    const stem = template || CODE.test(name) ? name.replace(/\.\w+$/, '') : undefined
    if (stem === '_layout') {
      layout = template
        ? (template.layoutAt(path, module) ?? layout)
        : await importDefault(path, source, isLayout, 'a component')
    } else if (stem === '_filters') {
      filters = [await importDefault(path, source, isFilters, 'a filter, or a list of filters', module)].flat()
    } else if (NOT_A_PAGE.test(name) && name !== '.well-known') {
      // Left for helpers, components and tests that live beside the pages.
    } else if ((await stat(path)).isDirectory()) {
      const { routes: inside, ...scope } = await loadPages(path, root, module, templates)
      routes.push(group(segmentFor(name), scope, inside))
    } else if (stem !== undefined) {
      const page = template
        ? template.pageAt(path, module)
        : await importDefault(path, source, (value) => value instanceof Page, 'page({ … })', module)
      if (page) routes.push({ ...route(stem === 'index' ? '/' : segmentFor(stem), page), source })
    }
  }
  return { layout, filters, routes }
}

/** `[id]` becomes `:id`, and `[...rest]` becomes `*rest`. */
function segmentFor(name: string): string {
  return name.replace(/^\[\.\.\.(.+)\]$/, '*$1').replace(/^\[(.+)\]$/, ':$1')
}

export async function importDefault<T>(
  path: string,
  source: string,
  isExpected: (value: unknown) => value is T,
  expected: string,
  module?: object,
): Promise<T> {
  const exported: { default?: unknown } = await import(pathToFileURL(path).href).catch((cause: unknown) => {
    if ((cause as NodeJS.ErrnoException | undefined)?.code !== 'ERR_UNKNOWN_FILE_EXTENSION') throw cause
    throw new PurlinError('typescript_not_loaded', `Node cannot import ${source} by itself.`, {
      fix: 'Use the purlin command or "node --import tsx". In Vitest, set test.server.deps.inline to ["purlin"].',
      cause,
    })
  })
  const value = module && typeof exported.default === 'function' ? exported.default(module) : exported.default
  if (isExpected(value)) return value
  throw new PurlinError('invalid_page_file', `The default export of ${source} must be ${expected}.`, {
    fix: 'A file that only helps the pages needs a name of its own that starts with "_".',
  })
}

function isLayout(value: unknown): value is Layout {
  return typeof value === 'function'
}

function isFilters(value: unknown): value is Filter | Filter[] {
  return [value].flat().every((entry) => typeof entry === 'object' && entry && ('before' in entry || 'after' in entry))
}
