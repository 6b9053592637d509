import { escapeHtml } from '../view/escape.ts'
import type { WorkContext } from '../work/context.ts'

/** For HTML that is read away from the site, where a path has no address to start from. */
export function withAbsoluteLinks(html: string, ctx: Pick<WorkContext, 'absoluteUrl'>): string {
  // Text has its quotes escaped, so only attributes match.
  return html.replace(/(?<= (?:href|src)=")\/(?!\/)/g, () => escapeHtml(ctx.absoluteUrl('/')))
}
