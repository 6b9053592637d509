import type { Context } from '../../../http/context.ts'
import { page } from '../../../http/routing/page.ts'
import type { RecentChange } from '../../../model/history/recent.ts'
import type { AnyModel } from '../../../model/model.ts'
import type { AnyRow } from '../../../model/row-types.ts'
import { Icon } from '../../../ui/icon.tsx'
import { PageHeading } from '../../../ui/shell.tsx'
import { Empty } from '../../../ui/table.tsx'
import { ActionBadge, bylines, labelIn } from '../../../ui/timeline.tsx'
import type { Child } from '../../../view/node.ts'
import { countOf, countText } from '../common.tsx'
import { type Resource, readableResources, resources } from '../resource.ts'

const MOST_TILES = 24

async function Tile({ resource }: { resource: Resource }, ctx: Context): Promise<Child> {
  return (
    <a class="card tile" href={resource.url('list')}>
      <span>
        <Icon name={resource.icon} />
        {resource.pluralLabel}
      </span>
      <strong>{countText(ctx, await countOf(resource.rows))}</strong>
    </a>
  )
}

function Change({ change, byline }: { change: RecentChange; byline: Child }, ctx: Context): Child {
  const { model, key, display, action, fields } = change
  const resource = resources.get(ctx).get(model.name) as Resource
  const { info } = resource
  const row: AnyRow = {
    [info.display.name]: display,
    ...(info.key.length > 1 ? (key as AnyRow) : { [info.key[0] as string]: key }),
  }
  const title = <bdi>{resource.titleOf(row)}</bdi>
  return (
    <li>
      <div>
        {display === undefined ? title : <a href={resource.rowUrl(row, 'history')}>{title}</a>}
        <p class="muted">
          {resource.label}
          {action === 'update' &&
            fields.length > 0 &&
            ` (${fields.map((name) => labelIn(ctx, info, name)).join(', ')})`}{' '}
          · {byline}
        </p>
      </div>
      <ActionBadge action={action} />
    </li>
  )
}

export const dashboardPage = page({
  name: 'index',
  async get(ctx) {
    const readable = await readableResources(ctx)
    const tiles = readable.filter(({ options }) => options.group !== false).slice(0, MOST_TILES)
    const models: AnyModel[] = []
    for (const one of readable)
      if (one.info.model.options.history && (await one.may('history'))) models.push(one.info.model)
    const changes = await ctx.db.recentChanges({ models, limit: 15 })
    const byline = await bylines(ctx, changes)
    return (
      <>
        <PageHeading title={ctx.t('Dashboard')} />
        <div class="stack">
          <div class="tiles">
            {tiles.map((resource) => (
              <Tile resource={resource} />
            ))}
          </div>
          {models.length > 0 && (
            <section class="card flush">
              <h2>{ctx.t('Recent changes')}</h2>
              <ul class="entries">
                {changes.map((change) => (
                  <Change change={change} byline={byline(change)} />
                ))}
              </ul>
              {changes.length === 0 && <Empty>{ctx.t('There are no changes that you can see.')}</Empty>}
            </section>
          )}
        </div>
      </>
    )
  },
})
