import { Forbidden, NotFound } from '../../../core/errors.ts'
import type { Context } from '../../../http/context.ts'
import { page } from '../../../http/routing/page.ts'
import { Icon } from '../../../ui/icon.tsx'
import { Dropdown } from '../../../ui/overlays.tsx'
import { PageHeading } from '../../../ui/shell.tsx'
import { Tabs } from '../../../ui/tabs.tsx'
import type { Child } from '../../../view/node.ts'
import { actionsFor } from '../actions/actions.ts'
import type { AnyTab } from '../options.ts'
import { historyTab } from './history.tsx'
import { linksTab } from './links.tsx'
import { type Subject, subjectOf } from './load.ts'
import { sharingTab } from './sharing.tsx'

const MOST_BUTTONS = 2

/** The tabs beside the details, by name. That of a many-to-many is there only while it is open. */
async function tabsOf(subject: Subject): Promise<Map<string, AnyTab>> {
  const { resource, row, inTrash, may } = subject
  const { ctx, info, options } = resource
  const tabs = new Map<string, AnyTab>()
  const links = info.relations.find(({ name, sort }) => sort === 'manyToMany' && name === ctx.params.tab)
  for (const [name, tab] of Object.entries(inTrash ? {} : (options.tabs ?? {})))
    if (await (tab.when?.(row, ctx) ?? true)) tabs.set(name, tab)
  if (links && !inTrash && !tabs.has(links.name)) tabs.set(links.name, linksTab(subject, links))
  if (info.isShareable && may('share')) tabs.set('sharing', sharingTab(subject))
  if (may('history')) tabs.set('history', historyTab(subject))
  return tabs
}

async function ActionButtons({ subject }: { subject: Subject }, ctx: Context): Promise<Child> {
  const { resource, row, inTrash, may } = subject
  const actions = (await actionsFor(resource, 'row', inTrash)).filter(
    ([, { needs = 'update', when }]) => may(needs) && (when?.(row) ?? true),
  )
  const query = {
    key: resource.info.keyText(row),
    row: true,
    trash: inTrash || undefined,
    back: ctx.searchParams.get('back'),
  }
  const link = ([action, { label, icon, danger, href }]: (typeof actions)[number], isButton: boolean): Child => (
    <a
      class={isButton ? ['button quiet', danger && 'danger'] : undefined}
      href={href?.(row, resource.ctx) ?? resource.url('action', { action, ...query })}
    >
      <Icon name={icon ?? 'next'} />
      {ctx.t(label)}
    </a>
  )
  if (actions.length <= MOST_BUTTONS) return actions.map((action) => link(action, true))
  return (
    <Dropdown icon="more" button={ctx.t('Actions')}>
      {actions.map((action) => link(action, false))}
    </Dropdown>
  )
}

/** What stands around each tab of a row's page. */
export async function RowFrame(
  { subject, children }: { subject: Subject; children: Child },
  ctx: Context,
): Promise<Child> {
  const { resource, row, inTrash } = subject
  const query = { back: ctx.searchParams.get('back') }
  const others = [...(await tabsOf(subject))].map(([name, { label, icon }]) => ({
    label: ctx.t(label),
    icon,
    href: resource.rowUrl(row, name, query),
    current: ctx.params.tab === name,
  }))
  const details = {
    label: ctx.t('Details'),
    icon: 'file',
    href: resource.rowUrl(row, undefined, query),
    current: !ctx.params.tab,
  } as const
  return (
    <>
      <PageHeading
        title={resource.titleOf(row)}
        trail={resource.trail}
        note={inTrash && <span class="badge warning">{ctx.t('In the trash')}</span>}
      >
        <ActionButtons subject={subject} />
      </PageHeading>
      {others.length > 0 && <Tabs label={resource.label} tabs={[details, ...others]} />}
      {children}
    </>
  )
}

async function openTab(ctx: Context): Promise<{ subject: Subject; tab: AnyTab }> {
  const subject = await subjectOf(ctx)
  const name = String(ctx.params.tab)
  const tab = (await tabsOf(subject)).get(name)
  if (tab) return { subject, tab }
  const { info, options } = subject.resource
  const exists =
    Object.hasOwn(options.tabs ?? {}, name) ||
    (name === 'history' && info.model.options.history) ||
    (name === 'sharing' && info.isShareable)
  throw exists ? new Forbidden() : new NotFound()
}

export const tabPage = page({
  name: 'tab',
  async get(ctx) {
    const { subject, tab } = await openTab(ctx)
    return <RowFrame subject={subject}>{await tab.get(subject.row, subject.resource.ctx)}</RowFrame>
  },
  async post(ctx) {
    const { subject, tab } = await openTab(ctx)
    if (!tab.post) throw new NotFound()
    return tab.post(subject.row, subject.resource.ctx)
  },
})
