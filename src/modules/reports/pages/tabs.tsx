import { Invalid } from '../../../core/errors.ts'
import { message } from '../../../core/message.ts'
import { field } from '../../../fields/field.ts'
import { form } from '../../../forms/form.ts'
import { Form } from '../../../forms/view.tsx'
import type { Context, Result } from '../../../http/context.ts'
import { Confirm, Dialog } from '../../../ui/overlays.tsx'
import { Tabs } from '../../../ui/tabs.tsx'
import type { Child } from '../../../view/node.ts'
import { pathTo } from '../filters.ts'
import type { Mounted, SavedTab } from '../mounted.ts'

const MOST_TABS = 20

export const TabForm = form({ name: field.text({ max: 40 }) }, { name: 'tab', repeatable: true })

interface TabsProps {
  readonly mounted: Mounted
  readonly tabs: readonly SavedTab[]
  /** That of the filters which the page shows. */
  readonly query: string
}

export function SavedTabs({ mounted, tabs, query }: TabsProps, ctx: Context): Child {
  const open = tabs.find((tab) => tab.query === query)
  const usual = { label: ctx.t('Default'), href: pathTo(ctx, mounted.route, ''), current: query === '' && !open }
  const saved = tabs.map((tab) => ({
    label: tab.name,
    href: pathTo(ctx, mounted.route, tab.query),
    current: tab === open,
  }))
  return tabs.length > 0 && <Tabs label={ctx.t('Saved filters')} tabs={[usual, ...saved]} />
}

export async function TabButton({ tabs, query }: TabsProps, ctx: Context): Promise<Child> {
  const open = tabs.find((tab) => tab.query === query)
  if (open) {
    return (
      <Confirm
        button={ctx.t('Remove this tab')}
        icon="trash"
        title={open.name}
        action={ctx.href}
        values={{ _remove: open.name }}
        danger
      >
        <p>{ctx.t('Do you want to go ahead?')}</p>
      </Confirm>
    )
  }
  return (
    <Dialog
      button={ctx.t('Save as a tab')}
      icon="bookmark"
      title={ctx.t('Save as a tab')}
      open={ctx.method === 'POST' && (await TabForm.wasSent(ctx))}
    >
      <Form of={TabForm.blank()} />
    </Dialog>
  )
}

/** A tab of the same name is replaced. */
export function saveTab(ctx: Context, { preferences, route }: Mounted, query: string): Promise<Result> {
  return TabForm.submit(ctx, {
    async valid({ name }) {
      const { tabs } = await preferences.get(ctx)
      const isNew = !tabs.some((tab) => tab.name === name)
      if (isNew && tabs.length >= MOST_TABS)
        throw new Invalid([
          { message: message('You can have at most {max} tabs. Remove one first.', { max: MOST_TABS }) },
        ])
      await preferences.set(ctx, {
        tabs: isNew ? [...tabs, { name, query }] : tabs.map((tab) => (tab.name === name ? { name, query } : tab)),
      })
      return ctx.redirect(pathTo(ctx, route, query))
    },
  })
}

export async function removeTab(ctx: Context, { preferences }: Mounted, name: string): Promise<Result> {
  const { tabs } = await preferences.get(ctx)
  await preferences.set(ctx, { tabs: tabs.filter((tab) => tab.name !== name) })
  return ctx.redirect(ctx.href)
}
