import { escapeHtml } from './escape.ts'

/** Something that a part of the page wants in the head. */
export interface HeadEntry {
  readonly kind: 'title' | 'site' | 'block'
  readonly name?: string | undefined
  readonly html: string
}

/** A rendered tree, cut at the place where head entries belong. */
export interface Rendered {
  /** Everything before that place. Undefined if the tree has no `<html>` or `<head>`. */
  readonly opening: string | undefined
  readonly rest: string
  readonly head: readonly HeadEntry[]
}

const DOCTYPE = '<!doctype html>'
const DEFAULT_META = '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'

/** Makes a whole document, supplying whichever of `<html>`, `<head>` and `<body>` the tree left out. */
export function assembleDocument({ opening, rest, head }: Rendered, language: string, direction = 'ltr'): string {
  const entries = renderHead(head)
  const lang = ` lang="${escapeHtml(language)}"`
  const dir = direction === 'rtl' ? ' dir="rtl"' : ''
  const root = `${DOCTYPE}<html${lang}${dir}>`
  if (opening === undefined) {
    const body = /^<body[ >]/i.test(rest) ? rest : `<body>${rest}</body>`
    return `${root}<head>${DEFAULT_META}${entries}</head>${body}</html>`
  }

  // A layout's own <html> gets the direction too, unless it gives one or names another language.
  const needsDir = (tag: string) => !/\sdir=/i.test(tag) && (tag.includes(lang) || !/\slang=/i.test(tag))
  const own = dir ? opening.replace(/<html[^>]*/i, (tag) => (needsDir(tag) ? tag + dir : tag)) : opening
  const start = (/^<html/i.test(opening) ? DOCTYPE : /^<!doctype/i.test(opening) ? '' : root) + own
  return /<head[ >]/i.test(opening) ? start + entries + rest : `${start}<head>${DEFAULT_META}${entries}</head>${rest}`
}

/** Puts something at the start of a whole document's body. */
export function withBanner(document: string, banner: string): string {
  return document.replace(/<\/head>\s*(?:<body[^>]*>)?/i, (start) => start + banner)
}

/** Makes a piece of a page. It has no head, so its styles and scripts go first and its title is dropped. */
export function assembleFragment({ opening, rest, head }: Rendered): string {
  if (opening !== undefined) return opening + renderHead(head) + rest
  return renderHead(head.filter(({ kind }) => kind === 'block')) + rest
}

function renderHead(entries: readonly HeadEntry[]): string {
  if (entries.length === 0) return ''
  const names = { title: '', site: '' }
  const blocks = new Map<string, string>()
  for (const { kind, name, html } of entries) {
    if (kind === 'block') blocks.set(name ?? html, html)
    else if (html) names[kind] = html
  }
  const title = [...new Set([names.title, names.site])].filter(Boolean).join(' · ')
  return (title && `<title>${title}</title>`) + [...blocks.values()].join('')
}
