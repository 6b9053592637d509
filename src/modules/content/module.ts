import { defineModule, type Module } from '../../app/module.ts'
import { NotFound } from '../../core/errors.ts'
import { refuseUnknownOptions } from '../../core/options.ts'
import { field } from '../../fields/field.ts'
import type { Context, Layout, Result } from '../../http/context.ts'
import { type Route, route } from '../../http/routing/table.ts'
import { ViewNode } from '../../view/node.ts'
import { pagesInAdmin } from './admin.ts'
import { contentCheck } from './check.ts'
import { Library, pageOfRow } from './library.ts'
import pages from './migrations/0001_pages.ts'
import { HOME, isSnippet, type PageModel, pageModel, pageRules } from './model.ts'
import { TAGS } from './tags.ts'
import { WholePage } from './views.tsx'

/** What `content()` takes. */
export interface ContentOptions {
  /** Where its pages are. Default: `/`, where they answer whatever no other route does. */
  readonly path?: string
  /** Has a folder for each language, with `.md` and `.html` files. Default: `app/NAME`. */
  readonly folder?: string | URL | false
  /** False leaves out the table, for a site whose pages are all files. */
  readonly table?: boolean
  /** Shows files as they are written, without sanitising. Rows are always sanitised. */
  readonly trustFiles?: boolean
  /** Shows the page `index` at `path` itself. Default: true, unless `path` is `/`. */
  readonly home?: boolean
  /** Who may read its pages: `user` or a permission. Default: anyone. */
  readonly require?: string
  /** Wraps its pages, inside the app's own layout. */
  readonly layout?: Layout
  /** For a second set of pages. It starts the names of its model and permissions. Default: `content`. */
  readonly name?: string
}

/** What `content()` gives. With `table: false`, its `models` are empty. */
export interface ContentModule extends Module {
  readonly models: { readonly Page: PageModel }
}

const OPTIONS = ['path', 'folder', 'table', 'trustFiles', 'home', 'require', 'layout', 'name']

function previewRoute(Page: PageModel): Route {
  return route('/-/preview/:id', {
    name: 'preview',
    require: 'user',
    params: { id: field.integer() },
    async get(ctx) {
      const page = await pageOfRow(await ctx.db(Page).get(ctx.params.id))
      return ctx.html(new ViewNode(WholePage, { page }), { headers: { 'x-robots-tag': 'noindex' } })
    },
  })
}

/**
 * Serves pages from Markdown and HTML files, and from a table that `admin()` edits.
 *
 * @example createApp({ modules: [auth(), admin(), content()] })
 */
export function content(options: ContentOptions = {}): ContentModule {
  refuseUnknownOptions('content()', options, OPTIONS)
  const { name = 'content', path = '/', folder = `app/${name}`, table = true, trustFiles = false } = options
  const { home = path !== '/', require, layout } = options
  const Page = table ? pageModel(name) : undefined
  const library = new Library({ name, Page, folder, trustFiles, home })

  async function show(ctx: Context, wanted: string): Promise<ViewNode> {
    const page = await library.find(ctx, wanted)
    if (!page) throw new NotFound()
    return new ViewNode(WholePage, { page })
  }

  async function showByPath(ctx: Context): Promise<Result> {
    // As without this route: browsers ask for it unbidden, and log a 404 as an error.
    if (ctx.path === '/favicon.ico') return new Response(null, { status: 204 })
    const wanted = String(ctx.params.path).normalize()
    if (wanted === HOME || isSnippet(wanted)) throw new NotFound()
    return show(ctx, wanted)
  }

  return defineModule({
    ...{ name, instanceOf: 'content', path, require, layout },
    routes: [
      route('/*path', { name: 'page', get: showByPath }),
      ...(home ? [route('/', { name: 'home', get: (ctx) => show(ctx, HOME) })] : []),
      ...(Page ? [previewRoute(Page)] : []),
    ],
    tags: TAGS,
    checks: [contentCheck(library, options.folder !== undefined)],
    models: (Page ? { Page } : {}) as ContentModule['models'],
    ...(Page && { migrations: { '0001_pages': pages }, ...pageRules(name, Page, require) }),
    exports: { library, adminModels: Page ? [pagesInAdmin(name, Page)] : [] },
  })
}
