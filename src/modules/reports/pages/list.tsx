import { Forbidden } from '../../../core/errors.ts'
import { type Page, page } from '../../../http/routing/page.ts'
import { PageHeading } from '../../../ui/shell.tsx'
import { Empty } from '../../../ui/table.tsx'
import { Theme } from '../../../ui/theme.tsx'
import { Stylesheet } from '../../../view/built-ins.ts'
import type { Mounted } from '../mounted.ts'
import { mayOpen } from '../report.ts'
import { STYLESHEET } from './results.tsx'

/** The reports that the visitor may open. */
export function listPage(all: readonly Mounted[]): Page {
  return page({
    name: 'index',
    async get(ctx) {
      const user = await ctx.visitor()
      const open = all.filter(({ report }) => mayOpen(report, user))
      if (!user && open.length === 0) throw new Forbidden()
      return (
        <Theme>
          <Stylesheet href={STYLESHEET} />
          <div class="report">
            <PageHeading title={ctx.t('Reports')} />
            <div class="card flush">
              {open.length === 0 && <Empty />}
              <ul class="entries">
                {open.map(({ report: { title, help }, route }) => (
                  <li>
                    <div>
                      <a href={ctx.url(route)}>{ctx.t(title)}</a>
                      {help && <p class="muted">{ctx.t(help)}</p>}
                    </div>
                  </li>
                ))}
              </ul>
            </div>
          </div>
        </Theme>
      )
    },
  })
}
