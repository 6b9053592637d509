import type { Context } from '../../http/context.ts'
import type { Child } from '../../view/node.ts'
import type { Findings } from './findings.ts'
import { panelsOf } from './panels.tsx'
import { Isolated } from './style.tsx'

function Toolbar({ findings, before }: { findings: Findings; before: Findings | undefined }, ctx: Context): Child {
  const panels = panelsOf(findings, before).map(({ title, figure, isAlarming, content }, at) => [
    <button type="button" class={[isAlarming && 'alarm']} popovertarget={`panel-${at}`}>
      {title} <b>{figure}</b>
    </button>,
    <section id={`panel-${at}`} popover="auto" tabindex="0" aria-label={title}>
      <h2>{title}</h2>
      {content}
    </section>,
  ])
  return (
    <Isolated>
      <aside class="toolbar" aria-label="Development toolbar">
        <div class="bar">
          <a href={ctx.url('devtools.index')}>Requests</a>
          {panels}
          {before && <a href={ctx.url('devtools.request', { id: before.id })}>Redirected from {before.title}</a>}
        </div>
      </aside>
    </Isolated>
  )
}

/** Puts the toolbar at the end of a whole page. Part of a page comes back as it is. */
export async function withToolbar(page: string, ctx: Context, findings: Findings, before?: Findings): Promise<string> {
  const end = page.lastIndexOf('</body>')
  if (end === -1) return page
  return page.slice(0, end) + (await ctx.render(<Toolbar findings={findings} before={before} />)) + page.slice(end)
}
