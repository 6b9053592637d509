import { Form, field, form, page, rateLimit } from 'purlin'
import { User } from 'purlin/auth'
import { DataTable, PageHeading } from 'purlin/ui'
import { Person } from '../components/person.tsx'
import { Desk } from '../models/desk.ts'
import { staffOf } from '../models/people.ts'
import { staffOnly } from '../roles.ts'
import { LONGEST_ALERT, sendAlert } from '../work/alerts.ts'
import { onCallAt } from '../work/on-call.ts'

const AlertForm = form(
  { userId: field.ref(User).label('To'), text: field.text({ max: LONGEST_ALERT - 40 }).label('Message') },
  { controls: { userId: { options: staffOf }, text: { control: 'textarea' } } },
)

export default page({
  require: 'user',
  filters: [staffOnly, rateLimit({ limit: 20, per: 3600, by: 'user', only: ['post'] })],
  async get(ctx) {
    const enabled = await ctx.db(Desk).where({ enabled: true }).orderBy('name').all()
    const desks = await Promise.all(enabled.map(async (desk) => ({ ...desk, ...(await onCallAt(ctx, desk.id)) })))
    const change = ({ id }: { id: number }) =>
      ctx.user.can('desk.manage', id) && <a href={`/desks/${id}/members`}>{ctx.t('Change')}</a>
    return (
      <>
        <PageHeading title={ctx.t('On call')} />
        <div class="split">
          <div class="card flush">
            <DataTable
              label={ctx.t('Desks')}
              rows={desks}
              columns={[
                { label: ctx.t('Desk'), cell: ({ name }) => name },
                { label: ctx.t('First on call'), cell: (desk) => <Person of={desk.first} /> },
                { label: ctx.t('Second on call'), cell: (desk) => <Person of={desk.second} /> },
                { label: ctx.t('Change'), unlabelled: true, align: 'end', cell: change },
              ]}
            />
          </div>
          <section class="card">
            <h2>{ctx.t('Send an alert')}</h2>
            <Form of={AlertForm.blank({ userId: desks[0]?.first?.id })} submit={ctx.t('Send')} />
          </section>
        </div>
      </>
    )
  },
  post: (ctx) =>
    AlertForm.submit(ctx, {
      async valid({ userId, text }) {
        const way = await sendAlert(ctx, userId, `${ctx.user.name.slice(0, 38)}: ${text}`)
        const flash =
          way === 'phone'
            ? ctx.t('The alert is on its way to their phone.')
            : ctx.t('They have no phone on file, so the alert goes by mail.')
        return ctx.redirect('/on-call', { flash })
      },
    }),
})
