import { Forbidden } from '../../../core/errors.ts'
import type { Context } from '../../../http/context.ts'
import { page } from '../../../http/routing/page.ts'
import { shared } from '../../../model/grants/filters.ts'
import { Icon } from '../../../ui/icon.tsx'
import { Pager } from '../../../ui/pager.tsx'
import { paginate } from '../../../ui/paginate.ts'
import { holderInfo, namer, titled } from '../../../ui/row-names.ts'
import { PageHeading } from '../../../ui/shell.tsx'
import { DataTable } from '../../../ui/table.tsx'
import { Tabs } from '../../../ui/tabs.tsx'
import type { Child } from '../../../view/node.ts'
import { MOST_COUNTED } from '../common.tsx'
import { type Resource, readableResources } from '../resource.ts'

export async function shareableResources(ctx: Context): Promise<Resource[]> {
  const shareable: Resource[] = []
  for (const one of await readableResources(ctx))
    if (one.info.isShareable && (await one.may('share'))) shareable.push(one)
  return shareable
}

async function SharedRows({ resource }: { resource: Resource }, ctx: Context): Promise<Child> {
  const { info } = resource
  const found = await paginate(ctx, titled(info, resource.rows).where(shared()), { countUpTo: MOST_COUNTED })
  const grants = await info.grantsOf(found.items)
  const idsOf = (kind: string) => grants.flat().flatMap(({ holder, holderId }) => (holder === kind ? holderId : []))
  const names = {
    user: await namer(ctx, holderInfo(ctx, 'user'), idsOf('user')),
    group: await namer(ctx, holderInfo(ctx, 'group'), idsOf('group')),
  }
  const rows = found.items.map((row, at) => ({ row, own: grants[at] ?? [] }))
  const holders = ({ own }: (typeof rows)[number], allows: boolean): Child => {
    const distinct = new Map(
      own.filter((grant) => grant.allows === allows).map((grant) => [`${grant.holder} ${grant.holderId}`, grant]),
    )
    return [...distinct.values()].map(({ holder, holderId }) => [
      <span class={['badge', allows ? 'success' : 'error']}>
        <Icon name={holder === 'user' ? 'user' : 'users'} />
        {names[holder](holderId)}
      </span>,
      ' ',
    ])
  }
  return (
    <div class="card flush">
      <DataTable
        label={resource.pluralLabel}
        rows={rows}
        empty={ctx.t('No row has been shared.')}
        columns={[
          {
            label: resource.label,
            cell: ({ row }) => (
              <a class="main" href={resource.rowUrl(row, 'sharing')}>
                {resource.titleOf(row)}
              </a>
            ),
          },
          { label: ctx.t('Allowed'), cell: (row) => holders(row, true) },
          { label: ctx.t('Denied'), cell: (row) => holders(row, false) },
        ]}
      />
      <Pager {...found} />
    </div>
  )
}

export const grantsPage = page({
  name: 'grants',
  async get(ctx) {
    const all = await shareableResources(ctx)
    const open = all.find(({ info }) => info.name === ctx.searchParams.get('model')) ?? all[0]
    if (!open) throw new Forbidden()
    const tabs = all.map((one) => ({
      label: one.pluralLabel,
      href: ctx.url('.grants', {}, { model: one.info.name }),
      current: one === open,
    }))
    return (
      <>
        <PageHeading title={ctx.t('Shared rows')} />
        <Tabs label={ctx.t('Shared rows')} tabs={tabs} />
        <SharedRows resource={open} />
      </>
    )
  },
})
