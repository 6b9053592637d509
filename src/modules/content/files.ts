import { existsSync } from 'node:fs'
import { readdir, readFile, stat } from 'node:fs/promises'
import { join } from 'node:path'
import { PurlinError } from '../../core/errors.ts'
import { decodeFile, decodeHtmlFile } from '../../core/text-file.ts'
import { splitFrontMatter } from './front-matter.ts'
import { HOME, isPagePath } from './model.ts'
import { safeHtml, uncheckedHtml } from './rich-text.ts'

const LARGEST_FILE = 1_000_000
const EXTENSION = /\.(?:md|markdown|html?)$/i
const PAGE_FILE = /^([a-z]{2,3}(?:[-_][a-z\d]+)*)\/(.+)\.\w+$/i
const DOCUMENT_TITLE = /<head[\s>].{0,10000}?<title[^<>]*>([^<]*)/is
const FIRST_HEADING = /^\s*<h1[^>]*>(.*?)<\/h1>/s

/** A page as it is shown, whether it came from a file or from the table. */
export interface ContentPage {
  readonly path: string
  /** The language that it is written in, which may not be the visitor's. */
  readonly language: string
  readonly title: string
  readonly summary: string | null
  /** Safe to show. */
  readonly html: string
  readonly updated: Date | null
  readonly draft: boolean
}

export interface PageFile {
  readonly path: string
  readonly language: string
  read(): Promise<ContentPage>
}

export const fileKey = (language: string, path: string): string => `${language.toLowerCase()}/${path}`

async function plainText(html: string): Promise<string> {
  const { DomUtils, parseDocument } = await import('htmlparser2')
  return DomUtils.textContent(parseDocument(html)).trim()
}

async function readPage(file: string, trusted: boolean): Promise<Omit<ContentPage, 'path' | 'language'>> {
  if ((await stat(file)).size > LARGEST_FILE) throw new PurlinError('invalid_file', `${file} is larger than 1 MB.`)
  const format = /\.html?$/i.test(file) ? 'html' : 'markdown'
  const text = (format === 'html' ? decodeHtmlFile : decodeFile)(await readFile(file), file)
  const [facts, body] = await splitFrontMatter(text.replace(/\r\n?/g, '\n'), file)
  const html = await (trusted ? uncheckedHtml : safeHtml)(body, format)
  const heading = facts.title ? null : FIRST_HEADING.exec(html)
  const inHead = format === 'html' ? DOCUMENT_TITLE.exec(body) : null
  return {
    ...facts,
    title: facts.title || (await plainText(heading?.[1] ?? inHead?.[1] ?? '')),
    summary: facts.summary || null,
    html: html.slice(heading?.[0].length),
  }
}

/**
 * The pages in a folder, by `fileKey`, and the names that are wrong. A visitor's path is only ever looked up here, and
 * so never reaches the disk.
 */
export async function scanFolder(
  folder: string,
  trusted: boolean,
): Promise<{ files: Map<string, PageFile>; mistakes: PurlinError[] }> {
  const files = new Map<string, PageFile>()
  const mistakes: PurlinError[] = []
  const names = existsSync(folder) ? await readdir(folder, { recursive: true }) : []
  for (const name of names.map((one) => one.replaceAll('\\', '/')).sort()) {
    if (!EXTENSION.test(name) || /(?:^|\/)\./.test(name)) continue
    const file = join(folder, name)
    const [, tag = '', written = ''] = PAGE_FILE.exec(name.normalize()) ?? []
    const language = tag.replaceAll('_', '-')
    const path = written.replace(new RegExp(`/${HOME}$`), '')
    const key = fileKey(language, path)
    if (!isPagePath(path)) {
      const fix = 'Name it like en/about/our-team.md: a language, then lower-case letters, digits and hyphens.'
      mistakes.push(new PurlinError('invalid_page_file', `${file} cannot be a page.`, { fix }))
    } else if (files.has(key)) {
      const fix = 'Remove one of them.'
      mistakes.push(new PurlinError('invalid_page_file', `${file} and another file are both the page ${key}.`, { fix }))
    } else {
      let page: ContentPage | undefined
      async function read(): Promise<ContentPage> {
        page ??= { path, language, ...(await readPage(file, trusted)) }
        return page
      }
      files.set(key, { path, language, read })
    }
  }
  return { files, mistakes }
}
