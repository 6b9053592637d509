import { resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { appOf } from '../../app/app-of.ts'
import { PurlinError } from '../../core/errors.ts'
import type { Context } from '../../http/context.ts'
import { widening } from '../../i18n/tags.ts'
import type { AppServices } from '../../work/app-services.ts'
import { type ContentPage, fileKey, type PageFile, scanFolder } from './files.ts'
import { HOME, isPagePath, isSnippet, type PageModel, type PageRow } from './model.ts'
import { safeHtml } from './rich-text.ts'
import type { SitemapEntry } from './sitemap.ts'

interface Sources {
  readonly name: string
  readonly Page: PageModel | undefined
  readonly folder: string | URL | false
  readonly trustFiles: boolean
  readonly home: boolean
}

export async function pageOfRow(row: PageRow): Promise<ContentPage> {
  const { path, language, title, summary, updatedAt: updated } = row
  const html = await safeHtml(row.body, row.format)
  return { path, language, title, summary, updated, html, draft: row.status === 'draft' }
}

/** The pages of one `content()`, from its table and its folder. */
export class Library {
  readonly sources: Sources
  readonly #scans = new WeakMap<AppServices, ReturnType<typeof scanFolder>>()

  constructor(sources: Sources) {
    this.sources = sources
  }

  folderIn(root: string): string | undefined {
    const { folder } = this.sources
    return folder === false ? undefined : resolve(root, folder instanceof URL ? fileURLToPath(folder) : folder)
  }

  /** In development the folder is read afresh each time. */
  async #files({ app }: Context): Promise<ReadonlyMap<string, PageFile>> {
    const folder = this.folderIn(app.root)
    if (!folder) return new Map()
    const scan = this.#scans.get(app) ?? scanFolder(folder, this.sources.trustFiles)
    if (app.mode !== 'development') this.#scans.set(app, scan)
    return (await scan).files
  }

  /** The published page in the visitor's language, or else in the app's default one. A row wins over a file. */
  async find(ctx: Context, path: string): Promise<ContentPage | undefined> {
    if (!isPagePath(path)) return undefined
    const { Page } = this.sources
    const languages = [...new Set([...widening(ctx.locale), ...ctx.languages.slice(0, 1)])]
    const rows =
      Page &&
      (await ctx
        .db(Page)
        .where({ path, status: 'published', language: { in: languages } })
        .all())
    const files = await this.#files(ctx)
    for (const language of languages) {
      const row = rows?.find((one) => one.language === language)
      const page = await (row ? pageOfRow(row) : files.get(fileKey(language, path))?.read())
      if (page && (!page.draft || ctx.app.mode === 'development')) return page
    }
    return undefined
  }

  async *entries(ctx: Context): AsyncIterable<SitemapEntry> {
    const { name, Page, home } = this.sources
    const pages = new Map<string, Map<string, Date | null>>()
    function add(path: string, language: string, updated: Date | null): void {
      const offered = ctx.languages.find((tag) => tag.toLowerCase() === language.toLowerCase())
      if (offered && !isSnippet(path) && (home || path !== HOME))
        pages.set(path, (pages.get(path) ?? new Map()).set(offered, updated))
    }
    for (const file of (await this.#files(ctx)).values()) {
      const { path, language, updated, draft } = await file.read()
      if (!draft) add(path, language, updated)
    }
    const rows = Page && ctx.db(Page).where({ status: 'published' }).select('path', 'language', 'updatedAt').stream()
    for await (const { path, language, updatedAt } of rows ?? []) add(path, language, updatedAt)
    for (const [path, versions] of pages) {
      const times = [...versions.values()].flatMap((date) => date?.getTime() ?? [])
      yield {
        href: path === HOME ? ctx.url(`${name}.home`) : ctx.url(`${name}.page`, { path }),
        updated: times.length > 0 ? new Date(Math.max(...times)) : undefined,
        languages: ctx.languages.filter((tag) => versions.has(tag)),
      }
    }
  }
}

function libraryOf(ctx: Context, name = 'content'): Library {
  const library = appOf(ctx).modules.find((module) => module.name === name)?.exports?.library
  if (library instanceof Library) return library
  throw new PurlinError('no_content', `The app has no content module named "${name}".`, {
    fix: 'Add content() to its modules.',
  })
}

/** The published page at a path such as `about/team`, in the visitor's language or else the default one. */
export function findContent(ctx: Context, path: string, module?: string): Promise<ContentPage | undefined> {
  return libraryOf(ctx, module).find(ctx, path.replace(/^\//, ''))
}

/** The published pages of `content()`, for `sitemap()`. */
export function contentEntries(ctx: Context, module?: string): AsyncIterable<SitemapEntry> {
  return libraryOf(ctx, module).entries(ctx)
}
