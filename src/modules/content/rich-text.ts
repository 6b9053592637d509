import { refuseUnknownOptions } from '../../core/options.ts'
import type { Context } from '../../http/context.ts'
import { escapeHtml } from '../../view/escape.ts'
import { type Child, raw } from '../../view/node.ts'

export type TextFormat = 'markdown' | 'html'

export async function uncheckedHtml(text: string, format: TextFormat): Promise<string> {
  return format === 'html' ? text : (await import('./markdown.ts')).markdownToHtml(text)
}

/** Markup that is too deep to be sanitised is shown as it was typed, so that nothing is lost. */
export async function safeHtml(text: string, format: TextFormat): Promise<string> {
  const { sanitise } = await import('./sanitise.ts')
  return sanitise(await uncheckedHtml(text, format)) ?? `<pre>${escapeHtml(text)}</pre>`
}

/** Keeps the reader in their language when they follow a link to another page. Links to files stay as they are. */
export function withLocalLinks(html: string, ctx: Partial<Pick<Context, 'localPath'>>): Child {
  return raw(
    html.replace(/(?<=<a (?:[^<>]{0,500} )?href=")\/[^"]*/g, (href) =>
      /^[^?#]*\.\w+(?:$|[?#])/.test(href) ? href : (ctx.localPath?.(href) ?? href),
    ),
  )
}

export interface RichTextProps {
  readonly text: string | null | undefined
  /** Default: `markdown`. */
  readonly format?: TextFormat
}

/**
 * Shows Markdown or HTML that anyone may have written, sanitised.
 *
 * @example <RichText text={post.body} />
 */
export async function RichText({ text, format = 'markdown' }: RichTextProps, ctx: Context): Promise<Child> {
  refuseUnknownOptions('"format" of <RichText>', { [format]: true }, ['markdown', 'html'])
  return text ? withLocalLinks(await safeHtml(text, format), ctx) : null
}
