import { type Context, Form, field, form, page } from 'purlin'
import { rights, User } from 'purlin/auth'
import { DataTable } from 'purlin/ui'
import { Person } from '../../../components/person.tsx'
import { agents, deskFor } from '../../../current.ts'
import { Desk } from '../../../models/desk.ts'
import { ROLE_NAMES, ROLES } from '../../../roles.ts'
import { relieve } from '../../../work/on-call.ts'

const MemberForm = form({
  userId: field.ref(User).label('Person'),
  role: field.choice({ customer: 'Customer', agent: 'Agent', lead: 'Lead', none: 'Not a member' }).default('agent'),
})
const OnCallForm = form(Desk, ['firstOnCallId', 'secondOnCallId'], {
  controls: { firstOnCallId: agents, secondOnCallId: agents },
})

async function membersByRank(ctx: Context, scope: number) {
  const members = []
  for (const role of ['lead', 'agent', 'customer'] as const) {
    const { users } = await rights(ctx).holders({ role, scope })
    members.push(...(await users.orderBy('name').all()).map((user) => ({ user, role })))
  }
  return members
}

export default page({
  require: 'user',
  async get(ctx) {
    const desk = await deskFor(ctx, 'desk.manage')
    return (
      <div class="split">
        <div class="card flush">
          <DataTable
            label={ctx.t('Members')}
            rows={await membersByRank(ctx, desk.id)}
            columns={[
              { label: ctx.t('Person'), cell: ({ user }) => <Person of={user} /> },
              { label: ctx.t('Role'), cell: ({ role }) => ctx.t(ROLE_NAMES[role]) },
            ]}
          />
        </div>
        <div class="stack">
          <section class="card">
            <h2>{ctx.t('Set a role')}</h2>
            <Form of={MemberForm.blank()} submit={ctx.t('Set the role')} />
          </section>
          <section class="card">
            <h2>{ctx.t('On call')}</h2>
            <Form of={OnCallForm.edit(desk)} />
          </section>
        </div>
      </div>
    )
  },
  async post(ctx) {
    const { id: scope } = await deskFor(ctx, 'desk.manage')
    const saved = () => ctx.redirect(ctx.path, { flash: ctx.t('Saved') })
    if (await OnCallForm.wasSent(ctx))
      return OnCallForm.submit(ctx, { valid: (values) => ctx.db(Desk).update(scope, values).then(saved) })
    return MemberForm.submit(ctx, {
      async valid({ userId: user, role: chosen }) {
        for (const role of ROLES)
          await rights(ctx)[role.name === chosen ? 'assign' : 'remove']({ role, scope }, { user })
        await relieve(ctx, scope, user)
        return saved()
      },
    })
  },
})
