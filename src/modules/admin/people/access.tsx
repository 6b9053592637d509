import { appOf } from '../../../app/app-of.ts'
import { message } from '../../../core/message.ts'
import { sentenceCase } from '../../../core/names.ts'
import { field } from '../../../fields/field.ts'
import { form } from '../../../forms/form.ts'
import { Form } from '../../../forms/view.tsx'
import type { Context } from '../../../http/context.ts'
import type { UserContext } from '../../../http/routing/page.ts'
import type { AnyRow } from '../../../model/row-types.ts'
import { DataTable } from '../../../ui/table.tsx'
import { MANAGE } from '../../auth/permissions.ts'
import type { Holdings } from '../../auth/rights/listing.ts'
import type { Holder, Right } from '../../auth/rights/parties.ts'
import { rights } from '../../auth/rights/rights.ts'
import { keepingInput } from '../common.tsx'
import type { AnyTab } from '../options.ts'

export const KIND_LABELS = { role: message('Role'), set: message('Permission set'), permission: message('Permission') }

type Kind = keyof typeof KIND_LABELS

export interface Listed {
  readonly kind: Kind
  readonly name: string
  readonly label: string
  readonly scope: string | undefined
}

/** Roles, sets and permissions in one list, with what people call each. */
export async function listed(ctx: Context, { roles, sets, permissions }: Omit<Holdings, 'groups'>): Promise<Listed[]> {
  const known = [
    ...(await rights(ctx).roles()),
    ...(await rights(ctx).sets()),
    ...(await appOf(ctx).permissions()).map((one) => ({ ...one, kind: 'permission' })),
  ]
  const entry = (kind: Kind, name: string, scope: string | undefined): Listed => {
    return {
      kind,
      name,
      scope,
      label: ctx.t(known.find((one) => one.kind === kind && one.name === name)?.label ?? sentenceCase(name)),
    }
  }
  return [
    ...roles.map(({ role, scope }) => entry('role', role, scope)),
    ...sets.map(({ set, scope }) => entry('set', set, scope)),
    ...permissions.map(({ permission, scope }) => entry('permission', permission, scope)),
  ]
}

/** Reads `role moderator`, with any scope after another space. */
function rightFrom(text: string): Right {
  const [kind = '', name, ...scope] = text.split(' ')
  return { [kind]: name, ...(scope.length > 0 && { scope: scope.join(' ') }) } as unknown as Right
}

function formFor(holder: Holder) {
  async function options(ctx: Context) {
    // One that is held within a scope can still be given everywhere, or within another.
    const open = await listed(ctx, await rights(ctx).notHeldBy(holder))
    return open.map(({ kind, name, label }) => ({
      value: `${kind} ${name}`,
      label: `${ctx.t(KIND_LABELS[kind])}: ${label}`,
    }))
  }
  return form(
    {
      right: field.text().label('Role or permission'),
      scope: field
        .text({ max: 100 })
        .optional()
        .label('Scope')
        .help(
          'Limits it to one part of the app, such as a team. That is usually its ID, like 7, and not its name. Leave it empty for everywhere.',
        ),
    },
    { name: 'access', controls: { right: { options } } },
  )
}

/** What a user or a group has been given. */
export function accessTab(kind: 'user' | 'group'): AnyTab {
  const holderOf = ({ id }: AnyRow): Holder => ({ [kind]: id }) as unknown as Holder
  const saved = (ctx: UserContext) => ctx.redirect(ctx.href, { flash: ctx.t('Your changes have been saved.') })
  return {
    label: message('Roles and permissions').text,
    icon: 'shield',
    when: (_row, ctx) => ctx.user.can(MANAGE),
    async get(row, ctx) {
      const remove = ({ kind: sort, name, scope, label }: Listed) => (
        <form method="post" class="actions">
          <button
            type="submit"
            class="quiet small"
            name="remove"
            value={[sort, name, scope ?? []].flat().join(' ')}
            aria-label={ctx.t('Remove {name}', { name: label })}
          >
            {ctx.t('Remove')}
          </button>
        </form>
      )
      return (
        <div class="split">
          <div class="stack">
            {row.admin === true && <p class="notice info">{ctx.t('An administrator holds every permission.')}</p>}
            <div class="card flush">
              <DataTable
                label={ctx.t('Roles and permissions')}
                rows={await listed(ctx, await rights(ctx).heldBy(holderOf(row)))}
                columns={[
                  { label: ctx.t('Name'), cell: ({ label }) => <strong>{label}</strong> },
                  { label: ctx.t('Kind'), cell: (right) => ctx.t(KIND_LABELS[right.kind]) },
                  { label: ctx.t('Scope'), cell: ({ scope }) => scope ?? ctx.t('Everywhere') },
                  { label: ctx.t('Actions'), unlabelled: true, cell: remove },
                ]}
              />
            </div>
          </div>
          <section class="card">
            <Form of={formFor(holderOf(row)).blank()} submit={ctx.t('Add')} />
          </section>
        </div>
      )
    },
    async post(row, ctx) {
      const holder = holderOf(row)
      const removed = (await ctx.body.form()).get('remove')
      if (removed !== null)
        return rights(ctx)
          .remove(rightFrom(removed), holder)
          .then(() => saved(ctx))
      return formFor(holder).submit(ctx, {
        valid: ({ right, scope }) =>
          keepingInput(ctx, () => rights(ctx).assign(rightFrom(scope ? `${right} ${scope}` : right), holder)).then(() =>
            saved(ctx),
          ),
      })
    },
  }
}
