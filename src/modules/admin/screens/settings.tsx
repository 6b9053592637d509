import { appOf } from '../../../app/app-of.ts'
import type { Settings } from '../../../app/settings.ts'
import { Forbidden, NotFound } from '../../../core/errors.ts'
import { sentenceCase } from '../../../core/names.ts'
import type { Field } from '../../../fields/value-field.ts'
import { form } from '../../../forms/form.ts'
import { Form } from '../../../forms/view.tsx'
import type { Context } from '../../../http/context.ts'
import { page } from '../../../http/routing/page.ts'
import { refuseNarrowToken } from '../../../model/acting.ts'
import { PageHeading } from '../../../ui/shell.tsx'
import { Tabs } from '../../../ui/tabs.tsx'
import { changedIn } from '../row/editor.ts'

/** The groups that are the app's or a site's, and that the visitor may change. */
export async function editableSettings(ctx: Context): Promise<Settings[]> {
  const { modules, options } = appOf(ctx)
  const user = await ctx.visitor()
  const all = new Set([options, ...modules].flatMap((part) => part.settings ?? []))
  return [...all].filter(({ options: { per, require } }) => per !== 'user' && user?.can(require))
}

async function groupsOf(ctx: Context): Promise<{ all: Settings[]; open: Settings }> {
  const all = await editableSettings(ctx)
  if (all.length === 0) throw new Forbidden()
  refuseNarrowToken(await ctx.visitor(), 'read')
  const open = all.find(({ name }) => name === (ctx.searchParams.get('group') ?? all[0]?.name))
  if (!open) throw new NotFound()
  return { all, open }
}

/** A secret is never shown, so one that is left empty stays as it is. */
function formOf({ fields }: Settings) {
  const entries = Object.entries(fields).map(([name, declared]) => {
    return [
      name,
      declared.settings.secret
        ? (declared as Field).optional().help('Leave this empty to keep it as it is.')
        : declared,
    ] as const
  })
  return form(Object.fromEntries(entries), { name: 'settings' })
}

export const settingsPage = page({
  name: 'settings',
  async get(ctx) {
    const { all, open } = await groupsOf(ctx)
    const tabs = all.map((one) => ({
      label: ctx.t(one.options.label ?? sentenceCase(one.name)),
      href: ctx.url('.settings', {}, { group: one.name }),
      current: one === open,
    }))
    return (
      <div class="medium">
        <PageHeading title={ctx.t('Settings')} />
        <Tabs label={ctx.t('Settings')} tabs={tabs} />
        <section class="card">
          <Form of={formOf(open).blank((await open.get(ctx)) as never)} />
        </section>
      </div>
    )
  },
  async post(ctx) {
    const { open } = await groupsOf(ctx)
    return formOf(open).submit(ctx, {
      async valid(values) {
        const isKept = (name: string): boolean => Boolean(open.fields[name]?.settings.secret) && values[name] === null
        const changes = Object.entries(changedIn(await open.get(ctx), values)).filter(([name]) => !isKept(name))
        await open.set(ctx, Object.fromEntries(changes))
        return ctx.redirect(ctx.href, { flash: ctx.t('Your changes have been saved.') })
      },
    })
  },
})
