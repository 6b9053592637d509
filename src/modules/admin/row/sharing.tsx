import { message } from '../../../core/message.ts'
import { field } from '../../../fields/field.ts'
import { form } from '../../../forms/form.ts'
import { Form } from '../../../forms/view.tsx'
import type { Context } from '../../../http/context.ts'
import type { Grant, GrantHolder } from '../../../model/grants/grants.ts'
import { Icon } from '../../../ui/icon.tsx'
import { holderInfo, namer } from '../../../ui/row-names.ts'
import { Empty } from '../../../ui/table.tsx'
import type { Child } from '../../../view/node.ts'
import { keepingInput } from '../common.tsx'
import type { AnyTab } from '../options.ts'
import type { Subject } from './load.ts'

const ACTIONS = field.choices({ read: 'Read', update: 'Change', delete: 'Delete' })
const KINDS = ['user', 'group'] as const

function sharingForm(ctx: Context, connection: string) {
  const [user, group] = KINDS.map((kind) => holderInfo(ctx, kind)?.model)
  const fields = {
    ...(user && { user: field.ref(user).optional().label('User') }),
    ...(group && { group: field.ref(group).optional().label('Group') }),
    actions: ACTIONS.default(['read']).label('Actions'),
  }
  return form(fields as Required<typeof fields>, {
    name: 'sharing',
    connection,
    controls: { actions: { min: 1 } },
    buttons: { give: 'Allow', deny: 'Deny' },
    validate: (values) => (values.user || values.group ? undefined : 'Choose a user or a group.'),
  })
}

function Holder({ name, grants }: { name: string; grants: readonly Grant[] }, ctx: Context): Child {
  const { holder, holderId } = grants[0] as Grant
  return (
    <li>
      <div class="actions">
        <Icon name={holder === 'user' ? 'user' : 'users'} label={holder === 'user' ? ctx.t('User') : ctx.t('Group')} />
        <strong>{name}</strong>
        {grants.map(({ action, allows }) => (
          <span class={['badge', allows ? 'success' : 'error']}>
            <Icon name={allows ? 'check' : 'close'} label={allows ? ctx.t('Allowed') : ctx.t('Denied')} />
            {ctx.format.choice(ACTIONS, action)}
          </span>
        ))}
      </div>
      <form method="post">
        <button
          type="submit"
          class="quiet small"
          name="revoke"
          value={`${holder} ${holderId}`}
          aria-label={ctx.t('Remove {name}', { name })}
        >
          {ctx.t('Remove')}
        </button>
      </form>
    </li>
  )
}

export function sharingTab({ resource: { ctx, info }, lookup }: Subject): AnyTab {
  const grants = ctx.db.grants(info.model, lookup as never)
  const SharingForm = sharingForm(ctx, info.connection)
  // They may just have given up their own right to be here.
  const saved = async () => {
    const stays = await info.rows.where(lookup).withAllowed('share').first()
    return ctx.redirect(stays?.mayShare ? ctx.href : ctx.url('.index'), {
      flash: ctx.t('Your changes have been saved.'),
    })
  }
  return {
    label: message('Sharing').text,
    icon: 'share',
    async get() {
      const all = await grants.list()
      const holders: Child[] = []
      for (const kind of KINDS) {
        const ids = [...new Set(all.flatMap(({ holder, holderId }) => (holder === kind ? holderId : [])))]
        const nameOf = await namer(ctx, holderInfo(ctx, kind), ids)
        holders.push(
          ...ids.map((id) => (
            <Holder
              name={nameOf(id)}
              grants={all.filter(({ holder, holderId }) => holder === kind && holderId === id)}
            />
          )),
        )
      }
      return (
        <div class="split">
          <section class="card flush">
            {all.length > 0 ? (
              <ul class="entries">{holders}</ul>
            ) : (
              <Empty>{ctx.t('Only the usual rules apply to this row.')}</Empty>
            )}
          </section>
          <section class="card">
            <Form of={SharingForm.blank()} />
          </section>
        </div>
      )
    },
    async post() {
      const [kind, id] = (await ctx.body.form()).get('revoke')?.split(' ') ?? []
      if (kind) return grants.revoke({ [kind]: Number(id) } as unknown as GrantHolder).then(saved)
      return SharingForm.submit(ctx, {
        async valid(values, { button }) {
          for (const holder of KINDS.filter((one) => values[one]))
            await keepingInput(ctx, () =>
              grants[button]({ [holder]: values[holder] } as unknown as GrantHolder, values.actions),
            )
          return saved()
        },
      })
    },
  }
}
